import { readdirSync } from 'node:fs'
import { extname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { connect } from '../support/databases.js'
import { newProject } from './project.js'

const SETTINGS = "client: 'better-sqlite3', useNullAsDefault: true, connection: { filename: 'app.db' }"

const LISTS = `import { readFileSync } from 'node:fs'
import { defineList } from 'pagewright'
const list = defineList({ fields: { id: 'integer', n: 'integer' }, defaultSort: readFileSync('sort.txt', 'utf8') })
export const lists = (db) => ({ t: { query: db('t'), list } })`

/** A project with a knexfile in `db`, beside a database whose table lacks an index. */
function projectWith(name, text) {
  const project = newProject('commonjs')
  const files = { [`db/${name}`]: text, 'db/ca.pem': '', 'lists.mjs': LISTS, 'sort.txt': 'n' }
  for (const file of Object.entries(files)) project.write(...file)
  const db = connect({ client: 'better-sqlite3', connection: { filename: join(project.cwd, 'db/app.db') } })
  const check = async (...args) => {
    await db.raw('create table if not exists t (id integer primary key, n integer)')
    return project.run('check', 'lists.mjs', '--knexfile', `db/${name}`, ...args)
  }
  return { ...project, db, check }
}

describe.each([
  [
    'loads only .mjs',
    'knexfile.mjs',
    `export default { ${SETTINGS}, migrations: { loadExtensions: ['.mjs'] } }`,
    '.mjs',
  ],
  ['has an extension that Knex does not load', 'knexfile.mjs', `export default { ${SETTINGS} }`, '.js'],
  ['was compiled to CommonJS', 'knexfile.js', `exports.default = async () => ({ ${SETTINGS} })`, '.js'],
  ['reads a file', 'knexfile.cjs', `require('fs').readFileSync('ca.pem'); module.exports = { ${SETTINGS} }`, '.cjs'],
  [
    'names an extension and two folders',
    'knexfile.js',
    `exports.ci = { ${SETTINGS}, migrations: { extension: 'cjs', directory: ['.', 'migrations'], loadExtensions: ['.cjs'] } }`,
    '.cjs',
  ],
])('a knexfile that %s', (_, name, text, extension) => {
  const { cwd, db, check, knex } = projectWith(name, text)

  test(`gets a ${extension} migration that Knex runs`, async () => {
    expect(await check('--env', 'ci', '--migration')).toMatchObject({ code: 0, stderr: '' })
    expect(readdirSync(join(cwd, 'db/migrations')).map(extname)).toEqual([extension])
    expect(await knex('migrate:latest', '--knexfile', `db/${name}`, '--env', 'ci')).toMatchObject({ code: 0 })
    expect(await db('sqlite_master').where({ type: 'index', tbl_name: 't' })).toHaveLength(1)
  })
})

describe('a TypeScript knexfile', () => {
  const { cwd, check, write } = projectWith('knexfile.ts', `const config: object = { ${SETTINGS} }\nexport = config`)
  // A loader for this one file, under a name that Knex's command looks for.
  write(
    'db/node_modules/ts-node/register.js',
    `require.extensions['.ts'] = (module, file) => module._compile(
      require('fs').readFileSync(file, 'utf8').replace(': object', '').replace('export =', 'module.exports ='), file)`,
  )

  test("is read by the project's loader, and gets a .ts migration", async () => {
    expect(await check('--migration')).toMatchObject({ code: 0, stderr: '' })
    expect(readdirSync(join(cwd, 'db/migrations')).map(extname)).toEqual(['.ts'])
  })
})

describe('a named migration', () => {
  const { check } = projectWith('knexfile.js', `module.exports = { ${SETTINGS} }`)

  test('is refused if Knex would ignore it', async () => {
    const refusal = { code: 2, stderr: expect.stringContaining('loadExtensions lacks .mjs') }
    expect(await check('--migration', 'db/migrations/1.mjs')).toMatchObject(refusal)
  })
})
