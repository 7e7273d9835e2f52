import { dataTables, decodeCursor, defineList, encodeCursor, fromArray, paginate, parseQuery } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { serveOnEachFramework } from '../support/frameworks.js'
import { ids, range } from '../support/numbers.js'
import { createShop, productFields, products } from '../support/shop.js'
import { testIf } from '../support/skips.js'
import { SECRET, walkBothWays } from '../support/walks.js'

const list = defineList({
  fields: productFields,
  search: ['name'],
  namedFilters: { shelf: ['shelf', '='] },
  strategy: 'cursor',
})
const sealed = list.with({ secret: SECRET })

await onEachDatabase(createShop, (db, engine) => {
  const page = (params, using = list) => paginate(db('product'), params, { list: using })
  const expectWalk = async (base, params, using, expected) =>
    expect(await walkBothWays(base, { size: 1, ...params }, { list: using })).toEqual({
      forward: expected,
      backward: expected,
    })

  test('a page is one statement, and its envelope has cursors in place of numbers', async () => {
    const first = await page('size=2&fields=id&sort=-added_at&shelf=A')
    const cursor = expect.stringMatching(/^[\w-]{10,90}$/)
    expect(first).toEqual({
      items: [{ id: 1 }, { id: 2 }],
      size: 2,
      visible: 2,
      first: true,
      last: false,
      next_cursor: cursor,
      prev_cursor: null,
    })
    expect(await statementsOf(db, () => page(`sort=-added_at&shelf=A&after=${first.next_cursor}`))).toHaveLength(1)
    expect((await page('size=2&shelf=A', list.with({ count: 'exact' }))).total).toBe(3)
  })

  test('the way back from an empty page loses no row', async () => {
    const after = (await page('size=3')).next_cursor
    const shrunk = (params) => paginate(db('product').where('id', '<=', 3), params, { list })
    const empty = await shrunk({ after })
    expect(empty).toMatchObject({ items: [], last: true, next_cursor: null })
    expect(ids((await shrunk({ before: empty.prev_cursor })).items)).toEqual([1, 2, 3])
  })

  test.each(['serial', 'added_at', 'weight', 'name', 'price'])(
    'walks a base that is ordered by the undeclared %s',
    async (column) => {
      const base = () => db('product').orderBy(column, 'desc')
      await expectWalk(
        base,
        {},
        defineList({ fields: { id: 'integer' }, strategy: 'cursor' }),
        await base().orderBy('id', 'desc').pluck('id'),
      )
    },
  )

  test('walks by computed and aggregate fields', async () => {
    const base = () =>
      db('review')
        .select('product_id as id', db.raw('avg(stars) as stars'), db.raw('sum(id) / 7.0 as odd'))
        .groupBy('product_id')
    const averages = defineList({ fields: { id: 'integer', stars: 'number', odd: 'number' }, strategy: 'cursor' })
    await expectWalk(base, { sort: '-stars' }, averages, [3, 2, 1])
    await expectWalk(base, { sort: 'odd' }, averages, [2, 1, 3])
  })

  // MySQL has no type for UUIDs.
  const UUID = db.isMySql ? 'char(36)' : 'uuid '

  testIf(engine !== 'sqlite', 'SQLite has none of these types')(
    'walks single-precision floats, enums and native UUIDs in the order of the database',
    async () => {
      if (engine === 'postgres') await db.raw("create type grade as enum ('low', 'mid', 'high')")
      const grade = engine === 'postgres' ? 'grade' : "enum('low', 'mid', 'high')"
      const rows = range(1, 9).map((id) => [
        id,
        [0.1, 0.7, 1 / 3][id % 3],
        ['high', 'low', 'mid', null][id % 4],
        products[id % 5].ref,
      ])
      await createTable(db, 'odd', { id: 'integer', ratio: 'float4', grade, ref: UUID }, rows)
      const odd = defineList({
        fields: { id: 'integer', ratio: 'number', grade: 'string', ref: 'string' },
        strategy: 'cursor',
      })
      for (const column of ['ratio', 'grade', 'ref']) {
        await expectWalk(
          () => db('odd'),
          { sort: `-${column}` },
          odd,
          await db('odd').orderBy(column, 'desc').orderBy('id', 'desc').pluck('id'),
        )
      }
    },
  )

  const ODD_COLUMNS = [
    ["enum('3', '2', '1', '10')", ['1', '2', '3', '10']],
    ['time(3)', ['09:00:00.2', '09:00:00.3', '08:00:00']],
    [UUID, products.slice(0, 3).map(({ ref }) => ref)],
    ['float', [0.1, 0.7, 1e-7]],
  ]
  testIf(engine === 'mariadb', "these are MariaDB's column types").each(ODD_COLUMNS)(
    'walks a column of type %s, declared as text or not at all',
    async (type, values) => {
      await createTable(
        db,
        'odd',
        { id: 'integer', x: type },
        [...values, ...values].map((x, i) => [i + 1, x]),
      )
      for (const fields of [{ id: 'integer' }, { id: 'integer', x: 'string' }]) {
        await expectWalk(
          () => db('odd').orderBy('x'),
          {},
          defineList({ fields, strategy: 'cursor' }),
          await db('odd').orderBy(['x', 'id']).pluck('id'),
        )
      }
    },
  )

  testIf(engine !== 'postgres', 'PostgreSQL writes bytes as text')(
    'bytes cannot be walked, and the error says so',
    async () => {
      await createTable(
        db,
        'odd',
        { id: 'integer', x: 'blob' },
        [1, 2].map((id) => [id, Buffer.of(0xff, id)]),
      )
      const walking = defineList({ fields: { id: 'integer' }, strategy: 'cursor' })
      await expect(paginate(db('odd').orderBy('x'), 'size=1', { list: walking })).rejects.toThrow(/bytes of "x"/)
    },
  )

  test('meeting a NULL in a field that promises none is a ConfigError', async () => {
    const promising = list.with({ fields: { ...productFields, stock: { type: 'integer', nullable: false } } })
    await expect(
      walkBothWays(
        () => db('product'),
        { sort: engine === 'postgres' ? '-stock' : 'stock', size: 1 },
        { list: promising },
      ),
    ).rejects.toThrow(/"stock" holds NULL/)
  })
})

