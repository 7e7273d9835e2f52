// Exports over real HTTP, with readers and connections that misbehave.
import { once } from 'node:events'
import { get } from 'node:http'
import Router from '@koa/router'
import express from 'express'
import express4 from 'express4'
import fastify from 'fastify'
import { Hono } from 'hono'
import Koa from 'koa'
import { dataTables, defineList, exportList, paginate } from 'pagewright'
import { exportRoute } from 'pagewright/express'
import { pagination } from 'pagewright/fastify'
import * as hono from 'pagewright/hono'
import * as koa from 'pagewright/koa'
import { describe, expect, test, vi } from 'vitest'
import { connect, createTable, onEachDatabase } from '../support/databases.js'
import { serveHono } from '../support/frameworks.js'
import { range } from '../support/numbers.js'
import { getJson, serve } from '../support/servers.js'
import { expectIdle } from '../support/sleepers.js'

// A file of 30 MB, which is more than the sockets on the way can hold.
const ROWS = 10_000
const WIDTH = 3000
const patient = defineList({ fields: { id: 'integer', text: 'string' }, limits: { exportIdle: 600_000 } })
const lists = {
  patient,
  impatient: patient.with({ limits: { exportIdle: 50 } }),
  table: patient.with({ protocol: dataTables() }),
}
const small = (list) => ({ ...list, thresholds: { ...list.thresholds, batch: 200 } })

async function start(url) {
  const [response] = await once(get(url, { agent: false }), 'response')
  return response.on('error', () => {})
}

async function linesIn(response) {
  let lines = 0
  for await (const chunk of response) for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++
  return lines
}

