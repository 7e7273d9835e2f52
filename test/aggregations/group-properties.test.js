// Holds groups against the same sums made in plain JavaScript, in whole cents and BigInts.
import fc from 'fast-check'
import { defineList, fromArray, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { createTable, onEachDatabase } from '../support/databases.js'
import { range } from '../support/numbers.js'

const pick = (values, n) => values[n % values.length]
const SHOPS = [
  { id: 1, city: 'Bern' },
  { id: 2, city: 'Oslo' },
  { id: 3, city: 'Bern' },
]
const SALES = range(1, 140).map((id) => ({
  id,
  kind: pick(['book', 'disc', null, 'map', "o'ware"], id * id + (id >> 2)),
  paid: pick([true, false, true, null], id >> 1),
  shop_id: pick([1, 2, 3, 9, null], id + (id >> 3)),
  total: pick(['0.10', '0.20', '0.30', '-0.70', '19.99', null, '1000.05'], id * 3 + (id >> 4)),
  big: pick(['4000000000000000001', '-4000000000000000000', '7', null], id + (id >> 2)),
  at:
    id % 11 ? `${2022 + (id % 3)}-${pick(['01', '02', '12'], id >> 1)}-${pick(['01', '28'], id >> 3)} 23:30:00` : null,
}))
const COLUMNS = {
  id: 'integer',
  kind: 'string',
  paid: 'boolean',
  shop_id: 'integer',
  total: 'decimal',
  big: 'bigint',
  at: 'datetime',
}

const GROUPS = {
  kind: (row) => row.kind,
  paid: (row) => row.paid,
  total: (row) => row.total && Number(row.total),
  'shop.city': (row) => SHOPS.find(({ id }) => id === row.shop_id)?.city ?? null,
  day: (row) => row.at?.slice(0, 10) ?? null,
  month: (row) => row.at?.slice(0, 7) ?? null,
  year: (row) => row.at?.slice(0, 4) ?? null,
}

const present = (rows, name) => rows.map((row) => row[name]).filter((value) => value !== null)
const ifAny = (values, work) => (values.length > 0 ? work(values) : null)
const revenue = (rows) =>
  ifAny(present(rows, 'total'), (all) => all.reduce((sum, one) => sum + Math.round(one * 100), 0) / 100)
const MEASURES = {
  revenue,
  mean: (rows) => ifAny(present(rows, 'shop_id'), (all) => all.reduce((sum, one) => sum + one) / all.length),
  huge: (rows) => ifAny(present(rows, 'big'), (all) => all.reduce((sum, one) => sum + BigInt(one), 0n)),
  least: (rows) => ifAny(present(rows, 'total'), (all) => Math.min(...all)),
  latest: (rows) => ifAny(present(rows, 'at'), (all) => `${all.sort().at(-1).replace(' ', 'T')}.000Z`),
  kinds: (rows) => new Set(present(rows, 'kind')).size,
  priced: (rows) => present(rows, 'total').length,
}

const listOn = (shops) =>
  defineList({
    fields: COLUMNS,
    relations: {
      shop: { one: shops, from: 'shop_id', to: 'id', list: defineList({ fields: { id: 'integer', city: 'string' } }) },
    },
    groups: {
      kind: true,
      paid: true,
      total: true,
      'shop.city': true,
      ...Object.fromEntries(['day', 'month', 'year'].map((by) => [by, { field: 'at', by }])),
    },
    summary: {
      revenue: ['total', 'sum'],
      mean: ['shop_id', 'avg'],
      huge: ['big', 'sum'],
      least: ['total', 'min'],
      latest: ['at', 'max'],
      kinds: ['kind', 'distinct'],
      priced: ['total', 'count'],
    },
  })

/** Decimals and big integers come as text, which the oracle holds as numbers. */
const AS_ORACLE = { total: Number, revenue: Number, least: Number, huge: BigInt }
const comparable = (item) =>
  Object.fromEntries(
    Object.entries(item).map(([name, value]) => [
      name,
      value !== null && AS_ORACLE[name] ? AS_ORACLE[name](value) : value,
    ]),
  )

function expected({ group, summary, sort, upTo }) {
  const rows = SALES.filter(({ id }) => id <= upTo)
  const figures = (some) => Object.fromEntries(summary.map((name) => [name, MEASURES[name](some)]))
  const members = new Map()
  for (const row of rows) {
    const key = JSON.stringify(group.map((name) => GROUPS[name](row)))
    members.set(key, [...(members.get(key) ?? []), row])
  }
  const items = Array.from(members.values(), (some) => ({
    ...Object.fromEntries(group.map((name) => [name, GROUPS[name](some[0])])),
    count: some.length,
    ...figures(some),
  }))
  function compare(a, b, term) {
    const [x, y] = [a, b].map((item) => item[term.replace('-', '')])
    if (x === null || y === null) return Number(x === null) - Number(y === null)
    return (x < y ? -1 : x > y ? 1 : 0) * (term[0] === '-' ? -1 : 1)
  }
  items.sort((a, b) => [...sort, ...group].reduce((result, term) => result || compare(a, b, term), 0))
  return { items, summary: figures(rows) }
}

const requests = fc
  .record({
    group: fc.shuffledSubarray(Object.keys(GROUPS), { minLength: 1, maxLength: 3 }),
    summary: fc.shuffledSubarray(Object.keys(MEASURES), { maxLength: 4 }),
    upTo: fc.constantFrom(0, 9, 60, 140, 140),
    size: fc.constantFrom(2, 7, 200, 200),
    page: fc.constantFrom(0, 0, 0, 1, 5),
  })
  .chain((request) =>
    fc
      .tuple(fc.shuffledSubarray([...request.group, 'count', ...request.summary], { maxLength: 2 }), fc.nat(3))
      .map(([names, signs]) => ({ ...request, sort: names.map((name, i) => ((signs >> i) & 1 ? `-${name}` : name)) })),
  )

function declare(sales, shops) {
  test('groups, their order, their number and the grand total equal sums made by hand', async () => {
    const list = listOn(shops)
    const property = fc.asyncProperty(requests, async (request) => {
      const { upTo, ...params } = request
      const { size, page } = params
      const reply = await paginate(sales, { ...params, filters: ['id', '<=', upTo] }, { list })
      const { items, summary } = expected(request)
      expect(reply.items.map(comparable)).toEqual(items.slice(page * size, (page + 1) * size))
      expect(comparable(reply.summary ?? {})).toEqual(summary)
      expect(reply).toMatchObject({ total: items.length, group: request.group })
    })
    await fc.assert(property, seeded(150))
  })
}

describe('an array', () => declare(fromArray(SALES), fromArray(SHOPS)))

await onEachDatabase(
  async (db) => {
    await createTable(db, 'sale', COLUMNS, SALES)
    await createTable(db, 'shop', { id: 'integer', city: 'string' }, SHOPS)
  },
  (db) => declare(db('sale'), db('shop')),
)
