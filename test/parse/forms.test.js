// Requests as front ends write them, through the libraries that they write them with.
import { dataTables, defineList, describeList, fromArray, limitOffset, paginate, parseQuery, select2 } from 'pagewright'
import { buildQuery } from 'pagewright/client'
import qs from 'qs'
import { describe, expect, test } from 'vitest'
import { importExtra, lacksExtras } from '../support/extras.js'
import { serveOnEachFramework } from '../support/frameworks.js'
import { ids, range } from '../support/numbers.js'
import { makerFields, productFields, products, uuid } from '../support/shop.js'
import { testIf } from '../support/skips.js'

const axios = await importExtra('axios')

const rows = fromArray(products.map((one) => ({ ...one, tags: [one.shelf, 'x'], cost: one.id })))
const makers = fromArray([
  { id: 1, name: 'Zenith', parent_id: null },
  { id: 2, name: 'Acme', parent_id: 1 },
])
const list = defineList({
  fields: {
    ...productFields,
    tags: { type: 'array', of: 'string' },
    cost: { type: 'integer', hidden: true },
    weight: { type: 'number', filter: false },
  },
  search: ['name'],
  relations: { maker: { one: makers, from: 'maker_id', to: 'id', list: defineList({ fields: makerFields }) } },
})
const found = async (request, options = {}) => ids((await paginate(rows, request, { list: list.with(options) })).items)
const refusal = (request, options = {}) =>
  parseQuery(request, list.with(options)).then(
    () => 'accepted',
    (error) => error,
  )

const WRITERS = {
  'a JSON body': (params) => params,
  qs: (params) => qs.stringify(params),
  ...(axios && { axios: (params) => axios.getUri({ url: '/', params }) }),
  "a framework's parsed query": (params) => qs.parse(qs.stringify(params)),
}

describe.each(Object.entries(WRITERS))('from %s', (_, write) => {
  test.each([
    [{ filters: { shelf: 'A', stock: { gte: 5, lt: 12 } } }, [1]],
    [{ filters: { id: range(3, 40), name: { starts: 'e' } } }, [5]],
    [{ filters: { id: { nin: [1, 2], between: [2, 4] } } }, [3, 4]],
    [{ filters: { stock: { null: true }, name: { 'not like': 'tea' } } }, [5]],
    [{ filters: { tags: 'B' } }, [3, 4]],
    [{ filters: { tags: { hasAll: ['C', 'x'] } } }, [5, 6]],
    [{ filters: { maker: { name: { ends: 'me' } } } }, [3, 4, 7]],
    [{ filters: ['id', '>', 5] }, [6, 7]],
    [{ filters: [['shelf', 'A'], 'and not', [['id', [1, 3]], 'or', { id: 7 }]] }, [2]],
    [{ filters: ['not', ['id', '>', 2]] }, [1, 2]],
    [{ page: { number: 1, size: 2 }, sort: { shelf: 'desc', id: 'asc' } }, [3, 4]],
    [{ size: 3, sort: ['-shelf', 'id'] }, [5, 6, 3]],
    [{ size: 2, sort: [{ maker: { name: 'desc' } }] }, [2, 1]],
  ])('%j', async (params, expected) => expect(await found(write(params))).toEqual(expected))
})

test.each([
  ['filters={}&size=1', [1]],
  ['filters[name]=&filters[stock][gte]=&filters[id][]=&size=1', [1]],
  ['filters[0][0]=name&filters[0][1]=like&filters[0][2]=&filters[1][0]=id&filters[1][1]=4', [4]],
  ['filters[id]=2&filters[id]=4&filters=["shelf","B"]', [4]],
  ['filters[id][in]=2,4', [2, 4]],
  ['filters[]=["id",">",2]&filters[]=["id","<",4]', [3]],
  ['sort[1]=id&sort[0]=-shelf&size=2', [5, 6]],
])('%s', async (request, expected) => expect(await found(request)).toEqual(expected))

test.each([
  ['page[offset]=2', 'invalid_page', /no part "offset".*number, size/],
  ['page[number]=1&page=2', 'invalid_page', /several values/],
  ['page[size][x]=1', 'invalid_size', /whole number/],
  ['size[max]=1', 'invalid_size', /no names in brackets/],
  ['search[value]=a', 'invalid_value', /no names in brackets/],
  ['fields[product]=id', 'unknown_field', /no names in brackets/],
  ['order[id]=desc', 'invalid_sort', /no names in brackets/],
  ['sort[id]=down', 'invalid_sort', /not asc or desc/],
  ['sort[0][field]=id', 'invalid_sort', /not asc or desc/],
  ['sort[cost]=asc', 'unknown_field', /Cannot sort/],
  ['filters[stock][greater]=1', 'invalid_operator', /Allowed: eq, ne, gt/],
  ['filters[stock][null]=maybe', 'invalid_value', /true or false/],
  ['filters[stock]=1&filters[stock][gt]=2', 'invalid_filter', /value of its own/],
  ['filters[][]=id&filters[][]=1', 'invalid_filter', /runs its lists together/],
  ['filters[0][0]=name&filters[0][1]=!=', 'invalid_filter', /with no value/],
  ['filters[id=1', 'invalid_filter', /do not pair up/],
  ['filters[id][99999999]=1', 'invalid_filter', /index/],
  [`filters${'[0]'.repeat(50)}=1`, 'limit_exceeded', /deep/],
  ['filters[__proto__][eq]=1', 'unknown_field', /__proto__/],
  ['filters=["name","=","a",{"orNull":true}]', 'invalid_filter', /no filter/],
])('%s is refused', async (request, code, message) =>
  expect(await refusal(request)).toMatchObject({ code, message: expect.stringMatching(message) }),
)

