// The engine needs only a BaseQuery and a Driver. These two have the required members and no others, and use no Knex.
import Database from 'better-sqlite3'
import { defineList, paginate } from 'pagewright'
import { afterAll, expect, test } from 'vitest'
import { DIALECTS } from '../../src/dialects/index.js'
import { openTable } from '../../src/sql/table.js'
import { sql } from '../../src/sql-text/tag.js'
import { ids, range } from '../support/numbers.js'
import { walkBothWays } from '../support/walks.js'

const db = new Database(':memory:')
afterAll(() => db.close())
db.exec('create table book (id integer primary key, title text, stars integer)')
for (const id of range(1, 12)) db.prepare('insert into book values (?, ?, ?)').run(id, `Book ${id}`, id % 3 || null)

let borrowed = 0

const driver = {
  dialect: DIALECTS.sqlite,
  pinned: false,
  identity: () => 'books',
  readError: ({ code, message }) => ({ code, message }),
  async connect() {
    borrowed++
    return {
      async run({ text, bindings }) {
        const statement = db.prepare(text)
        if (statement.reader) return { rows: statement.all(bindings) }
        statement.run(bindings)
        return { rows: [] }
      },
      release: () => borrowed--,
    }
  },
}

function unsupported() {
  throw new Error('Plain SQL has no query builder.')
}

/** A source that claims nothing about its query, so that no fast path applies. */
function fromSql(query) {
  const base = {
    driver,
    subquery: query,
    unlocked: query,
    volatility: 'unknown',
    isSimpleSelect: false,
    computes: true,
    isCompound: false,
    hasJoins: false,
    hasOneTable: false,
    quote: (name) => `"${name.replaceAll('"', '""')}"`,
    columns: () => [{ name: '*' }],
    orderBy: () => [],
    withBounds: (limit, offset) => sql`${query} limit ${limit} offset ${offset}`,
    namedFilter: unsupported,
    toBuilder: unsupported,
  }
  return { kind: 'source', describe: () => base, open: (list, call) => openTable(base, list, call) }
}

const books = fromSql(sql`select * from book where id <= ${10}`)
const list = defineList({ fields: { id: 'integer', title: 'string', stars: { type: 'integer', nulls: 'last' } } })

test('a page has its rows and the total of the base', async () => {
  const page = await paginate(books, 'sort=-id&size=3&page=1', { list })
  expect(page).toMatchObject({ items: [{ id: 7, title: 'Book 7', stars: 1 }, { id: 6 }, { id: 5 }], total: 10 })
  expect(borrowed).toBe(0)
})

test('a filter narrows the rows and the total', async () => {
  const { items, total } = await paginate(books, { filters: ['stars', '>', 1], size: 2 }, { list })
  expect({ ids: ids(items), total }).toEqual({ ids: [2, 5], total: 3 })
  expect(ids((await paginate(books, { filters: ['title', 'like', 'k 1'] }, { list })).items)).toEqual([1, 10])
})

test('cursors walk through ties and NULLs, and back', async () => {
  const walked = await walkBothWays(
    () => books,
    { sort: 'stars', size: 3 },
    { list: list.with({ strategy: 'cursor' }) },
  )
  const expected = [1, 4, 7, 10, 2, 5, 8, 3, 6, 9]
  expect(walked).toEqual({ forward: expected, backward: expected })
})

test('a statement that fails gives its connection back', async () => {
  await expect(paginate(fromSql(sql`select * from missing`), '', { list })).rejects.toMatchObject({
    code: 'query_failed',
  })
  expect(borrowed).toBe(0)
})
