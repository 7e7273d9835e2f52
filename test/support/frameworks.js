import { getRequestListener } from '@hono/node-server'
import Router from '@koa/router'
import express from 'express'
import fastify from 'fastify'
import { Hono } from 'hono'
import Koa from 'koa'
import { paginate } from 'pagewright'
import { pagination } from 'pagewright/express'
import plugin from 'pagewright/fastify'
import * as onHono from 'pagewright/hono'
import * as onKoa from 'pagewright/koa'
import { importExtra } from './extras.js'
import { serve } from './servers.js'

const express4 = await importExtra('express4')

const failure = ({ code, message }) => ({ code, message })

function expressApp(create, routes, parsers) {
  const app = create()
  if (parsers) app.use(create.json(), create.urlencoded({ extended: true }))
  for (const [path, [list, query, options]] of Object.entries(routes)) {
    app.all(path, pagination(list), async (req, res) => res.json(await paginate(query(req), req, options)))
  }
  return app.use((error, _req, res, _next) => res.status(error.status ?? 500).json(failure(error)))
}

async function fastifyApp(routes) {
  const app = fastify()
  await app.register(plugin)
  for (const [url, [list, query, options]] of Object.entries(routes)) {
    app.route({
      url,
      method: ['GET', 'POST'],
      config: { pagination: list },
      handler: (request) => paginate(query(request), request, options),
    })
  }
  return app
}

function honoApp(routes) {
  const app = new Hono().onError((error, c) => c.json(failure(error), error.status ?? 500))
  for (const [path, [list, query, options]] of Object.entries(routes)) {
    app.all(path, onHono.pagination(list), async (c) => c.json(await paginate(query(c.req), c, options)))
  }
  return app
}

function koaApp(routes) {
  const router = new Router()
  for (const [path, [list, query, options]] of Object.entries(routes)) {
    router.all(path, onKoa.pagination(list), async (ctx) => {
      ctx.body = await paginate(query(ctx), ctx, options)
    })
  }
  const answerErrors = (ctx, next) =>
    next().catch((error) => Object.assign(ctx, { status: error.status ?? 500, body: failure(error) }))
  return new Koa().use(answerErrors).use(router.routes())
}

export const serveHono = (app) => serve(getRequestListener(app.fetch))

/** Serves `{ path: [list, request => query, options] }` from each framework, and gives `[name, origin]` pairs. */
export async function serveOnEachFramework(routes) {
  return [
    ['Express 5', await serve(expressApp(express, routes, false))],
    [`Express ${express4 ? 4 : 5} with body parsers`, await serve(expressApp(express4 ?? express, routes, true))],
    ['Fastify', await serve(await fastifyApp(routes))],
    ['Hono', await serveHono(honoApp(routes))],
    ['Koa', await serve(koaApp(routes).callback())],
  ]
}
