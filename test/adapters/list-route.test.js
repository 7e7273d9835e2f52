import Router from '@koa/router'
import express from 'express'
import fastify from 'fastify'
import { Hono } from 'hono'
import Koa from 'koa'
import { ConfigError, dataTables, defineList, jsonApi } from 'pagewright'
import * as onExpress from 'pagewright/express'
import * as onFastify from 'pagewright/fastify'
import * as onHono from 'pagewright/hono'
import * as onKoa from 'pagewright/koa'
import { describe, expect, test } from 'vitest'
import { openDatabase } from '../support/databases.js'
import { serveHono } from '../support/frameworks.js'
import { ids } from '../support/numbers.js'
import { serve } from '../support/servers.js'
import { createShop } from '../support/shop.js'

const db = await openDatabase('sqlite')
await createShop(db)
const list = defineList({ fields: { id: 'integer', name: 'string' } })
const product = () => db('product')

/** Adds the same routes to any router. `idOf` reads a route's param in that framework's way. */
function addRoutes(router, { listRoute, exportRoute }, idOf) {
  const byMaker = (request) => db('product').where('maker_id', idOf(request))
  const routes = {
    '/makers/:id': listRoute(list, byMaker),
    '/async/:id': listRoute(list, async (request) => ({ query: byMaker(request) })),
    '/ran': listRoute(list, async () => product()),
    '/short': listRoute(list, product, { defaultSize: 2, maxSize: 3, map: (row) => row.id }),
    '/resources': listRoute(list.with({ protocol: jsonApi({ type: 'products' }) }), product),
    '/files/:id': exportRoute(list, byMaker, { bom: false, filename: (request) => `${idOf(request)}.csv` }),
    '/table.csv': exportRoute(list.with({ protocol: dataTables() }), product),
  }
  for (const [path, handler] of Object.entries(routes)) router.all(path, handler)
  return router
}

const paramId = ({ params }) => params.id
const expressApp = express()
  .use('/v1', addRoutes(express.Router(), onExpress, paramId))
  .use((error, _req, res, _next) => res.status(500).send(error.message))
const honoApp = new Hono()
  .route(
    '/v1',
    addRoutes(new Hono(), onHono, (c) => c.req.param('id')),
  )
  .onError((error, c) => c.text(error.message, 500))
const koaApp = new Koa()
  .use((ctx, next) => next().catch((error) => Object.assign(ctx, { status: 500, body: error.message })))
  .use(addRoutes(new Router({ prefix: '/v1' }), onKoa, paramId).routes())

const fastifyApp = (app) =>
  app
    .setErrorHandler((error, _, reply) => reply.code(500).send(error.message))
    .register(async (routes) => void addRoutes(routes, onFastify, paramId), { prefix: '/v1' })

const at = (origin) => (path, init) => fetch(origin + path, init)

describe.each([
  ['Express', at(await serve(expressApp)), onExpress],
  ['Fastify', at(await serve(fastifyApp(fastify().register(onFastify.pagination)))), onFastify],
  ['Fastify with no plugin', at(await serve(fastifyApp(fastify()))), onFastify],
  ['Hono', at(await serveHono(honoApp)), onHono],
  ['Hono with no server', honoApp.request, onHono],
  ['Koa', at(await serve(koaApp.callback())), onKoa],
])('%s', (_, request, adapter) => {
  const json = async (path, init) => (await request(path, init)).json()

  test("a list route pages its callback's query, and links keep a router's prefix", async () => {
    const response = await request('/v1/makers/2?size=2')
    expect(ids((await response.json()).items)).toEqual([3, 4])
    expect(response.headers.get('link')).toContain('</v1/makers/2?size=2&page=1>; rel="next"')
    expect(response.headers.get('x-total-count')).toBe('3')
  })

  test('an async callback returns { query }, and is told so if it does not', async () => {
    expect(ids((await json('/v1/async/3')).items)).toEqual([5])
    const response = await request('/v1/ran')
    expect([response.status, await response.text()]).toEqual([500, expect.stringMatching(/return \{ query \}/)])
  })

  test("a route's options apply, to posted params too", async () => {
    expect((await json('/v1/short')).items).toEqual([1, 2])
    expect((await json('/v1/short', { method: 'POST', body: '{"size":50,"sort":"-id"}' })).items).toEqual([7, 6, 5])
  })

  test('a wrong request is refused', async () => {
    expect(await json('/v1/short?sort=nme')).toMatchObject({ status: 400, code: 'unknown_field' })
  })

  test.each(['', '?sort=nme'])('a protocol keeps its media type for "%s"', async (query) => {
    expect((await request(`/v1/resources${query}`)).headers.get('content-type')).toBe('application/vnd.api+json')
  })

  test('an export route names its file, and takes posted params', async () => {
    const response = await request('/v1/files/2', { method: 'POST', body: 'fields=id&sort=-id' })
    expect({ 'content-disposition': response.headers.get('content-disposition'), body: await response.text() }).toEqual(
      { 'content-disposition': 'attachment; filename="2.csv"', body: 'id\r\n7\r\n4\r\n3\r\n' },
    )
  })

  test('an export is refused with a 400 under any protocol', async () => {
    const { status, headers } = await request('/v1/table.csv?sort=nme')
    expect({
      status,
      'content-type': headers.get('content-type'),
      'x-content-type-options': headers.get('x-content-type-options'),
    }).toEqual({
      status: 400,
      'content-type': 'application/problem+json; charset=utf-8',
      'x-content-type-options': 'nosniff',
    })
  })

  // Fastify's `pagination` is a plugin, which takes no list.
  const takingLists = [...(adapter === onFastify ? [] : ['pagination']), 'listRoute', 'exportRoute']
  test.each(takingLists)('%s refuses what is no list, at start-up', (name) => {
    expect(() => adapter[name]({ fields: {} }, product)).toThrow(ConfigError)
  })
})
