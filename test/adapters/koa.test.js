import { once } from 'node:events'
import { json } from 'node:stream/consumers'
import Koa from 'koa'
import { defineList, paginate } from 'pagewright'
import { exportRoute, listRoute, pagination } from 'pagewright/koa'
import supertest from 'supertest'
import { expect, test } from 'vitest'
import { openDatabase } from '../support/databases.js'
import { serve } from '../support/servers.js'
import { createShop } from '../support/shop.js'

const db = await openDatabase('sqlite')
await createShop(db)
const list = defineList({ fields: { id: 'integer' } })
const product = () => db('product')
const start = (...middleware) => serve(middleware.reduce((app, each) => app.use(each), new Koa()).callback())

async function handler(ctx) {
  ctx.body = { ...(await paginate(product(), ctx)), sent: ctx.request.body }
}

async function parseJson(ctx, next) {
  ctx.request.body ??= await json(ctx.req)
  await next()
}

test.each([
  ['ctx', (ctx) => ctx],
  ['ctx.request', (ctx) => ctx.request],
  ['ctx.req', (ctx) => ctx.req],
])('paginate finds the mounted list from %s', async (_, requestOf) => {
  const origin = await start(pagination(list), async (ctx) => {
    ctx.body = await paginate(product(), requestOf(ctx))
  })
  const { body, headers } = await supertest(origin).post('/').send({ sort: '-id' })
  expect([body.items[0].id, headers['x-total-count']]).toEqual([7, '7'])
})

test.each([
  ['no body parser', [pagination(list)]],
  ['a parser first', [parseJson, pagination(list)]],
  ['a parser last', [pagination(list), parseJson]],
])('with %s, the body counts and is in ctx.request.body', async (_, middleware) => {
  const api = supertest(await start(...middleware, handler))
  expect((await api.post('/').send({ size: 1, note: 'hi' })).body).toMatchObject({ size: 1, sent: { note: 'hi' } })
})

test("links are added to the app's own", async () => {
  const addHelp = (ctx, next) => {
    ctx.set('link', '</help>; rel="help"')
    return next()
  }
  const api = supertest(await start(addHelp, listRoute(list, product)))
  expect((await api.get('/?size=5')).headers.link).toMatch(/^<\/help>; rel="help", <\/\?size=5/)
})

test("an HTTP error from a route's callback is Koa's to answer", async () => {
  const api = supertest(await start(listRoute(list, (ctx) => ctx.throw(404, 'No such maker'))))
  await api.get('/').expect(404, 'No such maker')
})

test.each([
  ['pagination', [pagination(list), handler]],
  ['listRoute', [listRoute(list, product)]],
  ['exportRoute', [exportRoute(list, product)]],
])('under %s, a hang-up stops the work and is no error', async (_, middleware) => {
  const client = new AbortController()
  let report
  const outcome = new Promise((resolve) => {
    report = resolve
  })
  async function hangUpFirst(ctx, next) {
    client.abort()
    await once(ctx.res, 'close')
    await next().catch(report)
    report(ctx.status)
  }
  await fetch(await start(hangUpFirst, ...middleware), { signal: client.signal }).catch(() => {})
  expect(await outcome).toBe(499)
})
