import Ajv from 'ajv'
import Database from 'better-sqlite3'
import fastify from 'fastify'
import { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } from 'kysely'
import mysql from 'mysql2'
import {
  dataEnvelope,
  defineList,
  describeList,
  exportList,
  fromArray,
  jsonApi,
  limitOffset,
  paginate,
  perPage,
  streamItems,
} from 'pagewright'
import { adviseList } from 'pagewright/advisor'
import { buildQuery, fetchAll } from 'pagewright/client'
import { listRoute, pagination } from 'pagewright/fastify'
import { fromKysely } from 'pagewright/kysely'
import { fromSql } from 'pagewright/sql'
import pg from 'pg'
import { describe, expect, onTestFinished, test } from 'vitest'
import { describeExport } from '../../src/response/openapi.ts'
import { mistakesIn } from '../support/advice.js'
import { createTable, onEachDatabase, settingsOf, statementsOf } from '../support/databases.js'
import { camelCased, nullsStripped, shouting, withSettings } from '../support/mappers.js'
import { range } from '../support/numbers.js'
import { testIf } from '../support/skips.js'

const columns = {
  id: 'integer',
  city: 'string',
  size: 'string',
  total: 'decimal',
  sold_at: 'datetime',
  shop_id: 'integer',
}
const rows = [
  [1, 'Oslo', 'small', '1.25', '2024-01-05 10:00:00', 1],
  [2, 'oslo', 'large', '2.50', '2024-02-05 23:30:00', 1],
  [3, '=Rome', 'small', '-4.01', '2024-02-06 10:00:00', 2],
  [4, null, 'medium', '8.01', null, null],
].map((row) => Object.fromEntries(Object.keys(columns).map((name, i) => [name, row[i]])))
const shopRows = [
  { id: 1, name: 'North' },
  { id: 2, name: 'Closed' },
]
const shops = defineList({ fields: { id: 'integer', name: 'string' } })
const shopOf = (one, list = shops) => ({ shop: { one, from: 'shop_id', to: 'id', list } })
const fields = { ...columns, size: { type: 'enum', values: ['small', 'medium', 'large'] } }
const sales = defineList({
  fields,
  timeZone: 'UTC',
  relations: shopOf(fromArray(shopRows)),
  groups: { city: true, size: true, shop_id: true, 'shop.name': true, month: { field: 'sold_at', by: 'month' } },
  summary: { revenue: ['total', 'sum'], latest: ['sold_at', 'max'], mean: ['total', 'avg'] },
})
const inMemory = (request, list = sales) => paginate(fromArray(rows), request, { list })
const valuesIn = ({ items }) => items.map(Object.values)
const BY_SHOP = [
  { shop_id: 1, count: 2, revenue: '3.75' },
  { shop_id: 2, count: 1, revenue: '-4.01' },
  { shop_id: null, count: 1, revenue: '8.01' },
]
const byShop = 'group=shop_id&summary=revenue'

test.each([
  ['group=total', 'unknown_field', 'group', /no group "total".*city/],
  ['group=city&sort=id', 'unknown_field', 'sort', /city.*count/],
  ['group=city&sort=revenue', 'unknown_field', 'sort', /"revenue"\. Add summary=revenue to/],
  ['group=city&sort=-month', 'unknown_field', 'sort', /"month"\. Add group=month to/],
  ['group=city&summary=tax', 'unknown_field', 'summary', /revenue/],
  ['group=city&fields=id', 'unknown_field', 'fields', /only its groups/],
  ['group=city&includes=shop', 'unknown_field', 'includes', /only its groups/],
  ['group=city&after=abc', 'invalid_cursor', 'after', /by number/],
  ['group=city,size,month', 'limit_exceeded', 'group', /2/],
])('%s is refused', async (request, code, param, message) => {
  const refused = inMemory(request, sales.with({ limits: { groups: 2 } }))
  await expect(refused).rejects.toMatchObject({ code, param, message: expect.stringMatching(message) })
})

