import express from 'express'
import fc from 'fast-check'
import { agGrid, ConfigError, describeList, paginate } from 'pagewright'
import { agGridSource } from 'pagewright/client'
import { listRoute } from 'pagewright/express'
import { describe, expect, test } from 'vitest'
import { survives } from '../faults/survives.js'
import { onEachDatabase, openDatabase } from '../support/databases.js'
import { createStock, garbled, rows, stockList } from '../support/grid-rows.js'
import { range } from '../support/numbers.js'
import { serve } from '../support/servers.js'

const idsOf = (some) => some.map(({ id }) => id)
const set = (...values) => ({ filterType: 'set', values })
const number = (type, filter, filterTo) => ({ filterType: 'number', type, filter, filterTo })
const date = (type, dateFrom) => ({ filterType: 'date', type, dateFrom })

await onEachDatabase(createStock, (db) => {
  test.each([
    ['a set', { name: set('oslo', null) }, ({ name }) => !name || name.toLowerCase() === 'oslo'],
    ['a long set', { name: set(...range(1, 1500).map(String), '50%') }, ({ name }) => name === '50%'],
    ['an empty set', { name: set() }, () => false],
    ['a set of labels', { state: set('paid', 'lost') }, ({ state }) => state === 'paid'],
    ['a set of numbers', { stock: set('5', null) }, ({ stock }) => stock === 5 || stock === null],
    ['a set of truths', { active: set('false') }, ({ active }) => active === false],
    ['a set of days', { seen: set('2024-02-29') }, ({ seen }) => seen?.startsWith('2024-02-29')],
    ['a set of elements', { tags: set('sale', null) }, ({ tags }) => !tags?.length || tags.includes('sale')],
    ['a tick box', { active: { filterType: 'text', type: 'true' } }, ({ active }) => active],
    ['half a time', { opens: { filterType: 'text', type: 'equals', filter: '09:' } }, () => false],
    ['all but half a time', { opens: { filterType: 'text', type: 'notEqual', filter: '09:' } }, () => true],
    ['a whole day', { seen: date('greaterThan', '2024-02-29') }, ({ seen }) => seen > '2024-03'],
    ['a midnight', { due: date('equals', '2024-02-29 00:00:00') }, ({ due }) => due === '2024-02-29'],
    ['a time on a date', { due: date('lessThan', '2024-02-29 09:00:00') }, ({ due }) => due < '2024-03'],
    [
      'a multi filter',
      { stock: { filterType: 'multi', filterModels: [number('greaterThan', 1), null, set('1', '5')] } },
      ({ stock }) => stock === 5,
    ],
    [
      'an advanced filter',
      {
        filterType: 'join',
        type: 'OR',
        conditions: [
          { filterType: 'boolean', colId: 'active', type: 'false' },
          { filterType: 'dateString', colId: 'due', type: 'equals', filter: '2024-03-01' },
        ],
      },
      ({ active, due }) => active === false || due === '2024-03-01',
    ],
  ])('filters by %s', async (_, filterModel, passes) => {
    const { rowData } = await paginate(db('stock'), { filterModel }, { list: stockList(db, agGrid()) })
    expect(idsOf(rowData)).toEqual(idsOf(rows.filter(passes)))
  })
})

const db = await openDatabase('sqlite')
await createStock(db)
const list = stockList(db, agGrid())
const ask = (params, options = {}) => paginate(db('stock'), params, { list: list.with(options) })

test('inRangeInclusive keeps both ends', async () => {
  const filterModel = { id: number('inRange', 2, 4) }
  expect(idsOf((await ask({ filterModel }, { protocol: agGrid({ inRangeInclusive: true }) })).rowData)).toEqual([
    2, 3, 4,
  ])
  expect(() => agGrid({ weekStart: 7 })).toThrow(ConfigError)
})

test.each([[[]], [[null]], [['oslo']]])('a facet leaves out its own set filter of %j', async (values) => {
  const facetsOf = async (filterModel) =>
    (await ask({ filterModel, facets: 'name' }, { facets: { name: true } })).facets
  expect(await facetsOf({ name: set(...values) })).toEqual(await facetsOf({}))
})

test('a capped total is not passed off as the end of the list', async () => {
  const capped = { count: { upTo: 30 } }
  expect(await ask({ startRow: 0, endRow: 10 }, capped)).not.toHaveProperty('rowCount')
  expect(await ask({ startRow: 70, endRow: 80 }, capped)).toHaveProperty('rowCount', 80)
})

