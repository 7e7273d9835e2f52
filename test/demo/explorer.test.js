import { readFile } from 'node:fs/promises'
import { parse } from 'csv-parse/sync'
import { expect } from 'vitest'
import { test, texts } from '../support/pages.js'
import { getJson, launch } from '../support/servers.js'

const origin = await launch('demo/start.js')

const RANKED = '#best-first[aria-pressed="true"]:visible'
const SORTED = '[aria-sort$="scending"] .ag-header-cell-text'

const nameAt = (page, row) => texts(page, `[row-index="${row}"] [col-id="name"]`)
const summaryOf = (page) => texts(page, '#summary')
const containing = (text) => [expect.stringContaining(text)]
const countOf = (page, value) => texts(page, `label:has([value="${value}"]) small`)

test('typing finds a place without its accents, and the console shows the SQL', async ({ page }) => {
  await page.goto(origin)
  await summaryOf(page).toEqual(['135,233 places in 246 countries, home to 3.1 billion people'])
  await page.getByRole('searchbox', { name: 'Search the world’s places' }).pressSequentially('sao paulo')
  await nameAt(page, 0).toEqual(['São Paulo'])
  await countOf(page, '1000000-').toEqual(['1'])
  await page.click('#log button:has-text("GET"):has-text("sao+paulo"):has-text(" ms")')
  await texts(page, '#sql').toEqual([expect.stringMatching(/^-- [\d.]+ ms.*city_words.*group by/s)])
})

test('the best match is first in the grid and the download, until a column is clicked', async ({ page }) => {
  async function expectFirst(name) {
    await nameAt(page, 0).toEqual([name])
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')])
    expect(parse(await readFile(await download.path()), { bom: true, columns: true })[0].name).toBe(name)
  }
  await page.goto(origin)
  await texts(page, SORTED).toEqual(['Population'])
  await texts(page, '#best-first:visible').toEqual([])
  await page.fill('#search', 'york')
  await expectFirst('York')
  await texts(page, RANKED).toEqual(['Best match first'])
  await texts(page, SORTED).toEqual([])

  await page.click('.ag-header-cell[col-id="population"]')
  await expectFirst('New York City')
  await texts(page, RANKED).toEqual([])
  await texts(page, SORTED).toEqual(['Population'])

  await page.click('#best-first')
  await expectFirst('York')
  await texts(page, SORTED).toEqual([])
})

test('a slow reply never overwrites a newer one', async ({ page }) => {
  const held = []
  await page.route(/places.*search=paris/, (route) => held.push(route))
  await page.goto(`${origin}/?search=paris`)
  await expect.poll(() => held.length, { timeout: 20_000 }).toBe(2)
  await page.fill('#search', 'reykjavik')
  await nameAt(page, 0).toEqual(['Reykjavík'])
  await Promise.all(held.map((route) => route.continue()))
  await texts(page, '#log button:has-text("paris") b').toEqual(['cancelled', 'cancelled'])
  await summaryOf(page).toEqual(containing('1 place in 1 country'))
  await nameAt(page, 0).toEqual(['Reykjavík'])
})

test('the search, facets and sort survive a reload, and back and forward retrace them', async ({ page }) => {
  await page.goto(origin)
  await page.fill('#search', 'lond')
  await page.waitForURL(/search=lond$/)
  await page.fill('#search', 'london')
  await page.waitForURL(/search=london$/)
  await page.check('[value="Canada"]')
  await summaryOf(page).toEqual(containing('in 1 country'))
  await page.click('.ag-header-cell[col-id="name"]')
  await page.waitForURL(`${origin}/?search=london&country=Canada&sort=name`)

  await page.reload()
  await texts(page, '[row-index="0"] [col-id="country"]').toEqual(['Canada'])
  await texts(page, '[aria-sort="ascending"] .ag-header-cell-text').toEqual(['Place'])
  await texts(page, 'label:has(:checked) span').toEqual(['Canada'])
  expect(await page.inputValue('#search')).toBe('london')

  await page.goBack()
  await texts(page, RANKED).toEqual(['Best match first'])
  await texts(page, SORTED).toEqual([])
  await page.goBack()
  await texts(page, 'label:has(:checked)').toEqual([])
  await page.goBack()
  await nameAt(page, 0).toEqual(['Shanghai'])
  expect(await page.inputValue('#search')).toBe('')
  await page.goForward()
  await nameAt(page, 0).toEqual(['London'])
})

test('the keyboard ticks facets, sorts, reaches the last row and leaves the grid', async ({ page }) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key)
  }
  await page.goto(origin)
  await countOf(page, 'Europe').toEqual(['67,129'])
  await page.focus('#search')
  await press('Tab', 'Space')
  await summaryOf(page).toEqual(containing('67,129 places'))
  await press('Tab', 'Space')
  await summaryOf(page).toEqual(containing('103,262 places'))

  await page.focus('#download')
  await press('Tab', 'Enter')
  await page.waitForURL(/sort=name/)
  const edge = async (sort) => (await getJson(`${origin}/places?region=Europe&region=Americas&sort=${sort}`)).items[0]
  await nameAt(page, 0).toEqual([(await edge('name')).name])
  await press('ArrowDown', 'End')
  await nameAt(page, 103_261).toEqual([(await edge('-name')).name])
  await press('Tab')
  await page.waitForSelector('#log button:focus')
  await press('Shift+Tab')
  await page.waitForSelector('.ag-header-cell:focus')
})

test('the download holds what the grid shows, in its order', async ({ page }) => {
  await page.goto(`${origin}/?country=Iceland&population=10000-100000&sort=-name`)
  await summaryOf(page).toEqual(containing('in 1 country'))
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')])
  const rows = parse(await readFile(await download.path()), { bom: true, columns: true })
  expect(rows.length).toBeGreaterThan(2)
  await summaryOf(page).toEqual(containing(`${rows.length} places`))
  for (const [index, { name }] of rows.entries()) await nameAt(page, index).toEqual([name])
})

test('an empty result says so, shows markup as text, and can be undone', async ({ page }) => {
  const markup = '<img src=x onerror=alert(1)>'
  await page.goto(`${origin}/?${new URLSearchParams({ search: markup, country: markup })}`)
  await summaryOf(page).toEqual(['No places match.'])
  await texts(page, 'label:has(:checked) span').toEqual([markup])
  expect(await page.locator('main img').count()).toBe(0)
  await page.click('#reset')
  await nameAt(page, 0).toEqual(['Shanghai'])
})

test('a refusal is shown until the request is mended', async ({ page }) => {
  const words = [...'abcdefghijklmnopqrstu']
  await page.goto(`${origin}/?search=${words.join('+')}`)
  await texts(page, '#problem').toEqual(containing('20'))
  await page.fill('#search', words.slice(1).join(' '))
  await summaryOf(page).toEqual(['No places match.'])
  await texts(page, '#problem').toEqual([''])
})