test.each([
  [{ groups: { count: { field: 'city' } } }, /groups.count: .*number of rows/],
  [{ groups: { revenue: { field: 'city' } } }, /groups.revenue: .*a summary/],
  [{ summary: { count: ['id', 'count'] } }, /summary.count/],
  [{ groups: { town: true } }, /groups.town/],
  [{ groups: { day: { field: 'city', by: 'day' } } }, /`by` needs/],
  [{ fields: { ...fields, city: { type: 'string', hidden: true } } }, /hidden/],
  [{ fields: { ...fields, city: 'json' } }, /a group needs/],
  [{ fields: { ...fields, city: { type: 'array', of: 'string' } } }, /a group needs/],
  [{ relations: { shop: { many: fromArray([]), from: 'shop_id', to: 'id', list: shops } } }, /many values/],
  [{ protocol: jsonApi({ type: 'sales' }) }, /cannot show groups/],
])('a wrong declaration is a ConfigError: %#', (options, message) => {
  expect(() => sales.with(options)).toThrow(
    expect.objectContaining({ name: 'ConfigError', message: expect.stringMatching(message) }),
  )
})

test('`keep` cannot go with groups', async () => {
  const options = { list: sales.with({ summary: {}, strategy: 'cursor', secret: 'x'.repeat(32) }), keep: () => true }
  await expect(paginate(fromArray(rows), 'group=city', options)).rejects.toThrow('`keep` cannot')
  await expect(exportList(fromArray(rows), 'group=city', options)).rejects.toThrow('`keep` cannot')
})

test.each([
  ['a named filter', { namedFilters: { group: ['id', '='] } }, [2]],
  [
    'a field param',
    { fields: { id: 'integer', group: { type: 'integer', column: 'shop_id' } }, fieldParams: true },
    [3],
  ],
  ['a name that a strict list allows', { strict: ['group'] }, [1, 2, 3, 4]],
])('on a list with no groups, `group` may be %s', async (_, options, ids) => {
  const page = await inMemory('group=2', defineList({ fields: { id: 'integer' }, ...options }))
  expect([page.items.map(({ id }) => id), page.group]).toEqual([ids, undefined])
})

test('facets beside groups count rows', async () => {
  const page = await inMemory('group=city&facets=shop_id', sales.with({ facets: { shop_id: { limit: 1 } } }))
  expect(page.facets).toEqual({ shop_id: [{ value: 1, count: 2 }] })
})

describe.each([
  ['the page protocol', {}, 'size'],
  ['a cursor list', { strategy: 'cursor' }, 'size'],
  ['a list with no count', { count: 'none' }, 'size'],
  ['limitOffset', { protocol: limitOffset() }, 'limit'],
  ['perPage', { protocol: perPage() }, 'per_page'],
  ['dataEnvelope', { protocol: dataEnvelope() }, 'per_page'],
])('%s', (_, options, size) => {
  // `total` is a decimal in a row, and a number in a group.
  const list = sales.with({ ...options, summary: { revenue: ['total', 'sum'], total: ['total', 'avg'] } })

  test('the client walks every group', async () => {
    const app = await fastify().register(pagination)
    onTestFinished(() => app.close())
    app.get(
      '/',
      listRoute(list, () => fromArray(rows)),
    )
    const origin = await app.listen({ host: '127.0.0.1', port: 0 })
    const query = buildQuery({ group: ['shop_id'], summary: ['revenue'], [size]: 1 })
    expect(await fetchAll(`${origin}/?${query}`)).toEqual(BY_SHOP)
  })

  test.each(['', 'group=month,size,shop.name&summary=revenue,total'])(
    'the schema accepts the reply to "%s", and Fastify serializes all of it',
    async (request) => {
      const { schema } = describeList(list).responses[200].content['application/json']
      const reply = await inMemory(request, list)
      const ajv = new Ajv({ strict: false, validateFormats: false })
      expect([ajv.validate(schema, reply), ajv.errors]).toEqual([true, null])
      const app = fastify().get('/', { schema: { response: { 200: schema } } }, async () => reply)
      expect((await app.inject('/')).json()).toEqual(reply)
    },
  )
})

test('OpenAPI names the params that groups need', () => {
  const namesIn = ({ parameters }) => parameters.map(({ name }) => name)
  expect(namesIn(describeList(sales.with({ strategy: 'cursor' })))).toEqual(expect.arrayContaining(['group', 'page']))
  expect(namesIn(describeExport(sales, 'text/csv'))).toEqual(expect.arrayContaining(['group', 'summary']))
  expect(namesIn(describeExport(sales.with({ groups: {} }), 'text/csv'))).not.toContain('summary')
})

