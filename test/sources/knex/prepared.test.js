import knex from 'knex'
import { paginate } from 'pagewright'
import { expect, onTestFinished, test } from 'vitest'

async function notes() {
  const db = knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true })
  onTestFinished(() => db.destroy())
  await db.raw('create table note (id integer primary key, text text)')
  await db('note').insert({ id: 1, text: 'milk' })
  return db
}

const itemsOf = async (query) => (await paginate(query, '')).items

test('on SQLite, a repeated page follows a change to its table', async () => {
  const db = await notes()
  expect(await itemsOf(db('note'))).toEqual([{ id: 1, text: 'milk' }])
  await db.raw('alter table note add column done integer default 0')
  await db.raw('alter table note rename column text to title')
  expect(await itemsOf(db('note'))).toEqual([{ id: 1, title: 'milk', done: 0 }])
  await db.raw('drop table note')
  await expect(itemsOf(db('note'))).rejects.toThrow()
})

test("one query's safeIntegers does not reach the next with the same SQL", async () => {
  const db = await notes()
  const seen = []
  db.on('query-response', (rows) => seen.push(typeof rows[0].id))
  for (const options of [{}, { safeIntegers: true }, {}]) await itemsOf(db('note').options(options))
  expect(seen).toEqual(['number', 'bigint', 'number'])
})
