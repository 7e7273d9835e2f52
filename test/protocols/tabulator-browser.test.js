// The real table in a real browser, set up by the sample in the docs.
import express from 'express'
import fc from 'fast-check'
import { paginate, tabulator } from 'pagewright'
import { listRoute } from 'pagewright/express'
import { expect } from 'vitest'
import { onEachDatabase } from '../support/databases.js'
import { sample } from '../support/docs.js'
import { CELLS, createStock, rows, stockList } from '../support/grid-rows.js'
import { cities, city, MARKUP, serveGridSite } from '../support/grid-site.js'
import { test, texts } from '../support/pages.js'

const counted = cities.with({ protocol: tabulator() })
const open = await serveGridSite(
  express()
    .all('/cities/grid', listRoute(counted, city))
    .all('/cities/uncounted', listRoute(counted.with({ count: 'none' }), city)),
)

const code = `${sample('docs/grids.md', 'new Tabulator(')}; window.table = table`
const FIRST = '.tabulator-row:first-child [tabulator-field="name"]'
const filterBox = (page, field) => page.locator(`[tabulator-field="${field}"] input`)

test.for([
  ['JSON', code],
  ['GET', code.replace(/ajax(Config|ContentType).*/g, '')],
])('pages, sorts and filters by %s, and shows markup as text', async ([, script], { page }) => {
  await open(page, script)
  await texts(page, FIRST).toEqual([MARKUP])
  await page.getByLabel('Last Page').click()
  await texts(page, FIRST).toEqual(['Town 341'])
  await filterBox(page, 'name').pressSequentially('TOWN 20')
  await texts(page, FIRST).toEqual(['Town 200'])
  await page.getByText('Population').click()
  await page.getByText('Population').click()
  await texts(page, FIRST).toEqual(['Town 209'])
})

test('scrolls to the end of a list that does not count', async ({ page }) => {
  const scrolling = code.replace('pagination: true', "height: 400, progressiveLoad: 'scroll'")
  await open(page, scrolling.replace('/cities/grid', '/cities/uncounted').replace('Size: 20', 'Size: 100'))
  await texts(page, FIRST).toEqual([MARKUP])
  const scrollDown = () => {
    document.querySelector('.tabulator-tableholder').scrollBy(0, 2000)
    return table.getDataCount()
  }
  await expect.poll(() => page.evaluate(scrollDown), { timeout: 20_000 }).toBe(250)
  expect(await page.evaluate(() => table.getPageMax())).toBe(3)
})

test('shows a refusal', async ({ page }) => {
  // Tabulator logs each failed load.
  page.removeAllListeners('console')
  await open(page, code)
  await texts(page, FIRST).toEqual([MARKUP])
  await filterBox(page, 'population').pressSequentially('many')
  await texts(page, '#problem').toEqual([expect.stringMatching(/"population" takes .*"many"/)])
})

const one = (values) => fc.constantFrom(...values)
const on = (fields, types, value) => fc.record({ field: one(fields), type: one(types), value })
const WORDS = [...CELLS.name, 'É', 'o ', '%', '_', '\\', 'new ÉV', 'PAID', 'paid', '5', 'tru']
const SCALARS = ['name', 'state', 'stock', 'weight', 'active', 'due', 'seen', 'opens']

const filter = fc.oneof(
  on(['name', 'state'], ['=', '!='], one([...WORDS, null])),
  on(['name', 'state', 'stock', 'active', 'due', 'opens'], ['like', 'starts', 'ends', 'keywords'], one(WORDS)),
  on(['shop.name'], ['=', '!=', 'like', 'keywords'], one(['Oslo', 'oslo', ''])),
  on(['tags'], ['like', 'keywords'], one(['GIF', 'ale new', 'x'])),
  ...SCALARS.map((field) => on([field], ['=', '!='], one([...CELLS[field], null]))),
  ...SCALARS.map((field) => on([field], ['in'], fc.subarray([...CELLS[field], null]))),
  ...['due', 'seen', 'opens'].map((field) => on([field], ['<', '<=', '>', '>='], one(CELLS[field]))),
  on(['stock'], ['=', '!='], one([1.5, '5'])),
  // Each bound leaves out 0, which Tabulator takes NULL for.
  on(['stock', 'weight'], ['>', '>='], one([1.5, '5', 15])),
  on(['stock', 'weight'], ['<', '<='], one([-0.5, '-3'])),
  on(['name'], ['smart', 'smarter'], one(['', ' os ', '=Oslo', 'slo new', 'vry OR slo AND new', '50 OR _'])),
  on(['stock'], ['smart', 'smarter'], one(['.', '!', '>=5', '> 1', '=15', '>x', '5'])),
  on(['stock'], ['smarter'], one(['>1 AND <=15', '! OR >5'])),
)

const request = fc.record({
  filter: fc.array(fc.oneof(filter, filter, fc.array(filter, { minLength: 1, maxLength: 3 })), {
    minLength: 1,
    maxLength: 2,
  }),
  sort: fc
    .record({ field: one(['stock', 'weight', 'due', 'seen']), dir: one(['asc', 'desc']) })
    .map((main) => [{ field: 'id', dir: 'asc' }, main]),
})

const LOAD_LIBRARY = "window.library = import('tabulator-tables')"

/** Runs in the browser: the ids that a table which holds every row shows for each request. */
async function showByItself({ rows, requests }) {
  const { TabulatorFull } = await window.library
  const columns = (sorter, fields) => fields.map((field) => ({ field, sorter }))
  const table = new TabulatorFull('#cities', {
    data: rows,
    pagination: true,
    paginationSize: 1,
    columns: [...columns('number', ['id', 'stock', 'weight']), ...columns('string', ['due', 'seen', 'shop.name'])],
  })
  await new Promise((resolve) => table.on('tableBuilt', resolve))
  return requests.map(({ filter, sort }) => {
    table.setFilter(filter)
    table.setSort(sort.map(({ field, dir }) => ({ column: field, dir })))
    return table.getData('active').map(({ id }) => id)
  })
}

const requests = fc.sample(request, { seed: 13, numRuns: 300 })
let shown

await onEachDatabase(createStock, (db) => {
  test('the server gives the rows that the table finds by itself', async ({ page }) => {
    shown ??= await open(page, LOAD_LIBRARY).then(() => page.evaluate(showByItself, { rows, requests }))
    const list = stockList(db, tabulator())
    for (const [i, params] of requests.entries()) {
      const { data } = await paginate(db('stock'), { ...params, size: true }, { list })
      expect(
        data.map(({ id }) => id),
        JSON.stringify(params),
      ).toEqual(shown[i])
    }
  })
})
