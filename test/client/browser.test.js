import express from 'express'
import { defineList, fromArray } from 'pagewright'
import { listRoute } from 'pagewright/express'
import { expect } from 'vitest'
import { api } from '../support/apis.js'
import { range } from '../support/numbers.js'
import { test } from '../support/pages.js'
import { serve } from '../support/servers.js'

const other = await api(
  (_, res) => res.setHeader('access-control-allow-origin', '*').setHeader('access-control-allow-headers', '*') && [],
)
const rows = fromArray(range(1, 50).map((id) => ({ id })))
const origin = await serve(
  express()
    .use('/client', express.static('dist/client'))
    .get(
      '/rows',
      listRoute(defineList({ fields: { id: 'integer' } }), () => rows),
    )
    .get('/moved', (req, res) => res.redirect(req.url.replace('moved', 'rows')))
    .get('/away', (_, res) => res.redirect(other.origin))
    .get('/', (_, res) =>
      res.send(
        '<link rel="icon" href="data:,"><script type="module">import * as client from "/client/index.js"; window.client = client</script>',
      ),
    ),
)

test('the built client loads in a browser with no bundler, and walks a relative URL', async ({ page }) => {
  await page.goto(origin)
  const items = await page.evaluate(() =>
    client.fetchAll(`/moved?${client.buildQuery({ size: 7, sort: '-id', filters: ['id', '>', 5] })}`),
  )
  expect(items.map(({ id }) => id)).toEqual(range(6, 50).reverse())
})

test('in a browser too, headers do not follow a redirect to another origin', async ({ page }) => {
  await page.goto(origin)
  // The browser logs the request that it blocks.
  page.removeAllListeners('console')
  const name = await page.evaluate(() =>
    client.fetchAll('/away', { headers: { 'x-api-key': 'k' }, retries: 0 }).catch((error) => error.name),
  )
  expect({ name, requests: other.requests }).toEqual({ name: 'WalkError', requests: [] })
})
