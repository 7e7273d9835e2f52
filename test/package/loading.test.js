import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { build } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import { hasExtras, lacksExtras } from '../support/extras.js'
import { testIf } from '../support/skips.js'

/** Runs Node, where `pagewright` is the built package and not the sources, and gives what it printed. */
function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' })
  expect(status, stdout + stderr).toBe(0)
  return stdout + stderr
}

/** Bundles an app, given as file names and their code, that has the built package installed. */
async function bundle(files) {
  const root = mkdtempSync(join(tmpdir(), 'pagewright-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(resolve('.'), join(root, 'node_modules/pagewright'))
  for (const [name, code] of Object.entries(files)) writeFileSync(join(root, name), code)
  const { output } = await build({
    root,
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: { ssr: 'app.mjs', rolldownOptions: { output: { entryFileNames: 'app.mjs' } } },
  })
  return { code: output[0].code, file: join(root, 'dist/app.mjs') }
}

testIf(hasExtras, lacksExtras)('Jest requires the package with no transform', () => {
  const config = { transform: {}, roots: ['test/package/apps'], testMatch: ['**/jest.cjs'] }
  expect(node('node_modules/jest/bin/jest.js', '--config', JSON.stringify(config))).toMatch(/\d+ passed/)
})

test('an app can mix import and require', () => {
  expect(node('--test-reporter=tap', 'test/package/apps/mixed.js')).toMatch(/# pass [1-9]/)
})

test('a bundle holds one copy of the package, however its parts load it', async () => {
  const { file } = await bundle({
    'errors.cjs': "exports.RequestError = require('pagewright').RequestError",
    'app.mjs': `
      import { defineList, fromArray, paginate } from 'pagewright'
      import { RequestError } from './errors.cjs'
      const list = defineList({ fields: { id: 'integer' } })
      const page = (query) => paginate(fromArray([{ id: 1 }, { id: 2 }]), query, { list })
      const refused = await page('sort=title').catch((error) => error instanceof RequestError)
      console.log(JSON.stringify([(await page('sort=-id&size=1')).items, refused]))`,
  })
  expect(JSON.parse(node(file))).toEqual([[{ id: 2 }], true])
})

test('a bundle leaves out what the app does not use', async () => {
  const { code } = await bundle({
    'app.mjs': "export { RequestError } from 'pagewright'\nexport { buildQuery } from 'pagewright/client'",
  })
  expect(code).toMatch(/function buildQuery/)
  expect(code).not.toMatch(/function (defineList|walkPages)|zod/)
})
