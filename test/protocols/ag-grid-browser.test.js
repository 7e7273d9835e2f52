// The real grid in a real browser, set up by the sample in the docs.
import express from 'express'
import fc from 'fast-check'
import { agGrid, defineList, fromArray, paginate } from 'pagewright'
import { listRoute } from 'pagewright/express'
import { expect, vi } from 'vitest'
import { onEachDatabase } from '../support/databases.js'
import { sample } from '../support/docs.js'
import { CELLS, createStock, rows, stockList } from '../support/grid-rows.js'
import { cities, city, MARKUP, serveGridSite } from '../support/grid-site.js'
import { range } from '../support/numbers.js'
import { test, texts } from '../support/pages.js'

const counted = cities.with({ protocol: agGrid() })
const open = await serveGridSite(
  express()
    .post('/cities/grid', listRoute(counted, city))
    .post('/cities/uncounted', listRoute(counted.with({ count: 'none' }), city))
    .post('/cities/cursor', listRoute(counted.with({ strategy: 'cursor' }), city)),
)

const code = `${sample('docs/grids.md', 'agGridSource(')}; window.grid = grid`
const nameAt = (index) => `[row-index="${index}"] [col-id="name"]`

test.for(['grid', 'uncounted', 'cursor'])(
  'scrolls to the end of /cities/%s, sorts, filters, and shows markup as text',
  async (route, { page }) => {
    await open(page, code.replace('/cities/grid', `/cities/${route}`))
    await texts(page, nameAt(0)).toEqual([MARKUP])
    for (const index of [100, 200, 249]) {
      await page.evaluate((at) => grid.ensureIndexVisible(at), index)
      await texts(page, nameAt(index)).toEqual([`Town ${index + 101}`])
    }
    expect(await page.evaluate(() => [grid.getDisplayedRowCount(), grid.isLastRowIndexKnown()])).toEqual([250, true])

    await page.getByText('Population').click()
    await page.getByText('Population').click()
    await texts(page, nameAt(0)).toEqual(['Town 350'])
    await page.getByLabel('Name Filter Input').fill('TOWN 20')
    await texts(page, nameAt(0)).toEqual(['Town 209'])
    expect(await page.evaluate(() => grid.getDisplayedRowCount())).toBe(10)
  },
)

test('turns pages, shows a refusal, and goes on after it', async ({ page }) => {
  await open(page, code.replace('rowModelType', 'pagination: true, rowModelType'))
  await texts(page, nameAt(0)).toEqual([MARKUP])
  await page.getByLabel('Last Page').click()
  await texts(page, nameAt(200)).toEqual(['Town 301'])
  await page.getByLabel('Name Filter Input').fill('x'.repeat(5000))
  await texts(page, '#problem').toEqual([expect.stringContaining('characters')])
  await page.getByLabel('Name Filter Input').fill('town 222')
  await texts(page, nameAt(0)).toEqual(['Town 222'])
  await texts(page, '#problem').toEqual([''])
})

const one = (values) => fc.constantFrom(...values)
const BLANKS = ['blank', 'notBlank']
const TEXT = ['contains', 'notContains', 'equals', 'notEqual', 'startsWith', 'endsWith', ...BLANKS]
const SCALAR = ['equals', 'notEqual', 'lessThan', 'lessThanOrEqual', 'greaterThan', 'greaterThanOrEqual', 'inRange']
const PRESETS = ['today', 'yesterday', 'tomorrow', 'yearToDate', 'last7Days', 'last30Days', 'last90Days']
  .concat(['last6Months', 'last12Months', 'last24Months'])
  .concat(['last', 'this', 'next'].flatMap((which) => ['Week', 'Month', 'Quarter', 'Year'].map((unit) => which + unit)))

const text = (values, types = TEXT) => fc.record({ filterType: one(['text']), type: one(types), filter: one(values) })
const scalar = (filterType, [from, to], rising) =>
  fc
    .tuple(one([...SCALAR, ...BLANKS]), fc.subarray(rising, { minLength: 2, maxLength: 2 }))
    .map(([type, [low, high]]) => ({ filterType, type, [from]: low, [to]: high }))
const number = scalar('number', ['filter', 'filterTo'], [-3, 0, 1.5, 5, 15, 99])
const date = (values) => scalar('date', ['dateFrom', 'dateTo'], values)
const words = text([...CELLS.name.filter((name) => name.trim()), 'É', 'O ', '%', '_', '\\'])