test.each([
  [{ rowGroupCols: [{ id: 'state' }] }, 'cannot group'],
  [{ pivotMode: true }, 'cannot group or pivot'],
  [{ startRow: 0, endRow: 1001 }, '1001 rows'],
  [{ startRow: 5, endRow: 2 }, '-3 rows'],
  [{ sortModel: [{ colId: 'stock', sort: 'asc', type: 'absolute' }] }, '"absolute"'],
  [{ filterModel: { stok: set() } }, 'Did you mean "stock"'],
  [{ filterModel: { stock: number('equals', null) } }, 'lacks a value'],
  [{ filterModel: { stock: number('isEven') } }, '"isEven"'],
])('refuses %j', async (params, message) => {
  await expect(ask(params)).rejects.toMatchObject({ status: 400, message: expect.stringContaining(message) })
})

test('a request of any shape is served or refused', async () => {
  const kinds = ['text', 'number', 'date', 'set', 'multi', 'join']
  const types = ['equals', 'contains', 'inRange', 'blank', 'true', 'today', 'AND', 'asc']
  const keys = ['filter', 'filterTo', 'dateFrom', 'values', 'filterModels', 'conditions', 'operator', 'colId', 'sort']
  const part = garbled([...keys, 'filterType', 'type'], [...kinds, ...types])
  const model = fc.record(
    {
      filterType: fc.constantFrom(...kinds),
      type: fc.constantFrom(...types),
      ...Object.fromEntries(keys.map((key) => [key, part])),
    },
    { requiredKeys: ['filterType', 'type'] },
  )
  const attempt = (params) => paginate(db('stock'), params, { list })
  await survives(
    fc.dictionary(fc.constantFrom('startRow', 'endRow', 'sortModel', 'filterModel', 'groupKeys'), part, {
      minKeys: 1,
      maxKeys: 2,
    }),
    attempt,
    500,
  )
  await survives(
    fc.record({
      filterModel: fc.dictionary(fc.constantFrom(...list.fields.keys(), 'x'), model, { minKeys: 1, maxKeys: 1 }),
    }),
    attempt,
    500,
  )
})

test('describes its params and its reply', () => {
  const { parameters, responses } = describeList(list)
  expect(parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(['startRow', 'filterModel']))
  expect(responses[200].content['application/json'].schema.required).toEqual(['rowData'])
})

describe('agGridSource', async () => {
  const keep = (some) => some.filter(({ id }) => id % 10 === 0)
  const origin = await serve(
    express()
      .post(
        '/sparse',
        listRoute(
          list.with({ strategy: 'cursor', fill: { maxIterations: 1 }, secret: 'x'.repeat(32) }),
          () => db('stock'),
          { keep },
        ),
      )
      .post(
        '/',
        listRoute(list, () => db('stock')),
      )
      .post(
        '/cursor',
        listRoute(list.with({ strategy: 'cursor' }), () => db('stock')),
      ),
  )
  const SERVER_SIDE = {
    rowGroupCols: [],
    valueCols: [],
    pivotCols: [],
    pivotMode: false,
    groupKeys: [],
    filterModel: null,
  }
  const load = (source, startRow, endRow, more) =>
    new Promise((success) =>
      source.getRows({
        request: { ...SERVER_SIDE, startRow, endRow, ...more },
        success,
        fail: () => success('failed'),
      }),
    )

  test('serves the server-side row model', async () => {
    expect(await load(agGridSource(origin), 2, 4)).toMatchObject({ rowData: [{ id: 3 }, { id: 4 }], rowCount: 80 })
  })

  test('follows cursors when several blocks are asked for at once', async () => {
    const source = agGridSource(`${origin}/cursor`)
    const blocks = await Promise.all([0, 40, 80].map((start) => load(source, start, start + 40)))
    expect(blocks.flatMap(({ rowData }) => idsOf(rowData))).toEqual(range(1, 80))
    expect(blocks.map(({ rowCount }) => rowCount)).toEqual([undefined, 80, 80])
  })

  test('fills a block that the server gives in short pieces', async () => {
    expect(idsOf((await load(agGridSource(`${origin}/sparse`), 0, 3)).rowData)).toEqual([10, 20, 30])
  })

  test('drops the blocks of an earlier sort without reporting an error', async () => {
    const errors = []
    const source = agGridSource(origin, { onError: (error) => errors.push(error) })
    const sortModel = [{ colId: 'id', sort: 'desc' }]
    const blocks = await Promise.all([load(source, 0, 1), load(source, 1, 2), load(source, 0, 1, { sortModel })])
    expect([blocks, errors]).toMatchObject([['failed', 'failed', { rowData: [{ id: 80 }] }], []])
  })
})
