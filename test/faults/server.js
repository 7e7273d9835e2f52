// The server for the tests of oversized input: every framework in one process. A busy machine must not change a reply,
// so none of its timers can end within a test.
import { getRequestListener } from '@hono/node-server'
import Router from '@koa/router'
import express from 'express'
import fastify from 'fastify'
import { Hono } from 'hono'
import knex from 'knex'
import Koa from 'koa'
import * as pw from 'pagewright'
import { listRoute } from 'pagewright/express'
import { pagination } from 'pagewright/fastify'
import * as onHono from 'pagewright/hono'
import * as onKoa from 'pagewright/koa'

const { defineList, paginate } = pw
const db = knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true })
await db.raw(`create table node as with recursive n(id) as (select 1 union all select id + 1 from n where id < 2000)
  select id, 'Node ' || id as name, id % 2 as half, id / 10 as parent_id, '2024-01-01' as day from n`)
await db.raw('create index node_parent on node (parent_id)')

const fields = {
  id: 'integer',
  name: 'string',
  day: 'date',
  ...Object.fromEntries(Array.from({ length: 12 }, (_, i) => [`f${i}`, { type: 'integer', column: 'half' }])),
}
const relations = {
  children: { many: db('node'), from: 'id', to: 'parent_id', list: () => nodes },
  peers: { many: db('node'), from: 'half', to: 'half', list: defineList({ fields: { id: 'integer' } }) },
}
const nodes = defineList({ fields, relations, search: ['name'], limits: { offset: 10_000, bodyTime: 600_000 } })
const lists = {
  nodes,
  cached: nodes.with({ countCache: { ttl: 50 } }),
  feed: nodes.with({ strategy: 'cursor', secret: 'tests only: 0123456789abcdef0123456789' }),
  byField: nodes.with({ fieldParams: true, namedFilters: { ids: ['id', 'in'] } }),
}
const protocols = {
  envelope: pw.dataEnvelope(),
  limitOffset: pw.limitOffset(),
  perPage: pw.perPage(),
  table: pw.dataTables(),
  select2: pw.select2({ text: 'name' }),
  agGrid: pw.agGrid(),
  mui: pw.muiDataGrid(),
  tanstack: pw.tanstackTable(),
  tabulator: pw.tabulator(),
  reactAdmin: pw.reactAdmin(),
  jsonServer: pw.jsonServer(),
  jsonApi: pw.jsonApi({ type: 'nodes', types: { children: 'nodes', peers: 'peers' } }),
}
for (const [name, protocol] of Object.entries(protocols)) lists[name] = nodes.with({ protocol })

const inner = await fastify().register(pagination)
const hono = new Hono()
const koaRouter = new Router()
const app = express()
for (const [name, list] of Object.entries(lists)) {
  app.all(
    `/express/${name}`,
    listRoute(list, () => db('node')),
  )
  hono.all(
    `/hono/${name}`,
    onHono.listRoute(list, () => db('node')),
  )
  koaRouter.all(
    `/koa/${name}`,
    onKoa.listRoute(list, () => db('node')),
  )
  inner.route({
    method: ['GET', 'POST'],
    url: `/fastify/${name}`,
    config: { pagination: list },
    handler: (request) => paginate(db('node'), request),
  })
}
await inner.ready()

app.get('/health', (_, res) => {
  globalThis.gc?.()
  res.json({
    heap: process.memoryUsage().heapUsed,
    polluted: [{}, []].flatMap((fresh) => Object.keys(Object.getPrototypeOf(fresh))),
  })
})
const honoListener = getRequestListener(hono.fetch)
const server = app
  .all('/hono/:list', (req, res) => honoListener(req, res))
  .all('/koa/:list', new Koa().use(koaRouter.routes()).callback())
  .use(inner.routing)
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`))
// Otherwise the server could close an idle connection just as a stalled test reuses it.
server.keepAliveTimeout = 0