const page = (params, using = list) => paginate(fromArray(products), params, { list: using })
const refused = (params, using, message = /./) =>
  expect(page(params, using)).rejects.toMatchObject({ code: 'invalid_cursor', message: expect.stringMatching(message) })

describe.each([
  ['plain', list],
  ['sealed', sealed],
])('a %s cursor', (_, using) => {
  const params = { size: 1, sort: 'name', search: 'a', shelf: 'A', filters: '["id", "<", 7]' }

  test('is refused if any character is changed, dropped or added', async () => {
    const after = (await page(params, using)).next_cursor
    for (const i of range(0, after.length - 1)) {
      for (const put of ['', after[i] === 'A' ? 'B' : 'A', `${after[i]}!`]) {
        await refused({ ...params, after: after.slice(0, i) + put + after.slice(i + 1) }, using)
      }
    }
  })

  test('is bound to the sort and to all that filters, but not to the size or to spelling', async () => {
    const after = (await page(params, using)).next_cursor
    await refused({ ...params, after, sort: '-name' }, using, /another sort/)
    for (const change of [{ search: 'e' }, { shelf: 'B' }, { filters: '' }])
      await refused({ ...params, after, ...change }, using, /other filters/)
    const respelt = { ...params, after, size: 5, sort: 'name:asc', filters: ['id', '<', '7'], fields: 'id' }
    expect((await page(respelt, using)).items).toEqual([{ id: 2 }])
  })
})

test('a sealed cursor shows no value, and opens under any listed key', async () => {
  const after = (await page('size=1&sort=-name', sealed)).next_cursor
  expect(Buffer.from(after, 'base64url').includes('clair')).toBe(false)
  const newer = `newer ${SECRET}`
  expect(ids((await page({ size: 1, sort: '-name', after }, list.with({ secret: [newer, SECRET] }))).items)).toEqual([
    5,
  ])
  await refused({ sort: '-name', after }, list.with({ secret: newer }))
  await refused({ after: (await page('size=1')).next_cursor }, sealed)
})

test('page numbers and two cursors at once are refused', async () => {
  const after = (await page('size=1&page=0')).next_cursor
  await expect(page('page=1')).rejects.toMatchObject({ code: 'invalid_page' })
  await refused({ after, before: after }, list, /not both/)
})

test.each([
  [{ secret: 'short' }, /at least 32/],
  [
    { fields: { ...productFields, stock: { type: 'integer', hidden: true, sort: true } } },
    /hidden field "stock".*secret/,
  ],
  [
    { fields: { ...productFields, stock: { type: 'integer', hidden: true } }, defaultSort: 'stock' },
    /hidden field "stock"/,
  ],
  [{ protocol: dataTables() }, /no place for cursors/],
])('set-up mistake %# is a ConfigError', (overrides, message) => {
  expect(() => list.with(overrides)).toThrow(message)
})

test('decodeCursor gives the values that encodeCursor took', async () => {
  const query = await parseQuery('sort=serial,-added_at', list)
  const cursor = encodeCursor({ id: 3, serial: 9007199254740993n, added_at: new Date(0) }, query)
  expect(decodeCursor(cursor, query)).toEqual({
    serial: '9007199254740993',
    added_at: '1970-01-01T00:00:00.000Z',
    id: 3,
  })
  expect(() => encodeCursor({ id: 3 }, query)).toThrow(/no "serial"/)
})

describe.each(await serveOnEachFramework({ '/p': [list, () => fromArray(products)] }))('%s', (_, origin) => {
  test('links lead on, back and to the start', async () => {
    const follow = async (path) => {
      const response = await fetch(origin + path)
      const links = Array.from(response.headers.get('link').matchAll(/<(.*?)>; rel="(\w+)"/g), ([, url, rel]) => [
        rel,
        url,
      ])
      return { ids: ids((await response.json()).items), ...Object.fromEntries(links) }
    }
    const start = await follow('/p?size=3')
    const second = await follow(start.next)
    expect([Object.keys(start), second.ids, second.first]).toEqual([['ids', 'next'], [4, 5, 6], '/p?size=3'])
    expect(await follow(second.prev)).toEqual(start)
    expect(Object.keys(await follow(second.next))).toEqual(['ids', 'first', 'prev'])
  })
})
