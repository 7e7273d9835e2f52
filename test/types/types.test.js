import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { hasExtras, lacksExtras } from '../support/extras.js'
import { testIf } from '../support/skips.js'

const TSC = resolve('node_modules/typescript/bin/tsc')

function tsc(cwd, ...args) {
  const { stdout, status } = spawnSync(process.execPath, [TSC, ...args], { cwd, encoding: 'utf8' })
  return { stdout, status }
}

testIf(hasExtras, lacksExtras)('the built types accept and refuse what the files in this folder say', () => {
  expect(tsc('test/types')).toEqual({ stdout: '', status: 0 })
})

// The package is copied into node_modules, as only there must a declaration name each type by a public entry.
describe('in an app with the options that `tsc --init` writes', () => {
  let app

  beforeAll(() => {
    mkdirSync('.scratch', { recursive: true })
    app = mkdtempSync('.scratch/types-')
    cpSync('test/types/app', app, { recursive: true })
    for (const name of ['package.json', 'dist'])
      cpSync(name, join(app, 'node_modules/pagewright', name), { recursive: true })
    writeFileSync(join(app, 'package.json'), '{ "type": "module" }')
    expect(tsc(app, '--init').status).toBe(0)
  })
  afterAll(() => rmSync(app, { recursive: true }))

  test('the files in `app` compile, with their declarations', () => {
    expect(tsc(app, '--outDir', 'out')).toEqual({ stdout: '', status: 0 })
  })

  test('a misspelt name gets a short message that names it', () => {
    const source = readFileSync('test/types/app/misspelt.ts', 'utf8')
    writeFileSync(join(app, 'refused.ts'), source.replaceAll('@ts-expect-error', ''))
    writeFileSync(join(app, 'refused.json'), '{ "extends": "./tsconfig.json", "files": ["refused.ts"] }')
    const { stdout } = tsc(app, '--project', 'refused.json', '--noEmit')
    rmSync(join(app, 'refused.ts'))

    const messages = stdout.trim().split(/\n(?! )/)
    expect(messages).toHaveLength(source.match(/@ts-expect-error/g).length)
    for (const message of messages) {
      expect(message).toContain('nme')
      expect(message.split('\n').length, message).toBeLessThanOrEqual(2)
      expect(message.length, message).toBeLessThan(600)
    }
  })
})
