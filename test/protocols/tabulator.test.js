import fc from 'fast-check'
import { ConfigError, describeList, paginate, tabulator } from 'pagewright'
import { expect, test } from 'vitest'
import { survives } from '../faults/survives.js'
import { openDatabase } from '../support/databases.js'
import { createStock, garbled, rows, stockList } from '../support/grid-rows.js'

const db = await openDatabase('sqlite')
await createStock(db)
const list = stockList(db, tabulator())
const ask = (params, options = {}) => paginate(db('stock'), params, { list: list.with(options) })
const idsOf = (some) => some.map(({ id }) => id)

test.each([
  ['name', '=', '', ({ name }) => name === null],
  ['name', '=', '[value]=', ({ name }) => name === ''],
  ['name', 'like', '[value]=%20', ({ name }) => name?.includes(' ')],
  ['name', 'in', '', () => true],
  ['state', 'in', '[value][1]=paid', ({ state }) => state === null || state === 'paid'],
  ['tags', 'in', '[value][0]=new', ({ tags }) => tags?.includes('new')],
  ['stock', '<', '[value]=1', ({ stock }) => stock === -3],
  ['seen', '=', '[value]=2024-02-29', ({ seen }) => seen?.startsWith('2024-02-29')],
])('reads %s %s %s from a URL', async (field, type, value, passes) => {
  const query = `size=true&filter[0][field]=${field}&filter[0][type]=${type}${value && `&filter[0]${value}`}`
  expect(idsOf((await ask(new URLSearchParams(query))).data)).toEqual(idsOf(rows.filter(passes)))
})

test.each([
  ['exact', 2, { last_page: 8, last_row: 80 }],
  ['exact', 20, { last_page: 8, last_row: 80 }],
  ['none', 2, { last_page: 3 }],
  ['none', 8, { last_page: 8, last_row: 80 }],
  [{ upTo: 50 }, 2, { last_page: 5 }],
  [{ upTo: 50 }, 5, { last_page: 6 }],
])('with count %j, page %i leads on to every row', async (count, page, expected) => {
  expect(await ask({ page, size: 10 }, { count })).toEqual({ data: expect.any(Array), ...expected })
})

test.each([
  ['=', 0],
  ['!=', rows.length],
])('half a time under %s is not refused', async (type, total) => {
  expect((await ask({ filter: [{ field: 'opens', type, value: '09:' }] })).last_row).toBe(total)
})

test('a cursor list is a mistake of set-up', () => {
  expect(() => list.with({ strategy: 'cursor' })).toThrow(ConfigError)
})

test.each([
  [{ size: 51 }, 'at most 50'],
  [{ size: true }, 'more than 50'],
  [{ filter: [{ field: 'name', type: 'regex', value: '^a' }] }, '"regex"'],
  [{ filter: [{ field: 'name', type: 'function' }] }, '"function"'],
  [{ filter: [{ field: 'stok', type: 'in', value: [] }] }, 'Did you mean "stock"'],
  [{ sort: [{ field: 'name', dir: 'up' }] }, 'asc or desc'],
])('refuses %j', async (params, message) => {
  const refusal = { status: 400, message: expect.stringContaining(message) }
  await expect(ask(params, { maxSize: 50 })).rejects.toMatchObject(refusal)
})

test('a request of any shape is served or refused', async () => {
  const types = ['=', '!=', '<', 'like', 'ends', 'in', 'keywords', 'smart', 'smarter']
  const part = garbled(['field', 'type', 'value', 'dir'], [...types, 'asc', 'a OR', '2024-02-29 10:00'])
  const filter = fc.record({
    field: fc.constantFrom(...list.fields.keys(), 'x'),
    type: fc.constantFrom(...types),
    value: part,
  })
  const attempt = (params) => paginate(db('stock'), params, { list })
  await survives(
    fc.dictionary(fc.constantFrom('page', 'size', 'sort', 'filter', 'filter[0]'), part, { minKeys: 1, maxKeys: 2 }),
    attempt,
    500,
  )
  await survives(fc.record({ filter: fc.tuple(filter) }), attempt, 500)
})

test('describes its params and its reply', () => {
  const { parameters, responses } = describeList(list)
  expect(parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(['page', 'size', 'sort', 'filter']))
  expect(responses[200].content['application/json'].schema.required).toEqual(['data', 'last_page'])
})
