import { Hono } from 'hono'
import Koa from 'koa'
import { defineList, fromArray, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { ids } from '../support/numbers.js'
import { getJson, serve } from '../support/servers.js'
import { products } from '../support/shop.js'

const list = defineList({ fields: { id: 'integer', name: 'string' } })
const found = async (request) => ids((await paginate(fromArray(products), request, { list })).items)
const QUERY = 'size=2&sort=-id'

test.each([
  ['a query string', QUERY],
  ['a query string with its ?', `?${QUERY}`],
  ['a path', `/products?${QUERY}#top`],
  ['a URL', new URL(`http://example.test/?${QUERY}`)],
  ['URLSearchParams', new URLSearchParams(QUERY)],
  ['an object', { size: 2, sort: ['-id'] }],
  ['a Fetch Request', new Request(`http://example.test/?${QUERY}`)],
  [
    'params that look like a request',
    { size: 2, sort: '-id', url: '/?size=5', originalUrl: '/?size=5', method: 'GET', raw: { url: '/' } },
  ],
])('reads %s', async (_, request) => {
  expect(await found(request)).toEqual([7, 6])
})

test('nothing is decoded twice', async () => {
  expect(await found(`filters=${encodeURIComponent('["name","like","%25"]')}`)).toEqual([])
  expect(await found(`filters=${encodeURIComponent('["name","like","0% w"]')}`)).toEqual([3])
})

const hono = new Hono().all('/', async (c) => c.json(await found(c.req)))
const koa = new Koa().use(async (ctx) => {
  ctx.body = await found(ctx)
})
const origins = {
  koa: await serve(koa.callback()),
  http: await serve(async (req, res) => res.end(JSON.stringify(await found(req)))),
}

describe.each([
  ['node:http', (path, init) => getJson(origins.http + path, init)],
  ['Koa', (path, init) => getJson(origins.koa + path, init)],
  ['Hono', async (path, init) => (await hono.request(path, init)).json()],
])('%s', (_, send) => {
  test('GET, form POST and JSON POST agree', async () => {
    const json = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"sort":"-id"}' }
    expect(await send(`/?${QUERY}`)).toEqual([7, 6])
    expect(await send('/', { method: 'POST', body: new URLSearchParams(QUERY) })).toEqual([7, 6])
    expect(await send('/?size=2', json)).toEqual([7, 6])
  })
})
