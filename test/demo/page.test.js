import { expect } from 'vitest'
import { test, texts } from '../support/pages.js'
import { launch } from '../support/servers.js'

const origin = await launch('demo/start.js')
const FIRST_CITY = '#cities tbody td >> nth=0'

async function fillCondition(row, column, condition, value) {
  await row.locator('.dtsb-data').selectOption({ label: column })
  await row.locator('.dtsb-condition').selectOption(condition)
  // The widget forgets a value that it has not yet sent when it redraws.
  const sent = row.page().waitForResponse((response) => response.url().includes(`value1%5D=${value}`))
  await row.locator('input.dtsb-value').pressSequentially(value)
  await sent
}

async function openConsole(page) {
  await page.goto(origin)
  await texts(page, '#reply').toEqual([expect.stringContaining('rowData')])
}

test('a country, picked by keyboard, filters the table', async ({ page }) => {
  await page.goto(origin)
  await page.click('header a:has-text("DataTables")')
  await texts(page, FIRST_CITY).toEqual(['Shanghai'])
  await page.focus('.select2-selection')
  await page.keyboard.press('Enter')
  await page.keyboard.type('icel')
  await texts(page, '.select2-results__option').toEqual(['Iceland'])
  await page.keyboard.press('Enter')
  await texts(page, FIRST_CITY).toEqual(['Reykjavík'])
})

test('the city picker puts the best match first, within the picked country', async ({ page }) => {
  async function pick(id, typed, first) {
    await page.click(`#${id} + .select2`)
    await page.keyboard.type(typed)
    await texts(page, '.select2-results__option >> nth=0').toEqual([first])
    await page.keyboard.press('Enter')
  }
  await page.goto(`${origin}/datatables/`)
  await pick('city', 'york', 'York, GB')
  await texts(page, '#cities tbody td:first-child').toEqual(['York'])
  await pick('country', 'united states', 'United States')
  await texts(page, FIRST_CITY).toEqual(['New York City'])
  await pick('city', 'york', 'York, US')
})

test('the table ranks a search until a column is clicked, and says which order it has', async ({ page }) => {
  async function expectOrder(order, first) {
    await texts(page, '#order').toEqual([order])
    await texts(page, FIRST_CITY).toEqual([first])
  }
  const clickPopulation = () => page.click('#cities th:has-text("Population")')
  await page.goto(`${origin}/datatables/`)
  await expectOrder('Largest first', 'Shanghai')
  await page.fill('.dt-search input', 'york')
  await expectOrder('Best match first', 'York')
  await clickPopulation()
  await clickPopulation()
  await expectOrder('Sorted by Population', 'New York City')
  await clickPopulation()
  await expectOrder('Best match first', 'York')
})

test('SearchBuilder builds a nested condition', async ({ page }) => {
  await page.goto(`${origin}/datatables/`)
  const rows = page.locator('.dtsb-criteria')
  await page.click('.dtsb-add')
  await fillCondition(rows.nth(0), 'Population', '>', '5000000')
  await page.click('.dtsb-add')
  await rows.nth(1).locator('.dtsb-right').click()
  await fillCondition(rows.nth(1), 'City', 'starts', 'lond')
  await page.click('.dtsb-group .dtsb-group .dtsb-add')
  await page.click('.dtsb-group .dtsb-group .dtsb-logic')
  await fillCondition(rows.nth(2), 'City', 'ends', 'paulo')
  await texts(page, '#cities tbody td:first-child').toEqual(['São Paulo', 'London'])
})

test('the table shows a refusal', async ({ page }) => {
  await page.goto(`${origin}/datatables/`)
  await page.click('.dtsb-add')
  await fillCondition(page.locator('.dtsb-criteria'), 'Population', '>', '1.5')
  await texts(page, '#table-error').toEqual(['"population" takes an integer, not "1.5".'])
})

test('every example of the console answers, and all but the typo show their SQL', async ({ page }) => {
  await openConsole(page)
  for (const example of await page.locator('#examples button').all()) {
    await page.evaluate(() => document.querySelector('#outcome').replaceChildren())
    await example.click()
    const typo = (await example.textContent()) === 'A typo'
    await page.waitForSelector('#outcome:not(:empty)')
    expect(await page.textContent('#status')).toMatch(typo ? /^400/ : /^200 OK in [\d.]+ ms/)
    expect(await page.textContent(typo ? '#reply' : '#sql')).toMatch(typo ? /Did you mean/ : /select/)
  }
})

test('the console follows links, and cursors on and back', async ({ page }) => {
  await openConsole(page)
  await page.click('#examples button:has-text("Largest cities") >> nth=0')
  await page.click('#links button:has-text("next")')
  await texts(page, '#reply').toEqual([expect.stringContaining('"page": 1')])

  await page.click('#examples button:has-text("Cursors")')
  await texts(page, '#reply').toEqual([expect.stringContaining('"prev_cursor": null')])
  await page.click('#links button:has-text("next")')
  await texts(page, '#reply').toEqual([expect.stringContaining('"first": false')])
  await page.click('#links button:has-text("prev")')
  await texts(page, '#reply').toEqual([expect.stringContaining('Shanghai')])
})

test('nothing overflows a phone, and nothing comes from another host', async ({ page }) => {
  const hosts = new Set()
  page.on('request', (request) => hosts.add(new URL(request.url()).origin))
  await page.setViewportSize({ width: 360, height: 740 })
  await openConsole(page)
  await page.click('#facets summary')
  await page.check('[value=Europe]')
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360)
  await page.goto(`${origin}/datatables/`)
  await page.click('.dtsb-add')
  await fillCondition(page.locator('.dtsb-criteria'), 'Population', '>', '5')
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360)
  expect([...hosts]).toEqual([origin])
})

test('the API can be browsed and tried', async ({ page }) => {
  await page.goto(`${origin}/docs/`)
  await page.click('.opblock-summary:has-text("Countries, by page number")')
  await page.click('button.execute')
  await texts(page, '.live-responses-table .response .response-col_status').toEqual(['200'])
})