const CONDITIONS = {
  name: words,
  'shop.name': words,
  state: text(['PAID', 'o', 'id', 'lost']),
  opens: text(['09:30:00', '15:00:00']),
  active: text(['TRU', 'e', 'se', 'x'], ['contains', 'notContains', 'startsWith', 'endsWith', ...BLANKS]),
  tags: text(['GIF', 'e', 'x'], ['contains', 'notContains']),
  stock: number,
  weight: number,
  due: date([...CELLS.due, '2024-03-02']),
  seen: date([...CELLS.seen, '2024-03-02 00:00:00']),
}

const filterOf = ([name, condition]) =>
  fc
    .tuple(one([undefined, 'AND', 'OR']), condition, condition)
    .map(([operator, a, b]) => [name, operator ? { filterType: a.filterType, operator, conditions: [a, b] } : a])

const request = fc.record({
  filterModel: fc
    .array(fc.oneof(...Object.entries(CONDITIONS).map(filterOf)), { minLength: 1, maxLength: 2 })
    .map(Object.fromEntries),
  sortModel: fc
    .record({ colId: one(['stock', 'weight', 'due', 'seen']), sort: one(['asc', 'desc']) })
    .map((key) => [key, { colId: 'id', sort: 'asc' }]),
})

const LOAD_LIBRARY = "window.library = import('ag-grid-community')"

/** Runs in the browser: the ids that a grid which holds every row shows for each request. */
async function showByItself({ rows, requests, dateOptions }) {
  const { AllCommunityModule, createGrid } = await window.library
  const local = (text) => text && new Date(text.length > 10 ? text : `${text} 00:00`)
  const columns = (filter, fields, more) => fields.map((field) => ({ field, filter, cellDataType: false, ...more }))
  const options = {
    rowData: rows.map((row) => ({ ...row, due: local(row.due), seen: local(row.seen) })),
    columnDefs: [
      ...columns('agTextColumnFilter', ['name', 'shop.name', 'state', 'opens', 'active', 'tags']),
      ...columns('agNumberColumnFilter', ['id', 'stock', 'weight']),
      ...columns('agDateColumnFilter', ['due'], { filterParams: { filterOptions: dateOptions } }),
      ...columns('agDateColumnFilter', ['seen'], {
        cellDataType: 'dateTime',
        filterParams: { filterOptions: dateOptions },
      }),
    ],
  }
  const grid = createGrid(document.createElement('div'), options, { modules: [AllCommunityModule] })
  return requests.map(({ filterModel, sortModel = [] }) => {
    grid.setFilterModel(filterModel)
    grid.applyColumnState({
      state: sortModel.map((key, sortIndex) => ({ ...key, sortIndex })),
      defaultState: { sort: null },
    })
    const ids = []
    grid.forEachNodeAfterFilterAndSort((node) => ids.push(node.data.id))
    return ids
  })
}

const requests = fc.sample(request, { seed: 13, numRuns: 250 })
let shown

await onEachDatabase(createStock, (db) => {
  test('the server gives the rows that the grid finds by itself', async ({ page }) => {
    shown ??= await open(page, LOAD_LIBRARY).then(() =>
      page.evaluate(showByItself, { rows, requests, dateOptions: [...SCALAR, ...BLANKS] }),
    )
    const list = stockList(db, agGrid())
    for (const [i, params] of requests.entries()) {
      const { rowData } = await paginate(db('stock'), params, { list })
      expect(
        rowData.map(({ id }) => id),
        JSON.stringify(params),
      ).toEqual(shown[i])
    }
  })
})

test('each named date range has the days that the grid gives it', async ({ page, onTestFinished }) => {
  const now = Date.parse('2024-03-13T12:00:00Z')
  await page.clock.setFixedTime(now)
  vi.setSystemTime(now)
  onTestFinished(() => vi.useRealTimers())
  const days = range(-800, 700).map((n) => ({ id: n, due: new Date(now + n * 86_400_000).toISOString().slice(0, 10) }))
  const requests = PRESETS.map((type) => ({ filterModel: { due: { filterType: 'date', type } } }))
  await open(page, LOAD_LIBRARY)
  const found = await page.evaluate(showByItself, { rows: days, requests, dateOptions: PRESETS })
  const { timeZone, weekStart } = await page.evaluate(() => ({
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    weekStart: new Intl.Locale(navigator.language).getWeekInfo().firstDay % 7,
  }))
  const list = defineList({ fields: { id: 'integer', due: 'date' }, timeZone, protocol: agGrid({ weekStart }) })
  for (const [i, params] of requests.entries()) {
    const { rowData } = await paginate(fromArray(days), params, { list })
    expect(
      rowData.map(({ id }) => id),
      PRESETS[i],
    ).toEqual(found[i])
  }
})
