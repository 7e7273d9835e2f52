import { defineList } from 'pagewright'
import supertest from 'supertest'
import { describe, expect, test } from 'vitest'
import { openDatabase } from '../support/databases.js'
import { serveOnEachFramework } from '../support/frameworks.js'
import { ids, range } from '../support/numbers.js'
import { createShop, productFields, reviewFields } from '../support/shop.js'

const db = await openDatabase('sqlite')
await createShop(db)
const list = defineList({ fields: productFields, limits: { body: 20_000 } })
const reviews = { many: db('review'), from: 'id', to: 'product_id', list: defineList({ fields: reviewFields }) }
const product = () => db('product')

describe.each(
  await serveOnEachFramework({
    '/products': [list, product],
    '/uncounted': [list.with({ count: 'none', baseUrl: 'https://api.example.test/' }), product],
    '/reviewed': [list.with({ relations: { reviews }, limits: { includedRows: 1 } }), product],
    '/broken': [list, () => db('nowhere').where('token', 's3cret')],
  }),
)('%s', (_, origin) => {
  const api = supertest(origin)

  test('links keep the other params', async () => {
    const { headers, body } = await api.get('/products?size=2&page=1&tab=a,b').expect(200)
    const link = (page, rel) => `</products?size=2&tab=a%2Cb&page=${page}>; rel="${rel}"`
    expect(headers.link).toBe([link(0, 'first'), link(0, 'prev'), link(2, 'next'), link(3, 'last')].join(', '))
    expect([headers['x-total-count'], ids(body.items)]).toEqual(['7', [3, 4]])
  })

  test('without a count there is no last link and no total', async () => {
    const { headers } = await api.get('/uncounted?size=2')
    expect(headers.link).toBe('<https://api.example.test/uncounted?size=2&page=1>; rel="next"')
    expect(headers).not.toHaveProperty('x-total-count')
  })

  test('a long URL gets only its next link, and a longer one none', async () => {
    const link = async (length) => (await api.get(`/products?size=2&pad=${'x'.repeat(length)}`)).headers.link
    expect((await link(2000)).match(/rel="\w+"/g)).toEqual(['rel="next"'])
    expect(await link(4000)).toBeUndefined()
  })

  test('a refusal is a problem document', async () => {
    const { body } = await api
      .get('/products?sort=nme')
      .expect(400)
      .expect('content-type', /^application\/problem\+json/)
    expect(body).toEqual({
      title: 'Bad Request',
      status: 400,
      code: 'unknown_field',
      param: 'sort',
      detail: expect.stringMatching(/"name"/),
    })
  })

  test('a refusal that only the handler can find is a problem document too', async () => {
    const { body } = await api
      .get('/reviewed?includes=reviews')
      .expect(400)
      .expect('content-type', 'application/problem+json; charset=utf-8')
      .expect('x-content-type-options', 'nosniff')
    expect(body).toMatchObject({ title: 'Bad Request', code: 'limit_exceeded' })
  })

  test('HEAD gives the status and headers of GET', async () => {
    const { link } = (await api.get('/products?size=2')).headers
    await api.head('/products?size=2').expect(200).expect('link', link).expect('x-total-count', '7')
    await api.head('/products?sort=nme').expect(400)
  })

  test('JSON and form bodies are read, and get no links', async () => {
    const json = await api
      .post('/products?size=1')
      .send({ filters: ['shelf', 'B'] })
      .expect(200)
    const form = await api.post('/products').type('form').send({ size: 1, filters: '["shelf","B"]' }).expect(200)
    expect([ids(json.body.items), ids(form.body.items), json.headers.link]).toEqual([[3], [3], undefined])
  })

  test('a param that URL and body give differently is refused', async () => {
    expect((await api.post('/products?size=1').send({ size: 2 }).expect(400)).body.code).toBe('invalid_body')
    await api.post('/products?size=2').send({ size: 2 }).expect(200)
  })

  test('a body over the limit is refused', async () => {
    expect(
      (
        await api
          .post('/products')
          .send({ pad: 'x'.repeat(30_000) })
          .expect(400)
      ).body.code,
    ).toBe('limit_exceeded')
  })

  test('a param after the thousandth still counts', async () => {
    const { body } = await api.get(
      `/products?${range(1, 1100)
        .map((n) => `p${n}=`)
        .join('&')}&size=1`,
    )
    expect(body.size).toBe(1)
  })

  test('a database failure is a 500 that tells no SQL', async () => {
    const { text } = await api.get('/broken').expect(500)
    expect(text).toMatch(/query_failed/)
    expect(text).not.toMatch(/nowhere|s3cret/)
  })
})
