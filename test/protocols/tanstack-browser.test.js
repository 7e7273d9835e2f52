// The manual's sample, in a real browser.
import { tanstackTable } from 'pagewright'
import { expect } from 'vitest'
import { bundleComponent } from '../support/bundle.js'
import { sample } from '../support/docs.js'
import { test, texts } from '../support/pages.js'
import { MARKUP, PAGINGS, serveCities } from '../support/react-grids.js'

const script = await bundleComponent(sample('docs/grids.md', 'tanstackSource('))
const origins = new Map()
for (const [kind, options] of PAGINGS)
  origins.set(kind, await serveCities(script, '/cities/grid', { protocol: tanstackTable(), ...options }))

const NAMES = 'td:first-child'

test.for(PAGINGS)('sorts, searches and pages to the end of %s, and shows a refusal', async ([kind], { page }) => {
  await page.goto(origins.get(kind))
  await texts(page, NAMES).toContain(MARKUP)
  await page.getByText('population').click()
  await texts(page, NAMES).toContain('Town 130')
  await page.getByLabel('Search').fill('TOWN 12')
  await texts(page, NAMES).toContain('Town 120')
  await page.getByText('Next').click()
  await texts(page, NAMES).toEqual(['Town 12'])
  expect(await page.getByText('Next').isDisabled()).toBe(true)
  await page.getByText('Previous').click()
  await texts(page, NAMES).toContain('Town 129')

  await page.getByLabel('Search').fill('x'.repeat(21))
  await texts(page, '[role=alert]').toEqual([expect.stringContaining('too many characters')])
})
