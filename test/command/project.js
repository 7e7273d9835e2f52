import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { afterAll } from 'vitest'

const BIN = resolve(JSON.parse(readFileSync('package.json', 'utf8')).bin.pagewright)

/** A user's project, with the built package and the drivers installed. */
export function newProject(type = 'module', packages = ['knex', 'pg', 'mysql2', 'better-sqlite3']) {
  const cwd = mkdtempSync(join(tmpdir(), 'pagewright-'))
  afterAll(() => rmSync(cwd, { recursive: true }))
  mkdirSync(join(cwd, 'node_modules'))
  symlinkSync(resolve('.'), join(cwd, 'node_modules/pagewright'), 'junction')
  for (const name of packages) symlinkSync(resolve('node_modules', name), join(cwd, 'node_modules', name), 'junction')
  const write = (name, text) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true })
    writeFileSync(join(cwd, name), text)
  }
  write('package.json', JSON.stringify({ type }))
  const node = (...args) =>
    new Promise((done) =>
      execFile(process.execPath, args, { cwd }, (error, stdout, stderr) =>
        done({ code: error?.code ?? 0, stdout, stderr }),
      ),
    )
  return {
    cwd,
    write,
    node,
    run: (...args) => node(BIN, ...args),
    knex: (...args) => node('node_modules/knex/bin/cli.js', ...args),
  }
}
