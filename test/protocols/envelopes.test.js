import { dataEnvelope, defineList, fromArray, paginate, perPage, select2 } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { onEachDatabase, statementsOf } from '../support/databases.js'
import { sample } from '../support/docs.js'
import { serveOnEachFramework } from '../support/frameworks.js'
import { ids } from '../support/numbers.js'
import { createShop, productFields, products } from '../support/shop.js'
import { stripTypeScript } from '../support/typescript.js'

const list = defineList({ fields: productFields, search: ['name'], namedFilters: { shelf: ['shelf', '='] } })

await onEachDatabase(createShop, (db) => {
  const options = list.with({
    protocol: select2({ text: 'name' }),
    search: [],
    defaultSize: 2,
    firstPage: 0,
    count: 'exact',
  })
  const ask = (params, using = options) => paginate(db('product'), params, { list: using })

  test('select2 pages from 1, searches its text and never counts', async () => {
    expect(await ask('')).toEqual({
      results: [
        { id: '1', text: 'Tea_pot' },
        { id: '2', text: 'Teaspot' },
      ],
      pagination: { more: true },
    })
    expect(await ask('page=4')).toMatchObject({ results: [{ id: '7' }], pagination: { more: false } })
    expect((await ask('term=IMG&q=IMG')).results).toEqual([{ id: '6', text: '<img src=x>' }])
    expect(await statementsOf(db, () => ask('page=2'))).toHaveLength(1)
  })

  test('select2 gives all preselected options at once, within the filters', async () => {
    expect(ids((await ask('ids=1,3,5,7')).results)).toEqual(['1', '3', '5', '7'])
    expect(ids((await ask('ids[]=1&ids[]=3&filters=["shelf","B"]')).results)).toEqual(['3'])
    await expect(ask('ids=one')).rejects.toMatchObject({ code: 'invalid_value', param: 'ids' })
  })

  test('select2 takes another id, and a text that is computed', async () => {
    const byName = list.with({ protocol: select2({ id: 'name', text: (item) => `${item.shelf}: ${item.price}` }) })
    expect((await ask('ids=Teaspot', byName)).results).toEqual([{ id: 'Teaspot', text: 'A: 3.75' }])
  })
})

test('select2 refuses a text that is no field', () => {
  expect(() => list.with({ protocol: select2({ text: 'nme' }) })).toThrow(/Did you mean "name"/)
})

const custom = new Function(
  `${await stripTypeScript(sample('docs/protocols.md', 'offsetParam').replace(/^import .*/gm, ''))}; return djangoStyle`,
)()
const source = () => fromArray(products)

describe.each(
  await serveOnEachFramework({
    '/per-page': [list.with({ protocol: perPage() }), source],
    '/uncounted': [list.with({ protocol: perPage(), count: 'none' }), source],
    '/data': [list.with({ protocol: dataEnvelope({ message: 'Found' }) }), source],
    '/custom': [list.with({ protocol: custom }), source],
  }),
)('%s', (_, origin) => {
  const get = async (path) => {
    const response = await fetch(origin + path)
    return { status: response.status, link: response.headers.get('link'), body: await response.json() }
  }

  test('perPage sorts, filters and links', async () => {
    const { body, link } = await get('/per-page?per_page=2&shelf=A&sort=-id&fields=id')
    expect(body).toEqual({ page: 1, per_page: 2, page_count: 2, total_count: 3, items: [{ id: 7 }, { id: 2 }] })
    expect(link).toContain('</per-page?per_page=2&shelf=A&sort=-id&fields=id&page=2>; rel="next"')
    expect((await get('/uncounted')).body).toMatchObject({ per_page: 100, page_count: -1, total_count: -1 })
    expect(await get('/per-page?per_page=x')).toMatchObject({
      status: 400,
      body: { code: 'invalid_size', param: 'per_page' },
    })
  })

  test('dataEnvelope wraps pages and refusals alike', async () => {
    const { body, link } = await get('/data?page=2&per_page=1&search=tea&fields=id')
    const pagination = { page: 2, per_page: 1, max_page: 2, total: 2 }
    expect(body).toEqual({ code: 200, status: 'success', message: 'Found', data: [{ id: 2 }], pagination })
    expect(link).toContain('page=1>; rel="prev"')
    expect(await get('/data?sort=x')).toEqual({
      status: 400,
      link: null,
      body: { code: 400, status: 'error', message: expect.stringMatching(/"x"/) },
    })
  })

  test('the custom protocol in the docs works', async () => {
    const { body, link } = await get('/custom?offset=1&limit=2&ordering=-id&fields=id')
    expect(body).toEqual({ count: 7, results: [{ id: 6 }, { id: 5 }] })
    expect(link).toMatch(/offset=0>; rel="prev", <[^>]*offset=3>; rel="next"/)
    expect(await get('/custom?limit=x')).toMatchObject({
      status: 422,
      body: { limit: [expect.stringMatching(/whole number/)] },
    })
  })
})
