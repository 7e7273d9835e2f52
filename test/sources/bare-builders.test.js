import Database from 'better-sqlite3'
import { drizzle } from 'drizzle-orm/better-sqlite3'
import { integer, sqliteTable } from 'drizzle-orm/sqlite-core'
import { drizzle as drizzle1 } from 'drizzle1/better-sqlite3'
import * as core1 from 'drizzle1/sqlite-core'
import { Hono } from 'hono'
import { Kysely, SqliteDialect } from 'kysely'
import * as kysely28 from 'kysely28'
import { applyFilters, ConfigError, defineList, exportList, fromArray, paginate, parseQuery } from 'pagewright'
import { adviseList } from 'pagewright/advisor'
import { connection } from 'pagewright/graphql'
import { listRoute } from 'pagewright/hono'
import { afterAll, expect, test } from 'vitest'

const sent = []
const client = new Database(':memory:', { verbose: (statement) => sent.push(statement) })
client.exec('create table book (id integer primary key)')
afterAll(() => client.close())

const book = sqliteTable('book', { id: integer() })
const book1 = core1.sqliteTable('book', { id: core1.integer() })
const onKysely = (library) =>
  new library.Kysely({ dialect: new library.SqliteDialect({ database: client }) }).selectFrom('book').selectAll()

const fields = { id: 'integer' }
const list = defineList({ fields })
const related = (one) =>
  defineList({ fields, defaultIncludes: ['same'], relations: { same: { one, from: 'id', to: 'id', list } } })

async function throughRoute(query) {
  const app = new Hono().onError((error) => Promise.reject(error))
  await app
    .get(
      '/',
      listRoute(list, () => query),
    )
    .request('/')
}

test.each([
  ['a Drizzle select', drizzle(client).select().from(book), 'fromDrizzle'],
  ["Drizzle's findMany", drizzle(client, { schema: { book } }).query.book.findMany(), 'fromDrizzle'],
  ['a Drizzle 1 select', drizzle1({ client }).select().from(book1), 'fromDrizzle'],
  ['a Kysely select', onKysely({ Kysely, SqliteDialect }), 'fromKysely'],
  ['a Kysely 0.28 select', onKysely(kysely28), 'fromKysely'],
])('%s is refused by the name of its wrapper, and is not run', async (_, query, wrapper) => {
  sent.length = 0
  for (const use of [
    async () => paginate(query, '', { list }),
    async () => exportList(query, '', { list }),
    async () => connection(query, { first: 1 }, { list }),
    async () => adviseList(query, list),
    async () => throughRoute(query),
    async () => related(query),
    async () => paginate(fromArray([{ id: 1 }]), '', { list: related(() => query) }),
  ]) {
    const error = await use().catch((error) => error)
    expect(error).toBeInstanceOf(ConfigError)
    expect(error.message).toContain(`${wrapper}(`)
  }
  expect(sent).toEqual([])
})

test('applyFilters says that it is for Knex alone', async () => {
  const query = await parseQuery('', list)
  expect(() => applyFilters(fromArray([]), query)).toThrow(/takes a Knex builder/)
})
