import express from 'express'
import express4 from 'express4'
import fastify from 'fastify'
import { paginate } from 'pagewright'
import { pagination } from 'pagewright/express'
import plugin from 'pagewright/fastify'
import { serve } from './servers.js'

function expressApp(create, routes, parsers) {
  const app = create()
  if (parsers) app.use(create.json(), create.urlencoded({ extended: true }))
  for (const [path, [list, query, options]] of Object.entries(routes)) {
    app.all(path, pagination(list), async (req, res) => res.json(await paginate(query(req), req, options)))
  }
  return app.use((error, _req, res, _next) =>
    res.status(error.status ?? 500).json({ code: error.code, message: error.message }),
  )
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

/** Serves `{ path: [list, request => query, options] }` from each framework, and gives `[name, origin]` pairs. */
export async function serveOnEachFramework(routes) {
  return [
    ['Express 5', await serve(expressApp(express, routes, false))],
    ['Express 4 with body parsers', await serve(expressApp(express4, routes, true))],
    ['Fastify', await serve(await fastifyApp(routes))],
  ]
}
