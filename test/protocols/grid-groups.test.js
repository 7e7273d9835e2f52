// Row grouping in both grids, from their data sources to each database.
import express from 'express'
import Fastify from 'fastify'
import { agGrid, defineList, describeList, fromArray, muiDataGrid, paginate } from 'pagewright'
import { agGridSource, muiDataSource } from 'pagewright/client'
import { listRoute } from 'pagewright/express'
import { describe, expect, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'
import { createStock, rows, stockList } from '../support/grid-rows.js'
import { serve } from '../support/servers.js'

const COLUMNS = ['name', 'state', 'stock', 'weight', 'active', 'due', 'seen', 'opens', 'shop.name']
const PERIODS = ['day', 'week', 'month', 'quarter', 'year']
const GROUPED = {
  groups: {
    ...Object.fromEntries(COLUMNS.map((name) => [name, true])),
    ...Object.fromEntries(PERIODS.map((by) => [by, { field: 'seen', by }])),
  },
  summary: { units: ['stock', 'sum'], latest: ['due', 'max'] },
}

const idsOf = (some) => some.map(({ id }) => id)
const sumOf = (some) => some.reduce((sum, { stock }) => sum + stock, 0)
const cellOf = (row, column) => (column === 'shop.name' ? row.shop?.name : row[column]) ?? ''
const named = (name) => rows.filter((row) => cellOf(row, 'name') === name)

/** A data source's `fetch` that is answered with no server. */
const answering = (base, list) => ({
  fetch: async (_, { body }) => Response.json(await paginate(base(), JSON.parse(body), { list })),
})

const agRequest = (groups, more) => ({
  startRow: 0,
  endRow: 100,
  rowGroupCols: groups.map((id) => ({ id })),
  groupKeys: [],
  ...more,
})
const agLoad = (source, request, more) =>
  new Promise((success, fail) => source.getRows({ request, success, fail, ...more }))
const muiRequest = (groupFields, more) => ({ start: 0, end: 99, groupFields, groupKeys: [], ...more })

const MOMENTS = ['2024-02-29 09:30:15.000001', '2024-02-29 09:30:15.000002', '2024-02-29 09:30:15']

async function create(db) {
  await createStock(db)
  await createTable(
    db,
    'tick',
    { id: 'integer', at: 'datetime' },
    MOMENTS.map((at, i) => ({ id: i + 1, at })),
  )
}

await onEachDatabase(create, (db) => {
  const sourceOf = (make, protocol) => (options, own) =>
    make('/', { ...answering(() => db('stock'), stockList(db, protocol).with({ ...GROUPED, ...options })), ...own })
  const [ag, mui] = [sourceOf(agGridSource, agGrid()), sourceOf(muiDataSource, muiDataGrid())]

  test.each(COLUMNS)('AG Grid gets a group for each different %s, which opens on its rows', async (column) => {
    const source = ag()
    const request = agRequest([column], { valueCols: [{ id: 'id', aggFunc: 'count' }] })
    const { rowData, rowCount } = await agLoad(source, request)
    expect(rowCount).toBe(new Set(rows.map((row) => cellOf(row, column))).size)
    expect(cellOf(rowData[0], column)).toBe('')
    const ids = rowData.map((data) => source.getRowId({ data }))
    for (const data of rowData) {
      // The grid's own `groupKeys` are left empty, as they are for a key that a `valueGetter` made null.
      const leaves = (await agLoad(source, request, { parentNode: { data } })).rowData
      const cell = cellOf(rows[leaves[0].id - 1], column)
      expect(idsOf(leaves)).toEqual(idsOf(rows.filter((row) => cellOf(row, column) === cell)))
      expect([source.getChildCount(data), data.id]).toEqual([leaves.length, leaves.length])
      ids.push(...leaves.map((leaf) => source.getRowId({ data: leaf })))
    }
    expect(new Set(ids).size).toBe(rows.length + rowCount)
  })

  test.each([...COLUMNS, ...PERIODS])('MUI opens each group of %s by the key that it was given', async (column) => {
    const source = mui()
    const request = muiRequest([column], { aggregationModel: { stock: 'sum', id: 'size' } })
    const top = await source.getRows(request)
    const opened = await Promise.all(
      top.rows.map((row) => source.getRows({ ...request, end: 1, groupKeys: [source.getGroupKey(row)] })),
    )
    expect(top.rows.map(source.getChildrenCount)).toEqual(opened.map((reply) => reply.rows.length))
    expect(top.rows.map((row) => source.getAggregatedValue(row, 'stock'))).toEqual(
      opened.map((reply) => sumOf(reply.rows)),
    )
    expect(top.aggregateRow).toEqual({ stock: sumOf(rows), id: rows.length })
    expect(Object.keys(opened[0])).toEqual(['rows', 'pageInfo'])
  })

  test('times that differ by a microsecond are groups of their own', async () => {
    const list = defineList({
      fields: { id: 'integer', at: 'datetime' },
      groups: { at: true },
      protocol: muiDataGrid(),
    })
    const source = muiDataSource(
      '/',
      answering(() => db('tick'), list),
    )
    const keys = (await source.getRows(muiRequest(['at']))).rows.map(source.getGroupKey)
    expect(keys.map(Number)).toEqual(MOMENTS.map(() => Date.UTC(2024, 1, 29, 9, 30, 15)))
    expect(new Set(keys.map((key) => key.toString())).size).toBe(3)
    const opened = await Promise.all(keys.map((key) => source.getRows(muiRequest(['at'], { groupKeys: [key] }))))
    expect(opened.map((reply) => idsOf(reply.rows))).toEqual([[3], [1], [2]])
  })

  test('sorts groups by an aggregate, under a filter, with a grand total', async () => {
    const kept = rows.filter(({ stock }) => stock > 1)
    const request = agRequest(['name', 'state'], {
      endRow: 3,
      valueCols: [{ id: 'stock', aggFunc: 'sum' }],
      sortModel: ['ag-Grid-AutoColumn', 'state', 'weight', 'stock'].map((colId) => ({ colId, sort: 'desc' })),
      filterModel: { stock: { filterType: 'number', type: 'greaterThan', filter: 1 } },
    })
    const { rowData, grandTotalData } = await agLoad(ag(), request, { needsGrandTotal: true })
    const sums = [...new Set(kept.map((row) => cellOf(row, 'name')))].map((name) =>
      sumOf(named(name).filter((row) => kept.includes(row))),
    )
    expect(rowData.map(({ stock }) => stock)).toEqual(sums.sort((a, b) => b - a).slice(0, 3))
    expect(grandTotalData).toEqual({ stock: sumOf(kept) })
  })

  test('gives totals without groups, even where the list does not count', async () => {
    const valueCols = [{ id: 'name', aggFunc: 'count' }]
    const source = ag({ count: 'none', summary: {} })
    const flat = await agLoad(source, agRequest([], { valueCols, endRow: 2 }), { needsGrandTotal: true })
    expect(flat).toMatchObject({ rowData: [{ id: 1 }, { id: 2 }], grandTotalData: { name: 80 } })
    expect(await agLoad(source, agRequest([], { valueCols, pivotMode: true }))).toMatchObject({
      rowData: [{ name: 80 }],
      rowCount: 1,
    })
    const { aggregateRow } = await mui().getRows(muiRequest([], { aggregationModel: { due: 'max' } }))
    expect(Number(aggregateRow.due)).toBe(Number(new Date(2024, 2, 1)))
  })

  test.each(['offset', 'cursor'])('MUI gets all of a group that is larger than maxSize, by %s', async (strategy) => {
    const source = mui({ strategy, maxSize: 5, defaultSize: 5 })
    const children = await source.getRows(muiRequest(['active'], { start: 5, end: 9, groupKeys: [false] }))
    expect(idsOf(children.rows)).toEqual(idsOf(rows.filter(({ active }) => active === false)))
  })

  test('a lazy MUI grid gets the range of children that it names, and later pages of groups', async () => {
    const source = mui({ strategy: 'cursor', count: 'exact' }, { lazyLoading: true })
    const inactive = idsOf(rows.filter(({ active }) => active === false))
    const range = (start, groupKeys) => source.getRows(muiRequest(['active'], { start, end: start + 1, groupKeys }))
    expect(idsOf((await range(0, [false])).rows)).toEqual(inactive.slice(0, 2))
    expect(idsOf((await range(2, [false])).rows)).toEqual(inactive.slice(2, 4))
    expect((await range(2, [])).rows.map(source.getGroupKey)).toEqual([true])
  })

  test("AG Grid keeps each group's cursors, even when the groups are sorted anew", async () => {
    const source = ag({ strategy: 'cursor' })
    const block = (key, startRow, sortModel = []) =>
      agLoad(source, agRequest(['active'], { groupKeys: [key], startRow, endRow: startRow + 2, sortModel }))
    await Promise.all([agLoad(source, agRequest(['active'])), block(true, 0), block(false, 0)])
    for (const key of [true, false]) {
      const { rowData } = await block(key, 2, [{ colId: 'active', sort: 'desc' }])
      expect(idsOf(rowData)).toEqual(idsOf(rows.filter(({ active }) => active === key)).slice(2, 4))
    }
  })
})

describe('on an array', async () => {
  const fields = {
    id: 'integer',
    name: { type: 'string', ignoreCase: true, filter: false },
    stock: 'integer',
    seen: 'datetime',
  }
  const plain = defineList({ fields, summary: { units: ['stock', 'sum'] } })
  const groups = { name: true, week: { field: 'seen', by: 'week' } }
  const lists = { ag: plain.with({ groups, protocol: agGrid() }), mui: plain.with({ groups, protocol: muiDataGrid() }) }
  const app = express()
  for (const [name, list] of Object.entries(lists))
    app.post(
      `/${name}`,
      listRoute(list, () => fromArray(rows)),
    )
  const origin = await serve(app)

  test('a field that ignores case and takes no filters is grouped exactly, and opens', async () => {
    const source = muiDataSource(`${origin}/mui`)
    const top = await source.getRows(
      muiRequest(['name'], { sortModel: [{ field: '__row_group_by_columns_group_name__', sort: 'desc' }] }),
    )
    const keys = top.rows.map(source.getGroupKey)
    expect(top.rows.map(source.getChildrenCount)).toEqual(keys.map((key) => named(key).length))
    expect(keys.at(-1)).toBe('')
    expect(idsOf((await source.getRows(muiRequest(['name'], { groupKeys: ['oslo'] }))).rows)).toEqual(
      idsOf(named('oslo')),
    )
  })

  test.each([
    ['ag', agRequest(['name', 'stock']), 'name, week'],
    ['ag', agRequest(['name'], { valueCols: [{ id: 'stock', aggFunc: 'first' }] }), 'sum(stock), count(any field)'],
    ['ag', agRequest(['name'], { valueCols: [{ id: '__proto__', aggFunc: 'count' }] }), '__proto__'],
    ['ag', agRequest(['name'], { pivotMode: true, pivotCols: [{ id: 'stock' }] }), 'cannot pivot'],
    ['ag', agRequest(['name'], { sortModel: [{ colId: 'cost', sort: 'asc' }] }), 'Cannot sort by "cost"'],
    ['ag', agRequest(['name'], { groupKeys: ['a', 'b'] }), 'more keys'],
    ['ag', agRequest(['name'], { groupKeys: [['a']] }), 'text, a number or a boolean'],
    ['ag', agRequest(['name'], { groupKeys: ['a'.repeat(50_000)] }), 'too many characters'],
    ['ag', agRequest(['week'], { groupKeys: ['2024-W60'] }), 'a week'],
    ['ag', agRequest(Array(50).fill('name')), 'too many groups'],
    ['mui', muiRequest(['stock']), 'name, week'],
    ['mui', muiRequest([], { aggregationModel: { stock: 'avg' } }), 'sum(stock), size(any field)'],
    ['mui', muiRequest([], { pivotModel: { rows: [] } }), 'cannot pivot'],
    ['mui', muiRequest([], { groupKeys: ['a'] }), 'more keys'],
  ])('refuses request %#, to %s', async (grid, body, detail) => {
    const headers = { 'content-type': 'application/json' }
    const response = await fetch(`${origin}/${grid}`, { method: 'POST', headers, body: JSON.stringify(body) })
    expect(await response.json()).toMatchObject({ status: 400, detail: expect.stringContaining(detail) })
  })

  test('a list without groups ignores a request for a grand total', async () => {
    const list = plain.with({ protocol: agGrid(), strict: true })
    const request = { endRow: 1, needsGrandTotal: true, valueCols: [{ id: 'stock', aggFunc: 'sum' }] }
    expect(Object.keys(await paginate(fromArray(rows), request, { list }))).toEqual(['rowData', 'rowCount'])
  })

  test.each([
    ['ag', agRequest(['name'], { valueCols: [{ id: 'stock', aggFunc: 'sum' }], needsGrandTotal: true })],
    ['mui', muiRequest(['name'], { aggregationModel: { stock: 'sum' } })],
  ])("Fastify loses nothing when it writes %s's groups by their OpenAPI schema", async (grid, request) => {
    const list = lists[grid]
    const reply = await paginate(fromArray(rows), request, { list })
    const { schema } = describeList(list).responses[200].content['application/json']
    const fastify = Fastify().get('/', { schema: { response: { 200: schema } } }, async () => reply)
    expect((await fastify.inject('/')).json()).toEqual(reply)
  })
})
