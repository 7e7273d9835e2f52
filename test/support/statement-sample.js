// A wide sample of bases and requests, with the statements and cache keys that each gives on a database with no server.
import { defineList, encodeCursor, paginate, parseQuery } from 'pagewright'
import { recorder } from './recorder.js'

/** Each column's type, as the number that PostgreSQL and MySQL give it on the wire. */
const WIRE_TYPES = {
  id: [23, 3],
  name: [25, 253],
  email: [1043, 253],
  price: [1700, 246],
  weight: [700, 4],
  added_at: [1184, 7],
  maker_id: [23, 3],
  details: [3802, 245],
  tags: [3802, 245],
}

const FIELDS = {
  id: 'integer',
  name: 'string',
  email: { type: 'string', ignoreCase: true },
  price: { type: 'decimal', nulls: 'last' },
  weight: 'number',
  added_at: 'datetime',
}

const JSON_FIELDS = {
  width: { type: 'integer', column: 'details', path: 'size.width' },
  tags: { type: 'array', of: 'string', storedAs: 'json' },
}

export const BASES = {
  table: (db) => db('product'),
  condition: (db) => db('product').where('shop', 7).orWhereNull('shop'),
  ordered: (db) => db('product').orderBy('name', 'desc').orderByRaw('sold desc'),
  join: (db) => db('product').join('shop', 'shop.id', 'product.shop').select('product.*', 'shop.city'),
  subquery: (db) => db('product').select('product.*', db('sale').count('*').whereRaw('sale.id = product.id').as('n')),
  'raw subquery': (db) => db('product').select('*', db.raw('coalesce((select max(at) from sale), 0) as latest')),
  cte: (db) => db.with('cheap', db('product').where('price', '<', 5)).from('cheap'),
  grouped: (db) => db('product').select('id').sum({ price: 'price' }).groupBy('id'),
  union: (db) => db('product').union(db('retired')),
  limited: (db) => db('product').orderBy('id').limit(500),
  locked: (db) => db('product').forUpdate(),
  random: (db) => db('product').select('*', db.raw('random() as draw')),
  clock: (db) => db('product').whereRaw('added_at < now() -- so far'),
  unknown: (db) => db('product').whereRaw('allowed(id, ?)', ['me']),
}

const CURSORS = { strategy: 'cursor' }
const FULL_TEXT = { fullText: { table: 'product' } }
const ROW = { id: 7, name: 'x', email: 'A@b', price: '1.50', weight: 0.1, added_at: '2024-03-01T10:00:00.000Z' }

/** Params, the list's options, and the row that a cursor stands on. */
export const REQUESTS = {
  'second page': [{ page: 1 }],
  'deep page': [{ page: 50, sort: '-name' }],
  'very deep page': [{ page: 500, sort: 'added_at' }],
  'moved NULLs': [{ page: 1, sort: 'price,-email', fields: 'id,price' }],
  'capped count': [{ page: 1 }, { count: { upTo: 100 } }],
  comparisons: [{ page: 1, filters: { price: { gte: 2 }, weight: { in: [0.1, 2] }, added_at: { lt: '2024-03-01' } } }],
  text: [{ page: 1, filters: [['name', 'starts with', 'é'], 'or', ['email', 'not like', '5%']] }],
  json: [{ page: 1, sort: 'width', filters: [['tags', 'has any', ['a', 'b']]] }],
  search: [{ page: 1, search: 'ab "c d"' }],
  'search beyond ASCII': [{ page: 1, search: 'kü' }],
  'full text': [{ page: 1, search: 'ab' }, FULL_TEXT],
  'full text, common word': [{ page: 1, search: 'common' }, FULL_TEXT],
  'named filter': [{ page: 1, heavy: 3 }],
  'through relations': [{ page: 1, sort: 'maker.name,newest.name', filters: [['parts.name', 'starts with', 'z']] }],
  includes: [{ includes: 'maker,parts' }],
  facets: [{ facets: 'email,price,added_at,parts.name', summary: 'revenue,mean', filters: [['id', '>', 1]] }],
  'first by cursor': [{ sort: 'price' }, CURSORS],
  'after a cursor': [{ sort: '-added_at,email' }, CURSORS, ROW],
  'after a NULL': [{ sort: 'name,weight' }, CURSORS, { ...ROW, name: null }],
}