const databases = {}
await onEachDatabase(
  async (watcher, engine) => {
    await createTable(
      watcher,
      'line',
      { id: 'integer' },
      range(1, ROWS).map((id) => [id]),
    )
    const db =
      engine === 'sqlite'
        ? watcher
        : connect({ client: watcher.client.config.client, connection: watcher.url, pool: { min: 0, max: 4 } })
    const wide = engine === 'sqlite' ? `printf('%.${WIDTH}c', 'x')` : `repeat('x', ${WIDTH})`
    const base = () => db('line').select('id', db.raw(`${wide} as text`))
    const map = vi.fn((row) => row)
    const page = (request) => paginate(db('line').select('id', 'id as text'), request, { list: patient })

    const onExpress = (create) => {
      const app = create().get('/page', async (req, res) => res.json(await page(req)))
      for (const [name, list] of Object.entries(lists))
        app.get(`/${name}`, exportRoute(small(list), base, { map, filename: (req) => `${req.query.name}.csv` }))
      return serve(app.use((_error, _req, res, _next) => res.destroy()))
    }
    const app = await fastify().register(pagination)
    app.get('/page', page)
    for (const [name, list] of Object.entries(lists))
      app.get(`/${name}`, { config: { pagination: small(list) } }, (request) => exportList(base(), request, { map }))
    const onHono = (handlersFor) => {
      const app = new Hono().get('/page', async (c) => c.json(await page(c)))
      for (const [name, list] of Object.entries(lists)) app.get(`/${name}`, ...handlersFor(small(list)))
      return serveHono(app)
    }
    const onKoa = (handlersFor) => {
      const router = new Router().get('/page', async (ctx) => Object.assign(ctx, { body: await page(ctx) }))
      for (const [name, list] of Object.entries(lists)) router.get(`/${name}`, ...handlersFor(small(list)))
      return serve(Object.assign(new Koa(), { silent: true }).use(router.routes()).callback())
    }
    const file = (request) => exportList(base(), request, { map })
    const origins = [
      ['Express', await onExpress(express)],
      ['Fastify', await serve(app)],
      ['Hono', await onHono((list) => [hono.exportRoute(list, base, { map })])],
      ['Koa', await onKoa((list) => [koa.exportRoute(list, base, { map })])],
    ]
    const ownHandlers = [
      ['Hono', await onHono((list) => [hono.pagination(list), file])],
      [
        'Koa',
        await onKoa((list) => [koa.pagination(list), async (ctx) => Object.assign(ctx, { body: await file(ctx) })]),
      ],
    ]
    databases[engine] = { db, base, map, origins, ownHandlers, older: await onExpress(express4) }
  },
  (watcher, engine) => {
    const { db, base, map, origins, ownHandlers, older } = databases[engine]
    const holding = () =>
      engine === 'sqlite' ? db('sqlite_temp_master').then((tables) => tables.length) : db.client.pool.numUsed()
    const released = () => expect.poll(holding, { timeout: 20_000 }).toBe(0)

    async function expectHeadersOnly(origin) {
      const { headers } = await fetch(`${origin}/patient`, { method: 'HEAD' })
      expect(headers.get('content-type')).toBe('text/csv; charset=utf-8')
      await released()
    }

    test.each(ownHandlers)(
      "on %s, an app's own handler holds no connection after HEAD or a hang-up",
      async (_, origin) => {
        await expectHeadersOnly(origin)
        const response = await start(`${origin}/patient`)
        expect(await holding()).toBe(1)
        response.destroy()
        await released()
      },
    )

    describe.each(origins)('on %s', (_, origin) => {
      test('a slow reader slows the read, and gets the whole file', async () => {
        map.mockClear()
        const response = await start(`${origin}/patient`)
        // Each page is a round of the server's loop, in which an export that ignored its reader would read on.
        for (const _ of range(1, 60)) await getJson(`${origin}/page`)
        expect([map.mock.calls.length < ROWS, await holding()]).toEqual([true, 1])
        expect(await linesIn(response)).toBe(ROWS + 1)
        await released()
      })

      test('one that stalls frees its connection, and can still go on', async () => {
        const response = await start(`${origin}/impatient`)
        await released()
        expect(await linesIn(response)).toBe(ROWS + 1)
      })

      test('one that leaves frees its connection', async () => {
        const response = await start(`${origin}/patient`)
        response.destroy()
        await released()
        expect((await getJson(`${origin}/page`)).total).toBe(ROWS)
      })

      test('with more exports than the pool has connections, pages are served and every export gets its turn', async () => {
        const responses = range(1, 6).map(() => start(`${origin}/patient`))
        await expect.poll(holding, { timeout: 20_000 }).toBeGreaterThan(1)
        for (const _ of range(1, 10)) expect((await getJson(`${origin}/page`)).total).toBe(ROWS)
        await Promise.all(responses.map(async (response) => (await response).destroy()))
        await released()
      })

      test('a failure midway breaks the download', async () => {
        const response = await start(`${origin}/patient`)
        if (engine === 'sqlite') {
          await db.schema.dropTable((await db('sqlite_temp_master').first()).name)
        } else if (engine === 'postgres') {
          await watcher.raw(
            "select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and query ~ '^(fetch|declare)'",
          )
        } else {
          const [{ id }] = await watcher('information_schema.processlist')
            .select('id')
            .whereRaw("db = database() and info like 'select pw%'")
          await watcher.raw('kill ?', [id])
        }
        await expect(linesIn(response)).rejects.toThrow(/aborted/)
        await expectIdle(db)
        expect((await getJson(`${origin}/page`)).total).toBe(ROWS)
      })

      test('HEAD gives the headers, and holds no connection', () => expectHeadersOnly(origin))

      test('a refusal is a 400 and no file', async () => {
        const response = await fetch(`${origin}/patient?sort=nope`)
        expect([response.status, response.headers.has('content-disposition'), (await response.json()).code]).toEqual([
          400,
          false,
          'unknown_field',
        ])
      })
    })

    test('an export route names its file, answers HEAD, and refuses with a 400 under any protocol', async () => {
      const head = await fetch(`${older}/patient?name=May`, { method: 'HEAD' })
      expect({
        'content-type': head.headers.get('content-type'),
        'content-disposition': head.headers.get('content-disposition'),
      }).toEqual({ 'content-type': 'text/csv; charset=utf-8', 'content-disposition': 'attachment; filename="May.csv"' })
      await released()
      expect((await fetch(`${older}/table?sort=nope`)).status).toBe(400)
    })

    test('Hono returns the Response as it is', async () => {
      const app = new Hono().get('/', (context) => exportList(base(), context, { list: patient, format: 'ndjson' }))
      expect(await (await app.request('/?fields=id&filters[id][lt]=3')).text()).toBe('{"id":1}\n{"id":2}\n')
    })
  },
)
