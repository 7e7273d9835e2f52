// One export, served in each way that an app may serve it, over each transport.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createServer as createHttp2Server } from 'node:http2'
import fastifyCompress from '@fastify/compress'
import { getRequestListener } from '@hono/node-server'
import compression from 'compression'
import express from 'express'
import fastify from 'fastify'
import { Hono } from 'hono'
import { compress as honoCompress } from 'hono/compress'
import Koa from 'koa'
import koaCompress from 'koa-compress'
import { exportList } from 'pagewright'
import * as onExpress from 'pagewright/express'
import * as onFastify from 'pagewright/fastify'
import * as onHono from 'pagewright/hono'
import * as onKoa from 'pagewright/koa'
import { onTestFinished } from 'vitest'

const serverFor = (listener, { http2 }) => (http2 ? createHttp2Server : createServer)(listener)

function expressServer(handler, setup) {
  const app = express().use((req, _res, next) => setup.around(req.headers, next))
  if (setup.compress) app.use(compression())
  app.get('/', handler).use((error, _req, res, _next) => res.headersSent || res.status(error.status ?? 500).end())
  return serverFor(app, setup)
}

async function fastifyServer(route, setup) {
  const app = fastify({ http2: setup.http2 })
  app.addHook('onRequest', (request, _reply, done) => setup.around(request.headers, done))
  if (setup.compress) await app.register(fastifyCompress)
  await app.register(onFastify.pagination)
  await app.get('/', route).ready()
  return app.server
}

function honoServer(handler, setup) {
  const app = new Hono().use((c, next) => setup.around(c.req.header(), next))
  if (setup.compress) app.use(honoCompress())
  return serverFor(getRequestListener(app.get('/', handler).fetch, { overrideGlobalObjects: false }), setup)
}

function koaServer(handlers, setup) {
  const app = Object.assign(new Koa(), { silent: true }).use((ctx, next) => setup.around(ctx.headers, next))
  if (setup.compress) app.use(koaCompress())
  for (const handler of handlers) app.use(handler)
  return serverFor(app.callback(), setup)
}

const ownHandler =
  ({ list, base, options }) =>
  (request) =>
    exportList(base(), request, { ...options, list })
const routeOf = (adapter, { list, base, options }) => adapter.exportRoute(list, base, options)
const koaBody = (setup) => async (ctx) => Object.assign(ctx, { body: await ownHandler(setup)(ctx) })

const SERVERS = {
  Express: (setup) => expressServer(routeOf(onExpress, setup), setup),
  Fastify: (setup) => fastifyServer({ handler: routeOf(onFastify, setup) }, setup),
  Hono: (setup) => honoServer(routeOf(onHono, setup), setup),
  Koa: (setup) => koaServer([routeOf(onKoa, setup)], setup),
  "Fastify's own handler": (setup) => fastifyServer({ handler: ownHandler(setup) }, setup),
  "Hono's own handler": (setup) => honoServer(ownHandler(setup), setup),
  'a Fetch handler on Hono': (setup) => honoServer((c) => ownHandler(setup)(c.req.raw), setup),
  "Koa's own handler": (setup) => koaServer([onKoa.pagination(setup.list), koaBody(setup)], setup),
}

export const ADAPTERS = ['Express', 'Fastify', 'Hono', 'Koa']
export const APPS = Object.keys(SERVERS)

/**
 * Serves `{ list, base, options }` at `/` until the test ends, and gives the origin. `around(headers, next)` is the
 * app's own middleware, `compress` and `http2` are switches, and `path` is a Unix socket to listen on.
 */
export async function serveExport(app, setup) {
  const server = await SERVERS[app]({ around: (_headers, next) => next(), ...setup })
  await once(server.listen(setup.path ?? { port: 0, host: '127.0.0.1' }), 'listening')
  onTestFinished(() => void server.close().closeAllConnections?.())
  return setup.path ? `http://unix:${setup.path}:` : `http://127.0.0.1:${server.address().port}`
}
