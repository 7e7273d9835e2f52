import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defaultExclude, defineConfig } from 'vitest/config'
import { extrasAreInstalled } from './test/support/extras.js'
import { SETUPS } from './test/support/setups.js'
import { filesLeftOut } from './test/support/test-files.js'

// A zone with daylight saving and a half-hour offset, so that any use of the process's zone shows.
process.env.TZ = 'America/St_Johns'

const source = (path) => fileURLToPath(new URL(`src/${path}.ts`, import.meta.url))

const alias = [
  { find: /^pagewright$/, replacement: source('index') },
  { find: /^pagewright\/(client|advisor|graphql)$/, replacement: source('$1/index') },
  { find: /^pagewright\/(drizzle|kysely)$/, replacement: source('sources/$1/index') },
  { find: /^pagewright\/sql$/, replacement: source('sources/plain/index') },
  { find: /^pagewright\/(express|fastify|hono|koa)$/, replacement: source('adapters/$1') },
]

const project = ({ name, knex = 'knex', env, include, exclude = [] }) => ({
  resolve: { alias: [...alias, { find: /^knex$/, replacement: knex }] },
  test: {
    name,
    include,
    exclude: [...defaultExclude, ...exclude],
    env,
    isolate: false,
    setupFiles: 'test/support/fresh-modules.js',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
})

// `npm test` gives the mode `quick`: the newest set-up alone, and only what `npm ci` installs.
export default defineConfig(({ mode }) => {
  if (mode === 'quick') process.env.QUICK_TESTS = '1'
  const newest = { name: 'newest', include: ['test/**/*.test.js'] }
  const setups = extrasAreInstalled && mode !== 'quick' ? [newest, ...SETUPS] : [{ ...newest, exclude: filesLeftOut() }]
  return {
    test: {
      // Vitest would leave one core idle, though most of these tests wait for a server or a browser.
      maxWorkers: availableParallelism(),
      globalSetup: 'test/support/announce-skips.js',
      projects: setups.map(project),
    },
  }
})
