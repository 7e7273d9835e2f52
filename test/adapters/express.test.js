import express5 from 'express'
import { defineList, fromArray, paginate } from 'pagewright'
import { listRoute, pagination } from 'pagewright/express'
import supertest from 'supertest'
import { describe, expect, test } from 'vitest'
import { openDatabase } from '../support/databases.js'
import { importExtra } from '../support/extras.js'
import { ids } from '../support/numbers.js'
import { serve } from '../support/servers.js'
import { createShop, products } from '../support/shop.js'

const express4 = await importExtra('express4')

const db = await openDatabase('sqlite')
await createShop(db)
const list = defineList({ fields: { id: 'integer' } })

async function start(express) {
  const router = express.Router().get(
    '/products',
    listRoute(list, () => db('product')),
  )
  const app = express()
    .use('/v1', router)
    .get(
      '/async',
      listRoute(list, async () => ({ query: db('product').where('id', 2) })),
    )
    .get(
      '/ran',
      listRoute(list, async () => db('product')),
    )
    .all('/own', pagination(list), async (req, res) => {
      res.set('link', '</help>; rel="help"').json({ ...(await paginate(fromArray(products), req)), sent: req.body })
    })
    .post('/other', (req, res) => res.json({ body: req.body ?? null }))
    .use((error, _req, res, _next) => res.status(error.status).json({ message: error.message }))
  return supertest(await serve(app))
}

describe.each([['Express 5', await start(express5)], ...(express4 ? [['Express 4', await start(express4)]] : [])])(
  '%s',
  (_, api) => {
    test("links keep a router's prefix", async () => {
      expect((await api.get('/v1/products?size=5')).headers.link).toContain('</v1/products?size=5&page=1>; rel="next"')
    })

    test("links are added to the app's own", async () => {
      expect((await api.get('/own?size=5')).headers.link).toMatch(/^<\/help>; rel="help", <\/own/)
    })

    test('an async callback returns { query }, and is told so if it does not', async () => {
      expect(ids((await api.get('/async')).body.items)).toEqual([2])
      expect((await api.get('/ran').expect(500)).body.message).toMatch(/return \{ query \}/)
    })

    test('a list route gets req.body, and other routes are left alone', async () => {
      expect((await api.post('/own').send({ size: 1, note: 'hi' })).body).toMatchObject({
        size: 1,
        sent: { note: 'hi' },
      })
      expect((await api.post('/other').send({ size: 1 })).body).toEqual({ body: null })
    })

    test('a body that is no JSON is refused with the cause', async () => {
      const { body } = await api.post('/own').type('json').send('{"size":').expect(400)
      expect(body).toMatchObject({ code: 'invalid_body', detail: expect.stringMatching(/ends too soon/) })
    })
  },
)
