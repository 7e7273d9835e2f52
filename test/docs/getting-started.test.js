// The two apps of "Getting started", compiled and run as that page says.
import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { sample } from '../support/docs.js'
import { getJson, launch } from '../support/servers.js'
import { stripTypeScript } from '../support/typescript.js'

const PAGE = 'docs/getting-started.md'
const FOLDER = '.scratch/getting-started'
const APPS = { knex: sample(PAGE, "from 'knex'"), drizzle: sample(PAGE, 'fromDrizzle') }
const TRIES = Array.from(readFileSync(PAGE, 'utf8').matchAll(/:3000(\/.+?)` +\| (.+?) +\|/g))
const ON_ANY_PORT =
  "const server = app.listen(0, '127.0.0.1', () => console.log('http://127.0.0.1:' + server.address().port))"

rmSync(FOLDER, { recursive: true, force: true })
mkdirSync(FOLDER, { recursive: true })

test('both apps compile under the settings of tsc --init', () => {
  for (const [name, code] of Object.entries(APPS)) writeFileSync(`${FOLDER}/${name}.ts`, code)
  const tsc = (...args) => spawnSync(`${process.cwd()}/node_modules/.bin/tsc`, args, { cwd: FOLDER, encoding: 'utf8' })
  expect(tsc('--init').status).toBe(0)
  // The root tells the compiler how this package resolves its own name.
  const { stdout, status } = tsc('--noEmit', '--rootDir', '../..')
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 })
})

test.each(Object.keys(APPS))('the app on %s gives what the page says for each URL', async (name) => {
  const file = `${FOLDER}/${name}.js`
  writeFileSync(file, await stripTypeScript(APPS[name].replace('app.listen(3000)', ON_ANY_PORT)))
  const origin = await launch(file)
  expect(TRIES.length).toBeGreaterThan(0)
  for (const [, path, said] of TRIES) {
    const { items, detail } = await getJson(origin + path)
    if (items) expect(items.map((item) => item.name).join(', '), path).toBe(said)
    else expect(detail, path).toContain(said)
  }
})
