import { readFile } from 'node:fs/promises'
import { parse } from 'csv-parse/sync'
import { expect } from 'vitest'
import { test, texts } from '../support/pages.js'
import { getJson, launch } from '../support/servers.js'

const origin = await launch('demo/start.js')

const namesOf = (page) => texts(page, '#report a:visible')
const containing = (text) => [expect.stringContaining(text)]
const NORDIC = 'country=Iceland&country=Norway&country=Sweden'

test('the report shows each region’s figures, with bars in proportion', async ({ page }) => {
  const { items } = await getJson(`${origin}/places?group=region&summary=people&sort=-people`)
  await page.goto(`${origin}/?sort=name`)
  await page.getByRole('button', { name: 'By region' }).click()
  await page.waitForURL(`${origin}/?group=region`)
  await texts(page, '#report tbody tr > *').toEqual(
    items.flatMap(({ region, count, people }) => [region, count.toLocaleString('en'), people.toLocaleString('en')]),
  )
  const shares = await page.$$eval('#report tbody tr', (rows) =>
    rows.map((row) => row.style.getPropertyValue('--share')),
  )
  expect(shares.map(parseFloat)).toEqual(items.map(({ people }) => expect.closeTo((100 * people) / items[0].people)))
  expect(await page.isVisible('#grid')).toBe(false)
})

test('the report obeys the search and facets, survives a reload, and opens a group’s places', async ({ page }) => {
  await page.goto(`${origin}/?group=region,country&search=london&population=10000-`)
  await page.check('input[value="Americas"]')
  await namesOf(page).toEqual(['Canada', 'United States'])
  await page.click('#report button[name=count]')
  await page.waitForURL(/sort=-count/)
  await page.reload()
  await namesOf(page).toEqual(['United States', 'Canada'])

  await page.click('#report tr:has-text("Canada") .people')
  await page.waitForURL(`${origin}/?search=london&population=10000-&region=Americas&country=Canada`)
  await texts(page, '[row-index="0"] [col-id="name"]').toEqual(['London'])
  await texts(page, '[row-index="0"] [col-id="country"]').toEqual(['Canada'])
  await page.goBack()
  await namesOf(page).toEqual(['United States', 'Canada'])
  await texts(page, '#report [aria-sort="descending"]').toEqual(['Places'])
})

test('the keyboard sorts the report, leaves it, and opens a group', async ({ page }) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key)
  }
  await page.goto(`${origin}/?group=region,country&${NORDIC}`)
  await namesOf(page).toEqual(['Sweden', 'Norway', 'Iceland'])
  await page.focus('#download')
  await press('Tab', 'Tab', 'Enter')
  await namesOf(page).toEqual(['Iceland', 'Norway', 'Sweden'])
  await press('Enter')
  await namesOf(page).toEqual(['Sweden', 'Norway', 'Iceland'])
  await press('Tab', 'Tab', 'Tab', 'End', 'ArrowUp', 'Tab')
  await page.waitForSelector('#log button:focus')
  await press('Shift+Tab', 'Enter')
  await texts(page, '[row-index="0"] [col-id="name"]').toEqual(['Oslo'])
  await texts(page, '#views :focus').toEqual(['Places'])
})

test('the download holds the report’s groups, in its order', async ({ page }) => {
  await page.goto(`${origin}/?group=region,country&${NORDIC}&sort=country`)
  await namesOf(page).toEqual(['Iceland', 'Norway', 'Sweden'])
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')])
  const rows = parse(await readFile(await download.path()), { bom: true, from: 2 })
  const shown = await page.locator('#report tbody tr > *').allTextContents()
  expect(rows.flat()).toEqual(shown.map((text) => text.replaceAll(',', '')))
})

test('an empty report says so, and a refusal takes the place of the table', async ({ page }) => {
  await page.goto(`${origin}/?group=region&${NORDIC}`)
  await namesOf(page).toEqual(['Europe'])
  await page.fill('#search', [...'abcdefghijklmnopqrstu'].join(' '))
  await texts(page, '#problem').toEqual(containing('20'))
  await namesOf(page).toEqual([])
  await page.fill('#search', 'qqqq')
  await texts(page, '#report p:visible').toEqual(containing('Nothing here'))
  await texts(page, '#problem').toEqual([''])
})

test('markup in the URL or in a group’s name stays text', async ({ page }) => {
  const markup = '<img src=x onerror=alert(1)>'
  await page.goto(`${origin}/?${new URLSearchParams({ group: markup })}`)
  await texts(page, '#problem').toEqual(containing(markup))
  const json = { group: ['region', 'country'], items: [{ region: markup, country: markup, count: 1, people: 1 }] }
  await page.route(/\/places\?.*group=/, (route) => route.fulfill({ json }))
  await page.getByRole('button', { name: 'By country' }).click()
  await texts(page, '#report tbody tr > *').toEqual([markup, markup, '1', '1'])
  expect(await page.locator('main img').count()).toBe(0)
})

test('every country and column fits a phone', async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 })
  await page.goto(`${origin}/?group=region,country`)
  await namesOf(page).toHaveLength(246)
  expect(await page.$$eval('html, #report', (all) => all.map((one) => one.scrollWidth - one.clientWidth))).toEqual([
    0, 0,
  ])
})