function exportsFrom(base, many, list) {
  const fileOf = async (request, options) =>
    (await exportList(base(), request, { list, bom: false, ...options })).text()

  test('a CSV file of groups follows its options, and leaves `columns` and `map` to rows', async () => {
    const options = {
      delimiter: ';',
      decimal: ',',
      timeZone: 'Europe/Oslo',
      headers: { 'shop.name': 'Shop', count: 'Sales', revenue: 'Revenue', label: 'Label' },
      columns: ['label'],
      map: ({ id }) => ({ label: `#${id}` }),
    }
    expect((await fileOf('group=shop.name&summary=revenue,mean,latest', options)).split('\r\n')).toEqual([
      'Shop;Sales;Revenue;mean;latest',
      'Closed;1;-4,01;-4,01;2024-02-06 11:00:00',
      'North;2;3,75;1,875;2024-02-06 00:30:00',
      ';1;8,01;8,01;',
      '',
    ])
    expect(await fileOf('filters=["id",1]', options)).toBe('Label\r\n#1\r\n')
    expect(await fileOf('group=city&filters=["id",3]', { map: () => 1 })).toBe("city,count\r\n'=Rome,1\r\n")
    expect(await fileOf('group=city&filters=["id",9]')).toBe('city,count\r\n')
  })

  test('NDJSON has a group on each line', async () => {
    const text = await fileOf(`${byShop}&size=1`, { format: 'ndjson', map: () => 1 })
    expect(
      text
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toEqual(BY_SHOP)
  })

  test('groups stream in many batches, and `exportRows` counts groups', async () => {
    const pairs = (exportRows) =>
      defineList({ fields: { id: 'integer', pair: 'integer' }, groups: { pair: true }, limits: { exportRows } })
    const items = []
    for await (const item of streamItems(many(), 'group=pair&sort=-pair', { list: pairs(2500) })) items.push(item)
    expect(items).toEqual(range(1, 2500).map((n) => ({ pair: 2501 - n, count: 2 })))
    await expect(exportList(many(), 'group=pair', { list: pairs(2499) })).rejects.toThrow('More than 2499 groups')
  })
}

const pairRows = range(1, 5000).map((id) => ({ id, pair: Math.ceil(id / 2) }))

describe('an array', () =>
  exportsFrom(
    () => fromArray(rows),
    () => fromArray(pairRows),
    sales,
  ))

await onEachDatabase(
  async (db) => {
    await createTable(db, 'sale', columns, rows)
    await createTable(db, 'shop', { id: 'integer', name: 'string' }, shopRows)
    await createTable(db, 'paired', { id: 'integer', pair: 'integer' }, pairRows)
  },
  (db, engine) => {
    const list = sales.with({ relations: shopOf(db('shop')) })
    const page = (request, options = {}, base = db('sale')) => paginate(base, request, { list: list.with(options) })

    exportsFrom(
      () => db('sale'),
      () => db('paired'),
      list,
    )

    test('one statement gives the page, its total and the grand total', async () => {
      let reply
      const sent = await statementsOf(db, async () => {
        reply = await page(`${byShop}&size=1`)
      })
      expect(reply).toMatchObject({ items: [BY_SHOP[0]], total: 3, summary: { revenue: '7.75' } })
      expect(sent.filter(({ sql }) => /sum\(/.test(sql))).toHaveLength(1)
    })

    testIf(engine === 'mariadb', "the plan is MySQL's and MariaDB's")(
      'a summary scans the table, and does not look up each row from an index',
      async () => {
        await db.raw('create table ranked (id integer primary key, pair integer not null, score integer, key (pair))')
        await db.raw('insert into ranked select id, pair, id from paired')
        const ranked = defineList({
          fields: { id: 'integer', pair: 'integer', score: 'integer' },
          groups: { pair: true },
          summary: { points: ['score', 'sum'] },
        })
        const sent = await statementsOf(db, () => paginate(db('ranked'), 'group=pair&summary=points', { list: ranked }))
        const { sql, bindings } = sent.at(-1)
        const [plan] = await db.raw(`explain ${db.isMySql ? 'format=traditional ' : ''}${sql}`, bindings)
        expect(plan.find(({ table }) => table === 'ranked')).toMatchObject({ type: 'ALL' })
      },
    )

    test('a page beyond the last keeps the totals', async () => {
      expect(await page(`${byShop}&page=9`)).toMatchObject({ items: [], total: 3, summary: { revenue: '7.75' } })
    })

    test("a row that a relation's conditions withhold names no group", async () => {
      const relations = shopOf(db('shop').whereNot('name', 'Closed'))
      expect(valuesIn(await page('group=shop.name', { relations }))).toEqual([
        ['North', 2],
        [null, 2],
      ])
    })

    test('`ignoreCase` makes one group of two spellings', async () => {
      const options = { fields: { ...fields, city: { type: 'string', ignoreCase: true } } }
      const request = 'group=city&filters=["id","<",3]'
      expect((await page(request)).total).toBe(2)
      expect(valuesIn(await page(request, options))).toEqual([['Oslo', 2]])
    })

    test('groups of an enum sort as its rows do', async () => {
      const sizes = async (request) => [...new Set((await page(request)).items.map(({ size }) => size))]
      expect(await sizes('group=size')).toEqual(await sizes('sort=size'))
    })

    test("the cache keeps each tenant's groups apart", async () => {
      const cached = list.with({ cache: { ttl: 600_000 } })
      const of = async (shop_id) => (await paginate(db('sale').where({ shop_id }), byShop, { list: cached })).items
      expect([await of(1), await of(2)]).toEqual([[BY_SHOP[0]], [BY_SHOP[1]]])
      expect(await statementsOf(db, async () => expect(await of(1)).toEqual([BY_SHOP[0]]))).toEqual([])
    })

    test.each(Object.entries({ camelCased, shouting, nullsStripped }))(
      'a %s result leaves groups alone',
      async (_, settings) => {
        expect((await page(byShop, {}, withSettings(db, settings)('sale'))).items).toEqual(BY_SHOP)
      },
    )

    test("the advisor checks a group's field, beyond a relation too", async () => {
      const wrong = defineList({ fields: { id: 'integer', name: 'date' } })
      expect(await mistakesIn(db('sale'), list.with({ relations: shopOf(db('shop'), wrong) }))).toContain(
        'wrong_type shop.name',
      )
      const late = list.with({ relations: shopOf(db('shop'), () => shops), groups: { 'shop.nam': true } })
      await expect(adviseList(db('sale'), late)).rejects.toThrow('groups.shop.nam')
    })

    /** A client of the driver's own, on the same rows. */
    async function openClient() {
      if (engine === 'postgres') return new pg.Pool(settingsOf(db.url))
      if (engine === 'mariadb') return mysql.createPool(settingsOf(db.url))
      const client = new Database(':memory:')
      for (const { name, sql } of await db('sqlite_master').where({ type: 'table' })) {
        client.exec(sql)
        for (const row of await db(name)) client.exec(String(db(name).insert(row)))
      }
      return client
    }

    const sources = {
      Kysely(client) {
        const Dialect = { sqlite: SqliteDialect, postgres: PostgresDialect, mariadb: MysqlDialect }[engine]
        const kysely = new Kysely({ dialect: new Dialect({ database: client, pool: client }) })
        return (table) => fromKysely(kysely, (on) => on.selectFrom(table).selectAll())
      },
      'plain SQL': (client) => (table) => fromSql(client, `select * from ${table}`),
    }

    test.each(Object.keys(sources))('a query in %s is grouped and exported', async (source) => {
      const client = await openClient()
      onTestFinished(() => (client.close ? client.close() : (client.promise?.() ?? client).end()))
      const all = sources[source](client)
      const options = { relations: shopOf(all('shop')) }
      expect((await page(byShop, options, all('sale'))).items).toEqual(BY_SHOP)
      expect(valuesIn(await page('group=shop.name,month&size=1', options, all('sale')))).toEqual([
        ['Closed', '2024-02', 1],
      ])
      const pairs = defineList({ fields: { id: 'integer', pair: 'integer' }, groups: { pair: true } })
      const text = await (await exportList(all('paired'), 'group=pair', { list: pairs, headers: false })).text()
      expect(text).toBe(
        range(1, 2500)
          .map((pair) => `${pair},2\r\n`)
          .join(''),
      )
    })
  },
)
