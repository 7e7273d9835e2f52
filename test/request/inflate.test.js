import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import express5 from 'express'
import express4 from 'express4'
import fastify from 'fastify'
import { defineList, fromArray, paginate } from 'pagewright'
import { pagination } from 'pagewright/express'
import plugin from 'pagewright/fastify'
import { describe, expect, test } from 'vitest'
import { serve } from '../support/servers.js'
import { products } from '../support/shop.js'

const list = defineList({ fields: { id: 'integer' }, limits: { body: 2000 } })
const page = (request) => paginate(fromArray(products), request)
const onExpress = (express, ...middleware) =>
  serve(express().post('/', middleware, async (req, res) => res.json(await page(req))))
const parsers = (express) => [express.json(), express.urlencoded({ extended: false })]

async function onFastify(awaited, late) {
  const app = fastify()
  for (const each of awaited) await app.register(each)
  if (late) app.register(late)
  return serve(app.post('/', { config: { pagination: list } }, page))
}

describe.each([
  ['Fastify', await onFastify([plugin])],
  ['Fastify, compress first', await onFastify([compress, plugin])],
  ['Fastify, compress last', await onFastify([plugin, compress])],
  ['Fastify, a route declared before the plugin loads', await onFastify([compress], plugin)],
  ['Express 5, parsers first', await onExpress(express5, parsers(express5), pagination(list))],
  ['Express 5, parsers last', await onExpress(express5, pagination(list), parsers(express5))],
  ['Express 4, parsers last', await onExpress(express4, pagination(list), parsers(express4))],
])('%s', (_, origin) => {
  const post = (encoding, body, type = 'application/json') =>
    fetch(origin, { method: 'POST', body, headers: { 'content-type': type, 'content-encoding': encoding } })

  test.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['br', brotliCompressSync],
  ])('reads JSON and forms in %s', async (encoding, pack) => {
    expect((await (await post(encoding, pack('{"size":3}'))).json()).visible).toBe(3)
    expect((await (await post(encoding, pack('size=4'), 'application/x-www-form-urlencoded')).json()).visible).toBe(4)
  })

  test('refuses a body that inflates past the limit, is damaged, or is in an unknown encoding', async () => {
    const large = gzipSync(JSON.stringify({ note: 'x'.repeat(50_000) }))
    expect((await (await post('gzip', large)).json()).code).toBe('limit_exceeded')
    expect((await post('gzip', '{"size":3}')).status).toBe(400)
    expect([400, 415]).toContain((await post('lzma', '{"size":3}')).status)
  })
})
