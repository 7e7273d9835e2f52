import fc from 'fast-check'
import { dataTables, defineList, describeList, fromArray, jsonApi, jsonServer, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { filtersOf, seeded } from '../support/arbitraries.js'
import { connect, createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { createGadgets, gadgetCondition, gadgetFields, gadgets } from '../support/gadgets.js'
import { range } from '../support/numbers.js'
import { createShop, makerFields, productFields, reviewFields } from '../support/shop.js'
import { testIf } from '../support/skips.js'
import { expectIdle, sleeper } from '../support/sleepers.js'

const pairs = (counts) => counts.map(({ value, count }) => [value, count])

function shopOn(tableOf) {
  return defineList({
    fields: productFields,
    search: ['name'],
    fieldParams: true,
    namedFilters: { aisle: ['shelf', '='] },
    relations: {
      maker: { one: tableOf('maker'), from: 'maker_id', to: 'id', list: defineList({ fields: makerFields }) },
      reviews: { many: tableOf('review'), from: 'id', to: 'product_id', list: defineList({ fields: reviewFields }) },
    },
    facets: {
      shelf: true,
      name: { limit: 2 },
      on_sale: true,
      'maker.name': true,
      'reviews.text': true,
      'reviews.stars': { ranges: [4] },
      price: { ranges: ['3.75', 50, 60] },
      added_at: { by: 'month' },
      expires: { by: 'year' },
    },
    summary: {
      worth: ['price', 'sum'],
      serials: ['serial', 'sum'],
      stock: ['stock', 'avg'],
      first: ['added_at', 'min'],
      biggest: ['serial', 'max'],
      weighed: ['weight', 'count'],
      makers: ['maker.name', 'distinct'],
    },
  })
}

function declare(tableOf) {
  const list = shopOn(tableOf)
  const page = (params, overrides = {}, base = tableOf('product')) =>
    paginate(base, params, { list: list.with(overrides) })
  const facet = async (name, params, overrides) =>
    (await page({ facets: name, size: 1, page: 1, ...params }, overrides)).facets[name]

  test('values come by falling count and then by value, and NULL is one', async () => {
    expect(pairs(await facet('shelf'))).toEqual([
      ['A', 3],
      ['B', 2],
      ['C', 2],
    ])
    expect(pairs(await facet('on_sale'))).toEqual([
      [false, 3],
      [true, 3],
      [null, 1],
    ])
    expect(pairs(await facet('name'))).toEqual([
      ['100% wool', 1],
      ['<img src=x>', 1],
    ])
  })

  test('through a relation a row counts once for each of its values, with or without a key', async () => {
    expect(pairs(await facet('maker.name'))).toEqual([
      ['Acme', 3],
      ['Zenith', 2],
      ['Moulds & Co', 1],
      [null, 1],
    ])
    expect(pairs(await facet('reviews.text'))[0]).toEqual(['fine', 2])
    for (const key of ['id', false])
      expect(await facet('reviews.stars', {}, { key })).toEqual([
        { from: null, to: 4, count: 1 },
        { from: 4, to: null, count: 3 },
      ])
  })

  test('ranges include their start, and are all listed', async () => {
    expect((await facet('price')).map(Object.values)).toEqual([
      [null, '3.75', 1],
      ['3.75', '50', 4],
      ['50', '60', 0],
      ['60', null, 1],
    ])
  })

  test('periods come in time order', async () => {
    expect(pairs(await facet('added_at'))).toEqual([
      ['2023-12', 1],
      ['2024-02', 1],
      ['2024-03', 4],
      [null, 1],
    ])
    expect(pairs(await facet('expires'))).toEqual([
      ['2024', 3],
      ['2025', 2],
      [null, 2],
    ])
  })

  test.each([
    [{ filters: [['shelf', 'A'], 'and', ['id', '>', 1]] }],
    [{ filters: { shelf: { gte: 'B', ne: 'C' }, id: { gt: 1 } } }],
    [{ filters: [[['shelf', 'A'], 'or', ['shelf', null]], 'and not', ['id', 1]] }],
    [{ aisle: 'A', shelf: 'B', 'id[ne]': 1 }],
  ])('a facet leaves out the conditions on its own field in %j', async (params) => {
    expect(pairs(await facet('shelf', params))).toEqual([
      ['A', 2],
      ['B', 2],
      ['C', 2],
    ])
  })

  test('it keeps an OR with another field, the search, and conditions on other related fields', async () => {
    expect(pairs(await facet('shelf', { filters: [['shelf', 'B'], 'or', ['id', 1]] }))).toEqual([
      ['B', 2],
      ['A', 1],
    ])
    expect(pairs(await facet('name', { search: 'wool', name: 'x' }))).toEqual([['100% wool', 1]])
    expect(pairs(await facet('maker.name', { 'maker.name': 'Acme', 'maker.id[lt]': 2 }))).toEqual([['Zenith', 2]])
  })

  test('a summary is exact, and null over no rows', async () => {
    const summary = [...list.summary.keys()]
    expect((await page({ summary })).summary).toEqual({
      worth: '137.24',
      serials: '27021597764222988',
      stock: 4,
      first: '2023-12-31T23:30:00.000Z',
      biggest: '9007199254740995',
      weighed: 6,
      makers: 3,
    })
    expect(Object.values((await page({ summary, id: 0 })).summary)).toEqual([null, null, null, null, null, 0, 0])
  })

  test('they go beside a cursor page and into other protocols, and only when asked for', async () => {
    for (const overrides of [{ strategy: 'cursor' }, { protocol: dataTables() }])
      expect(await page('facets=shelf&summary=weighed', overrides)).toMatchObject({
        facets: { shelf: { length: 3 } },
        summary: { weighed: 6 },
      })
    expect((await page('summary=weighed', { protocol: jsonApi({ type: 'products' }) })).meta).toEqual({
      total: 7,
      summary: { weighed: 6 },
    })
    await expect(page('facets=shelf', { protocol: jsonServer() })).rejects.toThrow(/no room/)
    expect(Object.keys(await page('')).join()).not.toMatch(/facets|summary/)
  })
}

await onEachDatabase(
  async (db, engine) => {
    await createShop(db)
    await createGadgets(db, engine)
    await createTable(db, 'line', { id: 'integer' }, [[1]])
  },
  async (db, engine) => {
    declare((name) => db(name))
    if (engine === 'sqlite') {
      const arrays = {}
      for (const name of ['product', 'maker', 'review']) {
        const fields = { product: productFields, maker: makerFields, review: reviewFields }[name]
        arrays[name] = fromArray((await paginate(db(name), '', { list: defineList({ fields }) })).items)
      }
      describe('as an array', () => declare((name) => arrays[name]))
    }

    test('a facet never leaves the base, and a summary is one statement', async () => {
      const list = shopOn(db).with({ count: 'none' })
      const { facets } = await paginate(db('product').where('shelf', 'B'), 'facets=shelf&shelf=A', { list })
      expect(pairs(facets.shelf)).toEqual([['B', 2]])
      expect(
        await statementsOf(db, () => paginate(db('product'), { summary: [...list.summary.keys()] }, { list })),
      ).toHaveLength(2)
    })

    test('on the richer types they equal those worked out in memory', () => {
      const facets = {
        ...Object.fromEntries(
          ['name', 'state', 'width', 'cost', 'colour', 'boxed', 'tags', 'notes', 'opens', 'uid'].map((name) => [
            name,
            { limit: 6 },
          ]),
        ),
        sizes: { ranges: [0, 10] },
        seen: { by: 'day' },
        touched: { by: 'month' },
      }
      const summary = {
        a: ['cost', 'sum'],
        b: ['width', 'avg'],
        c: ['seen', 'max'],
        d: ['opens', 'min'],
        e: ['name', 'distinct'],
        f: ['uid', 'count'],
      }
      const params = { facets: Object.keys(facets), summary: Object.keys(summary), fields: 'id' }
      const base = () => db('gadget').whereNotIn('id', huge)
      // SQLite could not add 1e20 exactly.
      const huge = gadgets.filter(({ specs }) => specs?.cost === 1e20).map(({ id }) => id)
      const rows = fromArray(gadgets.filter(({ id }) => !huge.includes(id)))
      return fc.assert(
        fc.asyncProperty(
          filtersOf(gadgetCondition, 1),
          fc.constantFrom('UTC', 'America/St_Johns'),
          async (filters, timeZone) => {
            // `like` sees a Unix time in UTC.
            fc.pre(timeZone === 'UTC' || !/like|starts/.test(JSON.stringify(filters)))
            const list = defineList({ fields: gadgetFields, facets, summary, timeZone })
            expect(await paginate(base(), { ...params, filters }, { list })).toEqual(
              await paginate(rows, { ...params, filters }, { list }),
            )
          },
        ),
        seeded(25),
      )
    })

    test("instants fall on the days of the list's zone, on both sides of a change of its clocks", async () => {
      const times = ['2024-03-30T22:59:59Z', '2024-03-30T23:00:00Z', '2024-03-31T21:59:59Z', '2024-03-31T22:00:00Z']
      const stored = (time) => (engine === 'mariadb' ? db.raw('from_unixtime(?)', [Date.parse(time) / 1000]) : time)
      const type = { postgres: 'timestamptz', mariadb: 'timestamp null', sqlite: 'text' }[engine]
      await createTable(
        db,
        'event',
        { id: 'integer', at: type },
        times.map((time, i) => [i, stored(time)]),
      )
      const list = defineList({
        fields: { id: 'integer', at: 'datetime' },
        timeZone: 'Europe/Paris',
        facets: { at: { by: 'day' } },
      })
      expect(pairs((await paginate(db('event'), 'facets=at', { list })).facets.at)).toEqual([
        ['2024-03-30', 1],
        ['2024-03-31', 2],
        ['2024-04-01', 1],
      ])
    })

    test('a sum of many decimals loses no cent', async () => {
      await createTable(
        db,
        'payment',
        { id: 'integer', paid: 'decimal' },
        range(1, 999).map((id) => [id, id % 3 ? '0.10' : '99999999.99']),
      )
      const list = defineList({ fields: { id: 'integer', paid: 'decimal' }, summary: { all: ['paid', 'sum'] } })
      expect((await paginate(db('payment'), 'summary=all', { list })).summary.all).toBe('33300000063.27')
    })

    const names = ['a', 'b', 'c', 'd', 'e']
    const lines = defineList({
      fields: { id: 'integer', ...Object.fromEntries(names.map((name) => [name, { type: 'integer', column: 'id' }])) },
      facets: Object.fromEntries(names.map((name) => [name, true])),
      count: 'none',
    })

    testIf(engine !== 'sqlite', 'SQLite has one connection')(
      'they take three connections at most, and stop at the time-out',
      async () => {
        const own = connect({ client: db.client.config.client, connection: db.url, pool: { min: 0 } })
        const { slow, stopped } = sleeper(own, db)
        const sent = await statementsOf(own, () =>
          expect(paginate(slow(), { facets: names }, { list: lines.with({ timeout: 500 }) })).rejects.toMatchObject({
            status: 504,
          }),
        )
        expect(sent).toHaveLength(3)
        await stopped()
        await expectIdle(own)
        await own.destroy()
      },
    )
  },
)

const plain = { fields: { id: 'integer', name: 'string', specs: 'json' } }

test.each([
  [{ facets: { nme: true } }, /Did you mean "name"/],
  [{ facets: { specs: true } }, /needs a field of type/],
  [{ facets: { name: { by: 'day' } } }, /needs a field of type date, datetime/],
  [{ facets: { id: { ranges: [2, 1] } } }, /must rise/],
  [{ facets: { id: { ranges: [1], limit: 2 } } }, /no option "limit"/],
  [{ summary: { all: ['name', 'sum'] } }, /'sum' needs/],
  [{ summary: { all: ['id', 'total'] } }, /Allowed: sum, avg/],
])('%j is a ConfigError', (options, message) => expect(() => defineList({ ...plain, ...options })).toThrow(message))

test('an undeclared name is refused, but only on a list that declares some', async () => {
  const page = (options) =>
    paginate(fromArray([]), 'facets=nme&summary=x', { list: defineList({ ...plain, ...options }) })
  await expect(page({ facets: { name: true } })).rejects.toMatchObject({
    code: 'unknown_field',
    param: 'facets',
    message: /"name"/,
  })
  await expect(page({})).resolves.toMatchObject({ total: 0 })
})

test('OpenAPI describes their params and their replies', () => {
  const { parameters, responses } = describeList(
    defineList({ ...plain, facets: { id: { ranges: [1] } }, summary: { n: ['id', 'avg'] } }),
  )
  const { facets, summary } = responses[200].content['application/json'].schema.properties
  expect([
    parameters
      .slice(-2)
      .map(({ name }) => name)
      .sort(),
    facets.properties.id.items.required,
    summary.properties.n.type,
  ]).toEqual([
    ['facets', 'summary'],
    ['from', 'to', 'count'],
    ['number', 'null'],
  ])
})
