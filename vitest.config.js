import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

// A zone with daylight saving and a half-hour offset, so that any use of the process's zone shows.
process.env.TZ = 'America/St_Johns'

const source = (path) => fileURLToPath(new URL(`src/${path}.ts`, import.meta.url))

export default defineConfig({
  resolve: {
    alias: [
      { find: /^pagewright$/, replacement: source('index') },
      { find: /^pagewright\/client$/, replacement: source('client/index') },
      { find: /^pagewright\/(express|fastify|graphql)$/, replacement: source('adapters/$1') },
    ],
  },
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: 'test/support/announce-skips.js',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000 } },
  },
})
