// Serves every list and its exports from Express and Fastify, and the large downloads from Hono and Koa too. It tells
// its parent how it is doing.
import { setTimeout as rest } from 'node:timers/promises'
import { getRequestListener } from '@hono/node-server'
import express from 'express'
import fastify from 'fastify'
import { Hono } from 'hono'
import knex from 'knex'
import Koa from 'koa'
import { exportList, paginate } from 'pagewright'
import { adviseList } from 'pagewright/advisor'
import { exportRoute, listRoute } from 'pagewright/express'
import { exportRoute as fastifyExport, pagination } from 'pagewright/fastify'
import { exportRoute as honoExport } from 'pagewright/hono'
import { exportRoute as koaExport } from 'pagewright/koa'
import { fill, leftovers } from './database.js'
import { listsOn, salesOn } from './lists.js'

// Knex warns of each MariaDB connection that an abandoned export closes.
const db = knex({ ...JSON.parse(process.env.KNEX_SETTINGS), log: { warn() {} } })
const base = () => db('shop')
await fill(db)
const lists = listsOn(db)
const { up } = await adviseList(base(), lists.fullText, { sorts: ['name', 'stars', 'rent'] })
for (const statement of up) await db.raw(statement)

const faults = []
const note = (error, url = '') => faults.push(`${error} (${error.cause}) ${url}`.slice(0, 1000))
process.on('warning', note)

const inner = await fastify().register(pagination)
inner.addHook('onError', async (request, _, error) => {
  if (!(error.status < 500 || error.statusCode < 500)) note(error, request.url)
})

let cutShort = 0
const app = express().use((req, res, next) => {
  if (req.path.includes('.')) res.on('close', () => res.headersSent && !res.writableFinished && cutShort++)
  next()
})

for (const [name, list] of Object.entries(lists)) {
  const route = (url, handler) => inner.route({ method: ['GET', 'POST'], url, config: { pagination: list }, handler })
  app.all(`/express/${name}`, listRoute(list, base))
  route(`/fastify/${name}`, (request) => paginate(base(), request))
  for (const format of ['csv', 'ndjson']) {
    app.all(`/express/${name}.${format}`, exportRoute(list, base, { format }))
    route(`/fastify/${name}.${format}`, (request) => exportList(base(), request, { format }))
  }
}

let resumed = 0
const sales = salesOn(db, () => resumed++)
const hono = new Hono()
for (const format of ['csv', 'ndjson']) {
  const file = [sales, () => db('sale'), { format, bom: false, headers: false }]
  // Koa reports a reader who leaves as an error. Any other shows as a failed download.
  const koa = Object.assign(new Koa(), { silent: true }).use(koaExport(...file))
  app.get(`/express/sales.${format}`, exportRoute(...file))
  app.get(`/koa/sales.${format}`, koa.callback())
  inner.get(`/fastify/sales.${format}`, fastifyExport(...file))
  hono.get(`/sales.${format}`, honoExport(...file))
}
app.use('/hono', getRequestListener(hono.fetch, { overrideGlobalObjects: false }))
await inner.ready()
app.use(inner.routing).use((error, req, res, _next) => {
  note(error, req.url)
  if (res.headersSent) res.destroy()
  else res.status(500).json({})
})

/** What is still held once cancellations and the gathering of landmarks have had ten seconds to end. */
async function held() {
  const { pool } = db.client
  let found
  for (let tries = 0; tries < 100; tries++) {
    await rest(100)
    const connections = pool.numUsed() + pool.numPendingAcquires()
    found = connections > 0 ? [`${connections} of the pool's connections`] : await leftovers(db)
    if (found.length === 0) break
  }
  return found
}

process.on('message', async () => {
  const leaks = await held()
  globalThis.gc()
  await rest(50)
  globalThis.gc()
  const { heapUsed, external } = process.memoryUsage()
  process.send({ leaks, faults: faults.splice(0), cutShort, resumed, memory: (heapUsed + external) / 2 ** 20 })
})
process.on('disconnect', () => process.exit())
const server = app.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`))
