import { defineList, parseQuery, RequestError } from 'pagewright'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { range } from '../support/numbers.js'
import { productFields, queryString } from '../support/shop.js'

const list = defineList({
  fields: {
    ...productFields,
    shelf: { type: 'string', filter: ['=', 'in'], sort: false, schema: z.string().length(1) },
    margin: { type: 'number', hidden: true },
  },
  search: ['name'],
  namedFilters: { min: ['stock', '>='] },
  oversize: 'reject',
  limits: { offset: 5000 },
})

test.each([
  ['sort=-name,id', '-name,id'],
  ['sort=+name', 'name'],
  ['sort=name,desc', '-name'],
  ['sort=name:DESC,id:asc', '-name,id'],
  ['sort=name desc, id', '-name,id'],
  ['sort=name&sort=-id', 'name,-id'],
  ['sort[]=name&sort[]=-id', 'name,-id'],
  ['sort=name,id:asc&order=desc', '-name,id'],
  ['sort=name,-name', 'name'],
  ['sort=&unknown=%ff', ''],
])('%s sorts by %s', async (params, expected) => {
  const { sort } = await parseQuery(params, list)
  expect(sort.map((key) => (key.descending ? '-' : '') + key.name).join()).toBe(expected)
})

const nest = (depth) => (depth === 0 ? ['id', 1] : [nest(depth - 1)])

// biome-ignore format: a table reads best as rows
test.each([
  [{ page: 'two' }, 'invalid_page', /"two"/],
  [{ page: '1.5' }, 'invalid_page', /whole number/],
  [{ page: '9'.repeat(30) }, 'invalid_page', /too large/],
  [{ page: 501 }, 'limit_exceeded', /at most 5000/],
  [{ size: 'all' }, 'invalid_size', /"all"/],
  [{ size: 1001 }, 'invalid_size', /at most 1000/],
  [{ sort: 'nmae' }, 'unknown_field', /Did you mean "name"/],
  [{ sort: 'shelf' }, 'unknown_field', /Cannot sort by "shelf"/],
  [{ sort: 'name:up' }, 'invalid_sort', /asc or desc/],
  [{ sort: '__proto__' }, 'unknown_field', /__proto__/],
  [{ sort: Object.keys(productFields).filter((name) => name !== 'shelf').join() }, 'limit_exceeded', /at most 10/],
  [{ order: 'sideways' }, 'invalid_sort', /asc or desc/],
  [{ fields: 'id,margin' }, 'unknown_field', /Cannot select "margin"/],
  [{ after: 'abc' }, 'invalid_cursor', /paged by number/],
  [{ min: 'lots' }, 'invalid_value', /"min" takes an integer, not "lots"/],
  [{ search: 'a\0b' }, 'invalid_value', /NUL/],
  [{ search: 'a '.repeat(21) }, 'limit_exceeded', /at most 20/],
  [{ filters: '["id",' }, 'invalid_filter', /ends too soon/],
  [{ filters: '[“id”,1]' }, 'invalid_filter', /curly quotes/],
  [{ filters: '%5B%22id%22%2C1%5D' }, 'invalid_filter', /encoded twice/],
  [{ filters: 7 }, 'invalid_filter', /no filter/],
  [{ filters: [['and'], ['id', 1]] }, 'invalid_filter', /must follow a condition/],
  [{ filters: ['margin', 1] }, 'unknown_field', /Cannot filter on "margin"/],
  [{ filters: ['name', 'lik', 'a'] }, 'invalid_operator', /Did you mean "like"/],
  [{ filters: ['shelf', 'like', 'A'] }, 'invalid_operator', /Allowed: =, in\./],
  [{ filters: ['shelf', 'AB'] }, 'invalid_value', /cannot be "AB"/],
  [{ filters: ['stock', 1.5] }, 'invalid_value', /an integer, not 1\.5/],
  [{ filters: ['stock', 'between', [1]] }, 'invalid_value', /two values/],
  [{ filters: ['stock', '<', null] }, 'invalid_value', /use "is"/],
  [{ filters: '["serial",9007199254740993]' }, 'invalid_value', /quote it/],
  [{ filters: ['on_sale', 'yes'] }, 'invalid_value', /true, false/],
  [{ filters: ['added_at', '01/02/2024'] }, 'invalid_value', /ambiguous/],
  [{ filters: ['expires', '2023-02-29'] }, 'invalid_value', /ISO 8601/],
  [{ filters: ['ref', 'abc'] }, 'invalid_value', /UUID/],
  [{ filters: nest(17) }, 'limit_exceeded', /nesting/],
  [{ filters: range(0, 200).map((n) => ['id', n]) }, 'limit_exceeded', /conditions/],
  [{ filters: ['id', range(0, 2000)] }, 'limit_exceeded', /values/],
])('refusal %#: %j', async (params, code, message) => {
  const error = await parseQuery(queryString(params), list).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(RequestError)
  expect(error).toMatchObject({ code, status: 400, param: Object.keys(params)[0], message: expect.stringMatching(message) })
})

test('a refusal never suggests a hidden field', async () => {
  const error = await parseQuery('sort=margn', list).catch((thrown) => thrown)
  expect(error.message).toMatch(/Allowed: id, name/)
  expect(error.message).not.toMatch(/margin/)
})
