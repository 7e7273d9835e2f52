import { defineList } from 'pagewright'
import { connection, createPageLoader } from 'pagewright/graphql'
import { describe, expect, test } from 'vitest'
import { onEachDatabase, statementsOf } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { createShop, productFields, reviewFields } from '../support/shop.js'

await onEachDatabase(createShop, (db) => {
  describe.each(['offset', 'cursor'])('by %s', (strategy) => {
    const reviews = { many: db('review'), from: 'id', to: 'product_id', list: defineList({ fields: reviewFields }) }
    const list = defineList({ fields: productFields, relations: { reviews }, strategy, count: 'exact' })
    const create = (options) => createPageLoader(db('product'), { list, parentKey: 'maker_id', ...options })
    const alone = (parent, args) => connection(db('product').where('maker_id', parent), args, { list })

    test("each load equals that parent's own connection, from one statement and one count", async () => {
      const [second, third] = (await alone(2, { sort: '-stock' })).edges.slice(1).map((edge) => edge.cursor)
      const cursors = [
        { first: 1, after: second },
        { last: 1, before: third },
        { last: 5, after: second },
      ].map((args) => ({ ...args, sort: '-stock' }))
      for (const args of [
        {},
        { first: 0 },
        { first: 2, sort: '-name' },
        { last: 2, filters: ['reviews.stars', 5] },
        ...cursors,
      ]) {
        const loader = create()
        let pages
        const sent = await statementsOf(
          db,
          async () => (pages = await Promise.all([1, 2, 3, 4, 2].map((parent) => loader.load(parent, args)))),
        )
        expect(pages).toEqual(await Promise.all([1, 2, 3, 4, 2].map((parent) => alone(parent, args))))
        expect(sent).toHaveLength(2)
      }
    })

    test('equal arguments share a statement however they are spelt, and others never mix', async () => {
      const loader = create({ list: list.with({ count: 'none' }) })
      const loads = [
        [1, { first: 1, sort: '-id' }],
        ['2', { sort: ['id:desc'], first: 1, after: null }],
        [2, { first: 1 }],
        [2, { first: 1, filters: ['stock', 0] }],
      ]
      let pages
      expect(
        await statementsOf(db, async () => (pages = await Promise.all(loads.map((load) => loader.load(...load))))),
      ).toHaveLength(3)
      expect(pages.map((page) => ids(page.nodes))).toEqual([[2], [7], [3], [4]])
    })

    test('a bad argument or parent fails only its own load', async () => {
      const loader = create()
      const loads = [
        loader.load(1, { sort: 'nme' }),
        loader.load('one'),
        loader.load(3),
        loader.load(null),
        loader.load('9'.repeat(25)),
      ]
      const outcomes = (await Promise.allSettled(loads)).map(({ value, reason }) => reason?.code ?? ids(value.nodes))
      expect(outcomes).toEqual(['unknown_field', 'invalid_value', [5], [], []])
    })

    test('a parent that an undeclared column cannot hold fails no other', async () => {
      const loader = create({ list: defineList({ fields: { id: 'integer' }, strategy }) })
      const [good, bad] = await Promise.allSettled([loader.load(3), loader.load('three')])
      expect(ids(good.value.nodes)).toEqual([5])
      expect(bad.reason?.code ?? bad.value.nodes).toEqual(db.client.driverName === 'pg' ? 'invalid_value' : [])
    })

    test('includes are read once for all parents, before map', async () => {
      const loader = create({ list: list.with({ count: 'none' }), map: (row) => row.reviews.length })
      let pages
      expect(
        await statementsOf(
          db,
          async () => (pages = await Promise.all([1, 2].map((id) => loader.load(id, { includes: 'reviews' })))),
        ),
      ).toHaveLength(2)
      expect(pages.map((page) => page.nodes)).toEqual([
        [3, 1],
        [2, 0, 0],
      ])
    })
  })
})
