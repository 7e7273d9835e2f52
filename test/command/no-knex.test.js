import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { connect, createTable, openDatabase } from '../support/databases.js'
import { lacksExtras } from '../support/extras.js'
import { describeIf } from '../support/skips.js'
import { newProject } from './project.js'

const DRIVERS = { 'better-sqlite3': 'sqlite', pg: 'postgres', postgres: 'postgres', mysql2: 'mariadb' }

for (const [driver, engine] of Object.entries(DRIVERS)) {
  const { cwd, write, run } = newProject('module', [driver])
  const file = { client: 'better-sqlite3', connection: { filename: join(cwd, 'app.db') }, useNullAsDefault: true }
  const db = engine === 'sqlite' ? connect(file) : await openDatabase(engine)

  /** Runs SQL on the driver itself, which reads no `\?` as Knex does. */
  async function runOnDriver(text) {
    const connection = await db.client.acquireConnection()
    try {
      if (engine === 'sqlite') return connection.exec(text)
      return await (engine === 'mariadb' ? connection.promise() : connection).query(text)
    } finally {
      await db.client.releaseConnection(connection)
    }
  }

  const lacks = db ? driver === 'postgres' && lacksExtras : 'needs its server'
  describeIf(!lacks, lacks)(`with ${driver} alone`, () => {
    const url = db?.url ?? 'sqlite:app.db'

    test('a suggested list passes its check, and the driver runs the SQL for its indexes', async () => {
      const column = engine === 'mariadb' ? 'stars' : 'stars?'
      await createTable(db, 'note', { id: 'integer' })
      await runOnDriver(`alter table note add ${engine === 'mariadb' ? column : `"${column}"`} integer`)
      const suggested = await run('suggest', 'note', '--url', url)
      expect(suggested).toMatchObject({ code: 0, stdout: expect.stringContaining('fromSql(db, ') })
      write('lists.js', suggested.stdout.replace('key:', `defaultSort: '-${column}', key:`))

      const checked = await run('check', 'lists.js', '--url', url, '--migration', 'indexes.sql', '--json')
      expect(checked).toMatchObject({ code: 0, stderr: '' })
      const { up, down } = JSON.parse(checked.stdout)
      const written = readFileSync(join(cwd, 'indexes.sql'), 'utf8')
      expect(written).toContain(`\n${up[0]};\n`)
      expect(written).toContain(`\n-- ${down[0]};\n`)
      await runOnDriver(written)
      expect((await run('check', 'lists.js', '--url', url)).stdout).toBe('noteList: ok\n')
    })

    test('a database that is not there is named', async () => {
      const { code, stderr } = await run('suggest', 'note', '--url', `${url}_missing`)
      expect([code, stderr]).toEqual([2, expect.stringMatching(/_missing/)])
    })
  })
}

const { cwd, write, run } = newProject('module', ['better-sqlite3', 'drizzle-orm'])
await createTable(
  connect({ client: 'better-sqlite3', connection: { filename: join(cwd, 'app.db') }, useNullAsDefault: true }),
  'note',
  { id: 'integer', stars: 'integer' },
)

test('a list on Drizzle is checked, and its migration can only be SQL', async () => {
  write(
    'lists.js',
    `import { drizzle } from 'drizzle-orm/better-sqlite3'
    import { integer, sqliteTable } from 'drizzle-orm/sqlite-core'
    import { defineList } from 'pagewright'
    import { fromDrizzle } from 'pagewright/drizzle'
    const note = sqliteTable('note', { id: integer(), rating: integer('stars') })
    const list = defineList({ fields: { id: 'integer', rating: 'integer' }, defaultSort: 'rating' })
    export const lists = (db) => ({ notes: { query: fromDrizzle(drizzle(db).select().from(note)), list } })`,
  )
  const check = (...args) => run('check', 'lists.js', '--url', 'sqlite:app.db', '--migration', ...args)
  expect(await check('x.js')).toMatchObject({ code: 2, stderr: expect.stringContaining('takes a .sql file') })
  expect(await check()).toMatchObject({ code: 0, stdout: expect.stringContaining('unindexed_sort (rating)') })
  const [name] = readdirSync(join(cwd, 'migrations'))
  expect(name).toMatch(/\.sql$/)
  expect(readFileSync(join(cwd, 'migrations', name), 'utf8')).toMatch(/^create index .*"stars"/m)
})

test('a missing driver is named', async () => {
  const { stderr } = await run('suggest', 'note', '--url', 'postgres://127.0.0.1/shop')
  expect(stderr).toContain('This project has no pg or postgres.')
})