function listOn(db, options) {
  const named = defineList({ fields: { id: 'integer', name: 'string' }, defaultSort: 'name' })
  return defineList({
    fields: { ...FIELDS, ...(db.client.driverName !== 'mssql' && JSON_FIELDS) },
    search: ['name', 'email'],
    namedFilters: {
      heavy: {
        schema: { safeParse: (data) => ({ success: true, data }) },
        where: (group, least, { column }) => group.where(column('weight'), '>', least),
      },
    },
    relations: {
      maker: { one: db('maker'), from: 'maker_id', to: 'id', list: named },
      newest: { one: db.with('recent', db('part')).from('recent'), from: 'id', to: 'product_id', list: named },
      parts: { many: db('part').where('sold', true), from: 'id', to: 'product_id', list: named, limit: 3 },
    },
    facets: { email: true, price: { ranges: [2, 10] }, added_at: { by: 'month' }, 'parts.name': true },
    summary: { revenue: ['price', 'sum'], mean: ['weight', 'avg'] },
    ...options,
  })
}

/** One row where a statement needs one to go on, else none. */
function answer(sql, bindings, params) {
  if (/pg_index|sqlite_master|information_schema.statistics/.test(sql)) return [{ pw0: 1 }]
  if (/pwa|sum\(\w+_words_v\d/.test(sql))
    return [{ pw0: Number(JSON.stringify(bindings).match(/common|636f6d/) !== null) }]
  if (/^(with "[^;]+ )?select count\(\*\) as pw0/.test(sql)) return [{ pw0: 9000 }]
  if (!params.includes || !/^(with .+ )?select pw\.\*/.test(sql)) return []
  const aliases = Array.from(sql.matchAll(/ as (pw\d+)/g), ([, alias]) => [alias, null])
  const joinKeys = aliases.slice(-2).map(([alias]) => [alias, '7'])
  return [{ ...ROW, details: null, tags: null, ...Object.fromEntries([...aliases, ...joinKeys]) }]
}

/** What a driver gives for a statement that Knex's events do not show, such as a probe. */
function quietResponse(client) {
  const types = Object.entries(WIRE_TYPES)
  if (client === 'mysql2')
    return [[{ pw0: 1, pw1: 1 }], types.map(([name, [, columnType]]) => ({ name, columnType, characterSet: 45 }))]
  const fields = types.map(([name, [dataTypeID]]) => ({ name, dataTypeID }))
  return /pg|cockroach/.test(client) ? { command: 'SELECT', rows: [{ pw0: true }], fields } : []
}

/** The statements and the cache keys of one request, a line each. `version` is what a MySQL server says it is. */
export async function sample({ client, version }, base, [params, options, row], cached = true) {
  const { db, sent } = recorder(client, (sql, bindings) => answer(sql, bindings, params), { host: 'db', user: 'app' })
  db.client._query = async (_, statement) =>
    Object.assign(statement, {
      response: version && statement.sql.includes('version()') ? [[{ pw0: version }], []] : quietResponse(client),
    })
  const keys = new Set()
  const store = { get: (key) => void keys.add(key), set() {} }
  const list = listOn(db, { ...options, ...(cached && { cache: { ttl: 1000, pages: true, store } }) })
  const after = row && encodeCursor(row, await parseQuery(params, list))
  const failure = await paginate(base(db), { ...params, after }, { list }).then(
    () => [],
    (error) => [`-- ${error.name}: ${error.message}`],
  )
  const digests = [...keys].filter((key) => !key.endsWith(':generation')).map((key) => key.split(':'))
  return [
    ...sent.map(({ sql, bindings }) => `${sql};${bindings.length > 0 ? ` -- ${JSON.stringify(bindings)}` : ''}`).sort(),
    ...digests.map(([, format, , , digest]) => `-- key of ${format}: ${digest.slice(0, 16)}`).sort(),
    ...failure,
  ]
}
