import { defineList, fromArray, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { createShop } from '../support/shop.js'
import { walkBothWays } from '../support/walks.js'

const listOf = (where, options) =>
  defineList({
    fields: { id: 'integer' },
    namedFilters: { stars: { schema: z.coerce.number().int(), where } },
    ...options,
  })

await onEachDatabase(createShop, (db) => {
  const rated = (group, stars, { column }) =>
    group.whereExists(db('review').where({ stars }).where('product_id', column('id'))).orWhere(column('stock'), '<', 0)

  test('a filter in SQL stays in its brackets, for pages, totals and cursors', async () => {
    const base = () => db('product').whereNot('id', 1)
    expect(await paginate(base(), 'stars=5&size=2', { list: listOf(rated) })).toMatchObject({
      items: [{ id: 2 }, { id: 3 }],
      total: 3,
    })
    const walked = await walkBothWays(base, { stars: 5, size: 1 }, { list: listOf(rated, { strategy: 'cursor' }) })
    expect(walked.forward).toEqual([2, 3, 6])
  })

  test('it runs once for a call, is given the context, and may read a subquery of the select list', async () => {
    const seen = []
    const list = listOf((group, stars, { column, context }) => seen.push(context) && group.where(column('best'), stars))
    const base = db('product').select('id', db('review').max('stars').whereRaw('product_id = product.id').as('best'))
    const { items, total } = await paginate(base, 'stars=5&size=1', { list, context: 'mine' })
    expect({ ids: ids(items), total, seen }).toEqual({ ids: [1], total: 3, seen: ['mine'] })
  })

  test('one that adds nothing filters nothing', async () => {
    expect((await paginate(db('product'), 'stars=5', { list: listOf(() => {}) })).total).toBe(7)
  })

  test.each([
    ['is async', async () => {}, /cannot be async/],
    ['joins', (group) => group.join('review', 'a', 'b'), /conditions only/],
    ['names a column that is not there', (group, _, { column }) => group.where(column('nope'), 1), /no column "nope"/],
  ])('one that %s is a ConfigError', (_, where, message) =>
    expect(paginate(db('product'), 'stars=5', { list: listOf(where) })).rejects.toThrow(message),
  )
})

test('its value is checked by its schema, and an array cannot run it', async () => {
  const page = (params) => paginate(fromArray([{ id: 1 }]), params, { list: listOf(() => {}) })
  await expect(page('stars=many')).rejects.toMatchObject({ code: 'invalid_value', param: 'stars' })
  await expect(page('stars=5')).rejects.toThrow(/fromArray cannot run/)
})
