import { setImmediate } from 'node:timers/promises'
import swagger from '@fastify/swagger'
import fastify from 'fastify'
import { dataTables, defineList, exportList, fromArray, paginate } from 'pagewright'
import { exportRoute, listRoute, pagination } from 'pagewright/fastify'
import { expect, test } from 'vitest'
import { products } from '../support/shop.js'

const config = { pagination: defineList({ fields: { id: 'integer' } }) }
const handler = (request) => paginate(fromArray(products), request)
const form = (url, payload) => ({
  method: 'POST',
  url,
  payload,
  headers: { 'content-type': 'application/x-www-form-urlencoded' },
})

test('a route declared before the plugin has loaded is a list too', async () => {
  const app = fastify().register(pagination).get('/', { config }, handler)
  expect((await app.inject('/?size=2')).json().visible).toBe(2)
  expect((await app.inject('/?size=x')).json().code).toBe('invalid_size')
})

test('only list routes take forms', async () => {
  const app = await fastify().register(pagination)
  app.post('/list', { config }, handler).post('/other', () => 'ok')
  expect((await app.inject(form('/list', 'size=2'))).json().visible).toBe(2)
  expect((await app.inject(form('/other', 'size=2'))).statusCode).toBe(415)
})

test("the app's own form parser still makes request.body", async () => {
  const app = await fastify().register(pagination)
  app.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_, text, done) =>
    done(null, { text }),
  )
  app.post('/', { config }, async (request) => [request.body, (await handler(request)).size])
  expect((await app.inject(form('/', 'size=2'))).json()).toEqual([{ text: 'size=2' }, 2])
})

test("a route's own hooks turn a client away before a refusal names any field", async () => {
  const app = await fastify().register(pagination)
  app.get('/', { config, preHandler: async (_, reply) => reply.code(401).send() }, handler)
  expect((await app.inject('/?sort=x')).statusCode).toBe(401)
})

const base = () => fromArray(products)

test('listRoute and exportRoute take forms, and leave a client to the hooks and to a callback that answers', async () => {
  const app = await fastify().register(pagination)
  app.addHook('onSend', async (_, __, payload) => (payload === 'none' ? setImmediate(payload) : payload))
  const missing = (_, reply) => {
    reply.code(404).send('none')
    return base()
  }
  for (const [name, route] of Object.entries({ listRoute, exportRoute })) {
    app.post(`/${name}`, route(config.pagination, base))
    app.get(`/${name}/missing`, route(config.pagination, missing))
    app.get(
      `/${name}/guarded`,
      { preHandler: async (_, reply) => reply.code(401).send() },
      route(config.pagination, base),
    )
  }
  expect((await app.inject(form('/listRoute', 'size=2'))).json().visible).toBe(2)
  expect((await app.inject(form('/exportRoute', 'filters[id]=2'))).body).toBe('\ufeffid\r\n2\r\n')
  for (const name of ['listRoute', 'exportRoute']) {
    expect(await app.inject(`/${name}/missing`)).toMatchObject({ statusCode: 404, body: 'none' })
    expect((await app.inject(`/${name}/guarded?sort=x`)).statusCode).toBe(401)
  }
})

test('@fastify/swagger documents a listRoute as a configured route, and an exportRoute as a file', async () => {
  const app = await fastify().register(swagger, { openapi: {} }).register(pagination)
  app.get('/own', { config }, handler)
  app.get('/list', listRoute(config.pagination, base))
  app.get('/file', exportRoute(config.pagination, base))
  await app.ready()
  const { '/own': own, '/list': list, '/file': file } = app.swagger().paths
  expect(list).toEqual(own)
  expect(Object.keys(file.get.responses[200].content)).toEqual(['text/csv'])
  const names = file.get.parameters.map(({ name }) => name)
  expect(names).toContain('sort')
  expect(names).not.toContain('size')
})

test("a handler's refused export is a 400, though its protocol refuses pages with a 200", async () => {
  const list = config.pagination.with({ protocol: dataTables(), limits: { exportRows: 1 } })
  const app = await fastify().register(pagination)
  app.get('/', { config: { pagination: list } }, (request) => exportList(base(), request))
  expect((await app.inject('/?draw=1')).statusCode).toBe(400)
})
