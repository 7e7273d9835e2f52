import { defineList, fromArray, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { onEachDatabase } from './support/databases.js'
import { ids } from './support/numbers.js'
import { createShop, products } from './support/shop.js'

const list = defineList({ fields: { id: 'integer', name: 'string', stock: { type: 'integer', hidden: true } } })

function declare(base) {
  const page = (params, overrides = {}, options = {}) =>
    paginate(base(), params, { list: list.with(overrides), ...options })

  test('the envelope describes the page', async () => {
    const reply = await page('page=1&size=3')
    expect({ ...reply, items: ids(reply.items) }).toEqual({
      items: [4, 5, 6],
      page: 1,
      size: 3,
      max_page: 2,
      total_pages: 3,
      total: 7,
      visible: 3,
      first: false,
      last: false,
    })
  })

  test.each([
    ['page=-4&size=3', {}, { page: 0, first: true, visible: 3 }],
    ['page=9&size=3', {}, { items: [], total: 7, last: true }],
    ['size=7', {}, { last: true, max_page: 0 }],
    ['size=0', { defaultSize: 2 }, { size: 2 }],
    ['size=-1', { maxSize: 5 }, { size: 5 }],
    ['size=99', { maxSize: 5 }, { size: 5 }],
    ['page=3&size=3', { firstPage: 1 }, { visible: 1, max_page: 3, last: true }],
    ['filters=["id",0]', { firstPage: 1 }, { total: 0, total_pages: 0, max_page: 1, first: true, last: true }],
    ['size=6', { count: 'none' }, { total: null, total_pages: null, max_page: null, last: false }],
    ['limit=2&size=5', { params: { size: ['limit'] } }, { size: 2 }],
  ])('%s with %j gives %j', async (params, overrides, expected) => {
    expect(await page(params, overrides)).toMatchObject(expected)
  })

  test('items hold the selected columns, less hidden fields', async () => {
    const [item] = (await page('size=1')).items
    expect(item).toMatchObject({ id: 1, shelf: 'A' })
    expect(Object.keys(item)).not.toContain('stock')
  })

  test("output: 'declared' and fields narrow the items", async () => {
    expect((await page('size=1', { output: 'declared' })).items).toEqual([{ id: 1, name: 'Tea_pot' }])
    expect((await page('size=1&fields=name')).items).toEqual([{ name: 'Tea_pot' }])
  })

  test('map reads hidden fields, but does not spread them', async () => {
    const map = async (row) => ({ ...row, low: row.stock < 6 })
    expect((await page('size=1', { output: 'declared' }, { map })).items).toEqual([
      { id: 1, name: 'Tea_pot', low: true },
    ])
  })

  test('a call may set its own sizes', async () => {
    expect((await page('', {}, { defaultSize: 2 })).size).toBe(2)
    expect((await page('size=6', {}, { maxSize: 4 })).size).toBe(4)
  })

  test('onPage is told of each page, with the context', async () => {
    const calls = []
    await page('size=2', { onPage: (...args) => calls.push(args) }, { context: 'mine' })
    expect(calls).toMatchObject([[{ strategy: 'offset', iterations: 1, examined: 2 }, 'mine']])
  })
}

describe('array', () => declare(() => fromArray(products)))
await onEachDatabase(createShop, (db) => declare(() => db('product')))
