// Every request here goes through `app.request`, with no server behind it.
import { Hono } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { cors } from 'hono/cors'
import { defineList, fromArray, paginate, RequestError, reactAdmin } from 'pagewright'
import { exportRoute, listRoute, pagination } from 'pagewright/hono'
import { expect, onTestFinished, test, vi } from 'vitest'
import { openDatabase } from '../support/databases.js'
import { createShop, products } from '../support/shop.js'

const db = await openDatabase('sqlite')
await createShop(db)
const list = defineList({ fields: { id: 'integer' }, limits: { body: 100 } })
const source = () => fromArray(products)
const handler = async (c) => c.json(await paginate(source(), c))
const post = (app, body) => app.request('/', { method: 'POST', body })
const json = async (response) => (await response).json()

test.each([
  ['c', (c) => c],
  ['c.req', (c) => c.req],
  ['c.req.raw', (c) => c.req.raw],
])('paginate takes %s, on a mounted route and with a list of its own', async (_, requestOf) => {
  const app = new Hono()
    .all('/', pagination(list), async (c) => Response.json(await paginate(source(), requestOf(c))))
    .all('/bare', async (c) => c.json(await paginate(source(), requestOf(c), { list })))
  const init = { method: 'POST', body: '{"sort":"-id"}' }
  const mounted = await app.request('/', init)
  expect([(await mounted.json()).items[0].id, mounted.headers.get('x-total-count')]).toEqual([7, '7'])
  expect((await json(app.request('/bare', init))).items[0].id).toBe(7)
})

test("links and exposed headers are added to the app's own", async () => {
  const app = new Hono()
    .use(cors({ exposeHeaders: ['X-Trace'] }))
    .use((c, next) => {
      c.header('link', '</help>; rel="help"')
      return next()
    })
    .get('/', pagination(list), handler)
    .get('/admin', listRoute(list.with({ protocol: reactAdmin() }), source))
  expect((await app.request('/?size=5')).headers.get('link')).toMatch(/^<\/help>; rel="help", <\/\?size=5/)
  expect((await app.request('/admin')).headers.get('access-control-expose-headers')).toMatch(/X-Trace.*Content-Range/i)
})

test("a refusal and a file keep the headers of the app's middleware", async () => {
  const app = new Hono().use(cors()).get('/', listRoute(list, source)).get('/file', exportRoute(list, source))
  for (const path of ['/?size=x', '/file', '/file?sort=x'])
    expect((await app.request(path)).headers.get('access-control-allow-origin')).toBe('*')
})

test('a handler can still read the body, also after middleware has replaced the request', async () => {
  const app = new Hono().post('/', pagination(list), bodyLimit({ maxSize: 100 }), async (c) =>
    c.json([await c.req.json(), (await paginate(source(), c)).size]),
  )
  expect(await json(post(app, '{"size":2,"note":"hi"}'))).toEqual([{ size: 2, note: 'hi' }, 2])
})

test.each(['text', 'parseBody', 'formData'])(
  'a body already read by c.req.%s() counts, within its limit',
  async (read) => {
    const app = new Hono().use((c, next) => c.req[read]().then(next)).post('/', pagination(list), handler)
    expect((await json(post(app, new URLSearchParams({ size: 2 })))).size).toBe(2)
    expect((await json(post(app, new URLSearchParams({ pad: 'x'.repeat(200) })))).code).toBe('limit_exceeded')
  },
)

test.each(['text', 'parseBody', 'formData'])(
  'with no list mounted, a body already read by c.req.%s() counts too, within its limit',
  async (read) => {
    const app = new Hono()
      .onError((error, c) => c.json({ code: error.code }))
      .use((c, next) => c.req[read]().then(next))
      .post('/', async (c) => c.json(await paginate(source(), c, { list })))
    expect((await json(post(app, new URLSearchParams({ size: 2 })))).size).toBe(2)
    expect((await json(post(app, new URLSearchParams({ pad: 'x'.repeat(200) })))).code).toBe('limit_exceeded')
  },
)

test('a body that was read past Hono is a ConfigError that says so', async () => {
  const app = new Hono()
    .onError((error, c) => c.json({ name: error.name }))
    .use((c, next) => c.req.raw.text().then(next))
    .post('/', listRoute(list, source))
  expect((await json(post(app, '{"size":2}'))).name).toBe('ConfigError')
})

test("a handler's refusal replaces the whole of the error handler's answer", async () => {
  const app = new Hono()
    .onError((_, c) => c.text('Oops', 500, { 'content-length': '4' }))
    .get('/', pagination(list), () => Promise.reject(new RequestError('limit_exceeded', 'size', 'Too many.')))
  const response = await app.request('/')
  expect([response.status, response.headers.get('content-length'), (await response.json()).detail]).toEqual([
    400,
    null,
    'Too many.',
  ])
})

const product = () => db('product')
test.each([
  ['pagination', [pagination(list), async (c) => c.json(await paginate(product(), c))]],
  ['listRoute', [listRoute(list, product)]],
  ['exportRoute', [exportRoute(list, product)]],
])('under %s, an aborted request is stopped and logs no error', async (_, handlers) => {
  const logged = vi.spyOn(console, 'error')
  onTestFinished(() => logged.mockRestore())
  const { status } = await new Hono().get('/', ...handlers).request('/', { signal: AbortSignal.abort('Gone.') })
  expect({ status, calls: logged.mock.calls }).toEqual({ status: 499, calls: [] })
})
