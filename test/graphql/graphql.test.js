import fc from 'fast-check'
import { defineList, fromArray } from 'pagewright'
import { connection } from 'pagewright/graphql'
import { describe, expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { createShop, productFields, products } from '../support/shop.js'
import { SECRET } from '../support/walks.js'

const fields = { ...productFields, stock: { type: 'integer', nulls: 'last' } }
const list = defineList({ fields, search: ['name'], namedFilters: { shelf: ['shelf', '='] }, count: 'exact' })

function declare(base) {
  describe.each(['offset', 'cursor'])('by %s', (strategy) => {
    const ask = (args, options) => connection(base(), args, { list: list.with({ strategy }), ...options })

    test('any mix of first, last, after and before follows the Relay specification', async () => {
      const all = (await ask({ sort: '-stock' })).edges
      const maybe = (max) => fc.option(fc.nat(max), { freq: 2 })
      await fc.assert(
        fc.asyncProperty(maybe(8), maybe(8), maybe(6), maybe(6), async (first, last, after, before) => {
          fc.pre(first !== null || last !== null)
          const between = all.slice(after === null ? 0 : after + 1, before ?? all.length)
          const leading = between.slice(0, first ?? all.length)
          const expected = leading.slice(Math.max(0, leading.length - (last ?? all.length)))
          const { edges, pageInfo, totalCount } = await ask({
            sort: '-stock',
            first,
            last,
            after: all[after]?.cursor,
            before: all[before]?.cursor,
          })
          expect({ edges, totalCount }).toEqual({ edges: expected, totalCount: 7 })
          expect(pageInfo).toEqual({
            hasNextPage: first === null ? before !== null : between.length > first,
            hasPreviousPage: last === null ? after !== null : between.length > last,
            startCursor: expected[0]?.cursor ?? null,
            endCursor: expected.at(-1)?.cursor ?? null,
          })
        }),
        seeded(200),
      )
    })

    test('filters, search, named filters and map apply, and other arguments are ignored', async () => {
      const args = { filters: ['id', '>', 1], search: 'tea', shelf: 'A', size: 'XL', page: 3 }
      expect(await ask(args, { map: (row) => row.name })).toMatchObject({
        nodes: ['Teaspot'],
        edges: [{ node: 'Teaspot' }],
        totalCount: 1,
      })
    })

    test('wrong arguments are refused', async () => {
      const after = (await ask({ first: 1 })).pageInfo.endCursor
      await expect(ask({ first: -1 })).rejects.toMatchObject({ code: 'invalid_size', param: 'first' })
      await expect(ask({ after, sort: 'name' })).rejects.toMatchObject({ code: 'invalid_cursor' })
      await expect(ask({ before: 'x' })).rejects.toMatchObject({ code: 'invalid_cursor', param: 'before' })
    })
  })

  test('with keep, the end cursor moves on even past a page with no edges', async () => {
    const guarded = list.with({ strategy: 'cursor', count: 'none', secret: SECRET, fill: { maxExamined: 4 } })
    const ask = (args) =>
      connection(base(), args, { list: guarded, keep: (rows) => rows.filter((row) => row.id === 6) })
    const empty = await ask({ first: 2 })
    expect(empty).toMatchObject({ edges: [], pageInfo: { hasNextPage: true }, totalCount: null })
    expect(ids((await ask({ first: 2, after: empty.pageInfo.endCursor })).nodes)).toEqual([6])
  })
}

describe('array', () => declare(() => fromArray(products)))
await onEachDatabase(createShop, (db) => declare(() => db('product')))
