// A CommonJS app's tests, for Jest. They run on SQLite, or on the database that KNEX_CONFIG describes.
const { once } = require('node:events')
const { createServer } = require('node:http')
const knex = require('knex')
const { defineList, exportList, paginate, RequestError } = require('pagewright')
const { fetchAll } = require('pagewright/client')
const { createPageLoader } = require('pagewright/graphql')
const manifest = require('pagewright/package.json')

const SQLITE = { client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true }
const db = knex(process.env.KNEX_CONFIG ? JSON.parse(process.env.KNEX_CONFIG) : SQLITE)
afterAll(() => db.destroy())

const books = () => db.from(db.raw('(select 1 as id, 7 as shelf union select 2, 7 union select 3, 8) book'))
const list = defineList({ fields: { id: 'integer', shelf: 'integer' } })
const ids = (items) => items.map(({ id }) => id)

test.each(Object.keys(manifest.exports))('the entry %s loads', (entry) => {
  expect(Object.keys(require(`pagewright${entry.slice(1)}`))).not.toEqual([])
})

test('the client walks a list by sealed cursors', async () => {
  const sealed = list.with({ strategy: 'cursor', secret: 's'.repeat(32) })
  const server = createServer(async (req, res) =>
    res.end(JSON.stringify(await paginate(books(), req, { list: sealed }))),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const walk = fetchAll(`http://127.0.0.1:${server.address().port}/?size=2&sort=-id`)
  expect(ids(await walk.finally(() => server.close().closeAllConnections()))).toEqual([3, 2, 1])
})

test('a refusal is a RequestError', async () => {
  await expect(paginate(books(), 'sort=title', { list })).rejects.toBeInstanceOf(RequestError)
})

test('a cached page runs no statement', async () => {
  const cached = list.with({ cache: { ttl: 600_000, pages: true } })
  const page = () => paginate(books(), 'size=2', { list: cached })
  const first = await page()
  const onQuery = jest.fn()
  db.on('query', onQuery)
  expect(await page()).toEqual(first)
  expect(onQuery).not.toHaveBeenCalled()
})

test('a page loader gives each parent its rows', async () => {
  const loader = createPageLoader(books(), { list, parentKey: 'shelf' })
  const pages = await Promise.all([loader.load(7), loader.load(8)])
  expect(pages.map(({ nodes }) => ids(nodes))).toEqual([[1, 2], [3]])
})

test('an export holds the rows that were asked for', async () => {
  const file = await exportList(books(), 'filters=["shelf",8]', { list })
  expect(await file.text()).toBe('id,shelf\r\n3,8\r\n')
})
