import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { connect, createTable, openDatabase } from '../support/databases.js'
import { describeIf } from '../support/skips.js'
import { newProject } from './project.js'

const DRIVERS = { 'better-sqlite3': 'sqlite', pg: 'postgres', postgres: 'postgres', mysql2: 'mariadb' }

for (const [driver, engine] of Object.entries(DRIVERS)) {
  const { cwd, run } = newProject('module', [driver])
  const file = { client: 'better-sqlite3', connection: { filename: join(cwd, 'app.db') }, useNullAsDefault: true }
  const db = engine === 'sqlite' ? connect(file) : await openDatabase(engine)

  describeIf(db, 'needs its server')(`with ${driver} alone`, () => {
    const url = db?.url ?? 'sqlite:app.db'

    test('a list is suggested', async () => {
      await createTable(db, 'note', { id: 'integer' })
      const suggested = await run('suggest', 'note', '--url', url)
      expect(suggested).toMatchObject({ code: 0, stdout: expect.stringContaining('fromSql(db, ') })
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
