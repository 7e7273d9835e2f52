// The manual's sample, in a real browser.
import { muiDataGrid } from 'pagewright'
import { expect } from 'vitest'
import { bundleComponent } from '../support/bundle.js'
import { sample } from '../support/docs.js'
import { test, texts } from '../support/pages.js'
import { MARKUP, PAGINGS, serveCities } from '../support/react-grids.js'

const script = await bundleComponent(sample('docs/grids.md', 'muiDataSource('))
const origins = new Map()
for (const [kind, options] of PAGINGS)
  origins.set(kind, await serveCities(script, '/cities/grid', { protocol: muiDataGrid(), ...options }))

const NAMES = '[role=gridcell][data-field=name]'
const nameAt = (index) => `[data-rowindex="${index}"] ${NAMES}`

test.for(PAGINGS)('scrolls and pages to the end of %s, and shows markup as text', async ([kind], { page }) => {
  await page.goto(origins.get(kind))
  await texts(page, nameAt(0)).toEqual([MARKUP])
  await page.locator('.MuiDataGrid-virtualScroller').evaluate((scroller) => scroller.scrollTo(0, 10_000))
  await texts(page, NAMES).toContain('Town 100')
  await page.getByLabel('Go to next page').click()
  await texts(page, NAMES).toContain('Town 101')
  await texts(page, '.MuiTablePagination-displayedRows').toEqual(['101–130 of 130'])
  expect(await page.getByLabel('Go to next page').isDisabled()).toBe(true)
})

test('sorts, filters, searches and shows a refusal', async ({ page }) => {
  await page.goto(origins.get('a counted list'))
  await texts(page, nameAt(1)).toEqual(['Town 2'])
  await page.getByText('name', { exact: true }).click()
  await texts(page, nameAt(1)).toEqual(['Town 10'])

  await page.getByRole('button', { name: 'Filters' }).click()
  await page.getByPlaceholder('Filter value').fill(' TOWN 12 ')
  await texts(page, '.MuiTablePagination-displayedRows').toEqual(['1–11 of 11'])
  await page.keyboard.press('Escape')

  await page.getByRole('button', { name: 'Search' }).click()
  await page.getByRole('searchbox').fill('7 town')
  await texts(page, NAMES).toEqual(['Town 127'])
  await page.getByRole('searchbox').fill('x'.repeat(21))
  await texts(page, 'p[role=alert]').toEqual([expect.stringContaining('too many characters')])
})
