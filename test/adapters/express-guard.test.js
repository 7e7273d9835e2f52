// Vitest fails the run on an unhandled rejection, which is what would end a real process.
import { once } from 'node:events'
import { createRequire } from 'node:module'
import express5 from 'express'
import express4 from 'express4'
import { defineList, paginate, RequestError } from 'pagewright'
import { pagination } from 'pagewright/express'
import { describe, expect, onTestFinished, test } from 'vitest'
import { openDatabase } from '../support/databases.js'
import { serve } from '../support/servers.js'
import { createShop } from '../support/shop.js'

const db = await openDatabase('sqlite')
await createShop(db)
const paging = pagination(defineList({ fields: { id: 'integer' } }))
const refuse = async () => {
  throw new RequestError('limit_exceeded', 'size', 'Too many.')
}

const reachable = {
  'on the route, in arrays': (app, handler) => app.get('/a/b', [paging, [handler]]),
  wrapped: (app, handler) => app.get('/a/b', (...args) => paging(...args), handler),
  'on an earlier route': (app, handler) => app.all('/a/:any', paging).get('/a/b', handler),
  'before plain middleware': (app, handler) => app.use(paging).use(handler),
  'before a nested router': (app, handler, { Router }) =>
    app.use(paging).use('/a', Router().use(Router().use(handler))),
  'in an earlier router': (app, handler, { Router }) => app.use(Router().use(paging)).use(handler),
  'before a sub-app': (app, handler, express) => app.use(paging).use('/a', express().get('/b', handler)),
  'before a param callback': (app, handler) =>
    app
      .use(paging)
      .param('id', handler)
      .get('/a/:id', () => {}),
}

/** Hangs up on a handler just before it pages, and tells how its `paginate` ended. */
async function hangUp(express, mount) {
  const client = new AbortController()
  const app = express()
  const outcome = new Promise((resolve) => {
    const handler = async (req, res) => {
      client.abort()
      await once(res, 'close')
      const page = paginate(db('product'), req)
      resolve(
        page.then(
          () => 'finished',
          ({ name }) => name,
        ),
      )
      res.json(await page)
    }
    mount(app, handler, express)
  })
  await fetch(`${await serve(app)}/a/b`, { signal: client.signal }).catch(() => {})
  return outcome
}

describe.each([
  ['Express 5', express5],
  ['Express 4', express4],
])('%s', (_, express) => {
  test.each(Object.entries(reachable))('mounted %s, a hang-up cancels and a refusal is answered', async (_, mount) => {
    expect(await hangUp(express, mount)).toBe('AbortError')
    const app = express()
    mount(app, refuse, express)
    expect(await (await fetch(`${await serve(app)}/a/b`)).json()).toMatchObject({ code: 'limit_exceeded' })
  })

  test.each([
    ['whose promise is dropped', (app, handler) => app.use(paging, (req, res) => void handler(req, res))],
    ['that is called by hand', (app, handler) => app.use((req, res) => paging(req, res, () => void handler(req, res)))],
  ])('a hang-up lets a handler %s finish', async (_, mount) => {
    expect(await hangUp(express, mount)).toBe('finished')
  })

  test('a handler added after the first request is guarded too', async () => {
    const app = express()
    const route = app.route('/').get(paging)
    const origin = await serve(app)
    expect((await fetch(origin)).status).toBe(404)
    route.get(refuse)
    expect((await (await fetch(origin)).json()).code).toBe('limit_exceeded')
  })
})

test('when a package wraps every handler, as express-async-errors does, each error is dealt with once', async () => {
  const { prototype } = createRequire(import.meta.url)('express4/lib/router/layer')
  Object.defineProperty(prototype, 'handle', {
    configurable: true,
    get() {
      return this.patched
    },
    set(handler) {
      const patched = (...args) => {
        const result = handler(...args)
        result?.catch?.(args.at(-1))
        return result
      }
      this.patched = Object.defineProperty(patched, 'length', { value: handler.length })
    },
  })
  onTestFinished(() => delete prototype.handle)
  const seen = []
  const record = (error, _req, res, _next) => res.status(500).json(seen.push(error.message))
  const fail = () => Promise.reject(new Error('broken'))
  const origin = await serve(
    express4().get('/refused', paging, refuse).get('/broken', paging, fail).use(record, record),
  )
  expect((await (await fetch(`${origin}/refused`)).json()).code).toBe('limit_exceeded')
  expect([(await fetch(`${origin}/broken`)).status, seen]).toEqual([500, ['broken']])
})
