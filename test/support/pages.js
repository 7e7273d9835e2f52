import { afterAll, test as base, expect } from 'vitest'
import { chromiumPath, launchBrowser } from './browser.js'

const browser = chromiumPath && (await launchBrowser())
afterAll(() => browser?.close())

// A window costs Chromium far more than a tab, so a blank tab keeps one open for the whole file.
const context = await browser?.newContext()
await context?.newPage()

/** A test with a browser page, which fails on any console error or dialog. It is skipped if there is no browser. */
export const test = base
  .extend({
    // biome-ignore lint/correctness/noEmptyPattern: Vitest finds a fixture's needs in this pattern.
    page: async ({}, use) => {
      const page = await context.newPage()
      const problems = []
      page.setDefaultTimeout(20_000)
      page.on('pageerror', (error) => problems.push(error.message))
      page.on('dialog', (dialog) => dialog.dismiss(problems.push(dialog.message())))
      // The browser logs every 400, which is how a refusal is meant to arrive.
      page.on(
        'console',
        (line) => line.type() === 'error' && !line.text().includes('status of 400') && problems.push(line.text()),
      )
      await use(page)
      await page.close()
      expect(problems).toEqual([])
    },
  })
  .skipIf(!browser)

/** The texts of some elements, for an expectation that waits for them. */
export const texts = (page, selector) =>
  expect.poll(() => page.locator(selector).allTextContents(), { timeout: 20_000 })