test('2,000 UUIDs fit in the default limits', async () => {
  const refs = [uuid(3), ...range(1, 1999).map(() => uuid(9))]
  expect(await found({ filters: JSON.stringify({ ref: refs }) })).toEqual([3])
})

test("brackets that a list or its protocol has named are that one's own", async () => {
  expect(
    await found('page[limit]=1&search[id]=4', {
      params: { size: 'page[limit]' },
      namedFilters: { 'search[id]': ['id', '>'] },
    }),
  ).toEqual([5])
  const protocol = {
    name: 'own',
    read: (params) => ({ search: [params.nested('search').text] }),
    write: (page) => page,
  }
  expect(await found('search[text]=wool', { protocol })).toEqual([3])
})

test('buildQuery writes an object of filters', async () => {
  expect(await found(buildQuery({ filters: { added_at: { gte: new Date('2024-03-02') }, name: undefined } }))).toEqual([
    4,
  ])
})

describe('fieldParams', () => {
  const options = { fieldParams: true, namedFilters: { shelf: ['shelf', '>'] } }
  test.each([
    ['stock=5&stock=0&id[gt]=1', [3, 4]],
    ['name=Tea_pot,Teaspot', []],
    ['name[in]=Tea_pot,Teaspot&name[ne]=Teaspot&price=', [1]],
    ['maker.name=Zenith', [1, 2]],
    ['shelf=B', [5, 6]],
    ['cost=1&utm=x&size=2', [1, 2]],
    [{ stock: { lt: 0 }, on_sale: true }, [6]],
  ])('%j', async (request, expected) => expect(await found(request, options)).toEqual(expected))

  test('a field that cannot be filtered on is refused, and without the option every one is ignored', async () => {
    expect(await refusal('weight=1', options)).toMatchObject({ code: 'unknown_field', param: 'weight' })
    expect(await found('id=1&size=2')).toEqual([1, 2])
  })

  test('OpenAPI lists them', () => {
    const names = describeList(list.with(options)).parameters.map(({ name }) => name)
    expect(names.filter((name) => /^(stock|shelf|cost|weight|maker.name)$/.test(name))).toEqual([
      'shelf',
      'stock',
      'maker.name',
    ])
  })
})

describe('strict', () => {
  test.each([
    ['serach=a', {}, /Did you mean "search"/],
    ['stok[gt]=1', { fieldParams: true }, /Did you mean "stock"/],
    ['cost=1', { fieldParams: true }, /no param "cost"/],
    ['page=1', { protocol: limitOffset() }, /Allowed: limit/],
  ])('%s is refused', async (request, options, message) =>
    expect(await refusal(request, { strict: true, ...options })).toMatchObject({
      code: 'unknown_param',
      message: expect.stringMatching(message),
    }),
  )

  test.each([
    ['token=x&page[size]=1', { strict: ['token'] }],
    ['draw=1&start=0&length=5&search[value]=&columns[0][data]=id&order[0][column]=0&_=17', { protocol: dataTables() }],
    ['term=a&q=a&_type=query&page=2', { protocol: select2({ text: 'name' }) }],
  ])('%s passes', async (request, options) =>
    expect(await refusal(request, { strict: true, ...options })).toBe('accepted'),
  )
})

const origins = await serveOnEachFramework({
  '/pages': [list, () => rows],
  '/rows': [list.with({ protocol: limitOffset() }), () => rows],
})

describe.each(origins)('on %s', (_, origin) => {
  const next = (response) => origin + /<([^>]+)>; rel="next"/.exec(response.headers.link)[1]

  testIf(axios, lacksExtras)("axios's own params filter, and the next link keeps them", async () => {
    const first = await axios.get(`${origin}/pages`, {
      proxy: false,
      params: { filters: { shelf: 'A' }, page: { number: 0, size: 2 } },
    })
    const second = await axios.get(next(first), { proxy: false })
    expect([ids(first.data.items), ids(second.data.items)]).toEqual([[1, 2], [7]])
  })

  testIf(axios, lacksExtras)('limitOffset reads and writes its own names', async () => {
    const first = await axios.get(`${origin}/rows?limit=2&offset=3&fields=id`, { proxy: false })
    expect(first.data).toEqual({ items: [{ id: 4 }, { id: 5 }], limit: 2, offset: 3, total: 7 })
    expect(next(first)).toMatch(/offset=5$/)
  })
})
