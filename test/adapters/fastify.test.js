import fastify from 'fastify'
import { defineList, fromArray, paginate } from 'pagewright'
import { pagination } from 'pagewright/fastify'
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
