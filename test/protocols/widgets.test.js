// The real widgets in a real browser, set up by the samples in the docs.
import express from 'express'
import { dataTables, defineList, select2 } from 'pagewright'
import { listRoute } from 'pagewright/express'
import { describe, expect } from 'vitest'
import { createTable, openDatabase } from '../support/databases.js'
import { sample } from '../support/docs.js'
import { range } from '../support/numbers.js'
import { test, texts } from '../support/pages.js'
import { serve } from '../support/servers.js'

const HOSTILE = '<img src=x onerror=alert(1)>'

const db = await openDatabase('sqlite')
const fields = { id: 'integer', name: 'string', population: 'integer' }
await createTable(
  db,
  'city',
  fields,
  range(1, 70).map((id) => [id, id === 1 ? HOSTILE : `Town ${id + 100}`, id * 1000]),
)
const cities = defineList({ fields, search: ['name'] })
const city = () => db('city')

const origin = await serve(
  express()
    .all('/cities', listRoute(cities, city))
    .all('/cities/table', listRoute(cities.with({ protocol: dataTables() }), city))
    .all('/cities/select', listRoute(cities.with({ protocol: select2({ text: 'name' }) }), city))
    .get('/', (_, res) =>
      res.send(
        '<link rel="icon" href="data:,"><table id="cities"></table><select id="city" style="width:20em"></select>',
      ),
    ),
)

const NAMES = '#cities tbody td:first-child'

async function open(page, scripts, code) {
  await page.goto(origin)
  await page.addStyleTag({ path: 'node_modules/select2/dist/css/select2.css' })
  for (const script of ['jquery/dist/jquery.js', ...scripts])
    await page.addScriptTag({ path: `node_modules/${script}` })
  await page.addScriptTag({ content: code, type: 'module' })
}

const native = sample('docs/datatables.md', "ajax: '/cities/table'")
const sentAs = (ajax) => native.replace("'/cities/table'", JSON.stringify({ url: '/cities/table', ...ajax }))

describe.each([
  ['DataTables 2', 'datatables2/js/dataTables.js'],
  ['DataTables 3', 'datatables.net/js/dataTables.js'],
])('%s', (_, script) => {
  test.for([
    ['GET', native],
    ['form POST', sentAs({ type: 'POST' })],
    ['JSON POST', sentAs({ type: 'POST', submitAs: 'json' })],
    ['the page protocol', sample('docs/datatables.md', 'dataSrc')],
  ])('pages, sorts and searches by %s, and shows markup as text', async ([, code], { page }) => {
    await open(page, [script], code)
    await texts(page, NAMES).toEqual([HOSTILE, ...range(102, 110).map((n) => `Town ${n}`)])
    await page.click('.dt-paging-button.next')
    await texts(page, '.dt-info').toEqual(['Showing 11 to 20 of 70 entries'])
    for (const direction of ['asc', 'desc']) {
      await page.click('th:has-text("Population")')
      await page.waitForSelector(`th.dt-ordering-${direction}:has-text("Population")`)
    }
    await texts(page, `${NAMES} >> nth=0`).toEqual(['Town 170'])
    await page.fill('.dt-search input', '12 town')
    await texts(page, NAMES).toEqual(
      range(120, 129)
        .reverse()
        .map((n) => `Town ${n}`),
    )
  })

  test('a refusal is shown, with its markup as text', async ({ page }) => {
    const show =
      "DataTable.ext.errMode = (s, n, message) => document.body.insertAdjacentHTML('beforeend', '<p>' + message + '</p>');"
    await open(page, [script], show + native.replace("data: 'name'", `data: 'name', name: '${HOSTILE}'`))
    await texts(page, 'body > p').toEqual([expect.stringContaining(`Cannot sort by "${HOSTILE}"`)])
  })
})

test('ColumnControl filters by text, by number and by a list', async ({ page }) => {
  const controls = native
    .replace("title: 'City'", "title: 'City', columnControl: ['searchText']")
    .replace(
      "title: 'Population'",
      "title: 'Population', columnControl: ['searchNumber', { extend: 'searchList', options: [23000, 24000, 60000] }]",
    )
  await open(
    page,
    ['datatables.net/js/dataTables.js', 'datatables.net-columncontrol/js/dataTables.columnControl.js'],
    controls,
  )
  await page.fill('.dtcc-searchText input', 'n 12')
  await page.selectOption('.dtcc-searchNumber select', 'greaterOrEqual')
  await page.fill('.dtcc-searchNumber input', '24000')
  await texts(page, NAMES).toEqual(range(124, 129).map((n) => `Town ${n}`))
  for (const option of [23000, 24000, 60000]) await page.click(`.dtcc-list button:has-text("${option}")`)
  await texts(page, NAMES).toEqual(['Town 124'])
})

describe('Select2', () => {
  const OPTIONS = '.select2-results__option:not(.select2-results__option--load-more)'
  const scripts = ['select2/dist/js/select2.js']

  test.for([
    ['its own protocol', sample('docs/select2.md', "url: '/cities/select' }")],
    ['the page protocol', sample('docs/select2.md', 'processResults')],
  ])('scrolls to a second page and searches by %s, and shows markup as text', async ([, code], { page }) => {
    await open(page, scripts, code)
    await page.click('.select2-selection')
    await texts(page, OPTIONS).toEqual([HOSTILE, ...range(102, 130).map((n) => `Town ${n}`)])
    await page.locator('.select2-results__option--load-more').scrollIntoViewIfNeeded()
    await texts(page, OPTIONS).toHaveLength(60)
    await page.locator('.select2-search__field').fill('169')
    await texts(page, OPTIONS).toEqual(['Town 169'])
    await page.keyboard.press('Enter')
    expect(await page.inputValue('#city')).toBe('69')
  })

  test('shows a preselected option', async ({ page }) => {
    await open(
      page,
      scripts,
      `${sample('docs/select2.md', "url: '/cities/select' }")};${sample('docs/select2.md', 'ids=')}`,
    )
    await texts(page, '.select2-selection__rendered').toEqual(['Town 142'])
  })

  test('depends on another input through filters', async ({ page }) => {
    await open(page, scripts, `const smallest = { value: 69000 };${sample('docs/select2.md', 'filters:')}`)
    await page.click('.select2-selection')
    await texts(page, OPTIONS).toEqual(['Town 169', 'Town 170'])
  })
})
