import { applyFilters, defineList, fromArray, paginate, parseQuery } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { onEachDatabase } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { createShop, productFields, products, queryString, uuid } from '../support/shop.js'

const list = defineList({ fields: productFields, search: ['name', 'shelf'] })

// biome-ignore format: a table reads best as rows
const CASES = [
  [['stock', 5], [1, 3]],
  [['stock', '5'], [1, 3]],
  [['stock', [0, 12]], [4, 7]],
  [['stock', null], [2, 5]],
  [['stock', 'IS  NOT', 'null'], [1, 3, 4, 6, 7]],
  [['stock', '<>', 5], [4, 6, 7]],
  [['stock', 'in', []], []],
  [['stock', 'not in', []], range(1, 7)],
  [['stock', 'not between', [0, 5]], [6, 7]],
  [['stock', '<', '99999999999999999999999'], [1, 3, 4, 6, 7]],
  [['stock', 'like', '2'], [6, 7]],
  [['name', 'like', 'a_p'], [1]],
  [['name', 'like', '0%'], [3]],
  [['name', 'like', ':\\t'], [7]],
  [['name', 'like', "'s c:\\tmp?"], [7]],
  [['name', 'like', 'éCLAIR'], [4]],
  [['name', 'like', 'e\u0301clair'], [4]],
  [['name', 'like', 'ECLAIR'], [5]],
  [['name', 'starts with', 'tea'], [1, 2]],
  [['name', 'ends with', 'OOL'], [3]],
  [['name,shelf', 'like', 'b'], [3, 4]],
  [['price', '12.250'], [1, 3]],
  [['price', '<', 1], [4]],
  [['weight', 0.1], [1]],
  [['weight', '>', 0.3], [2, 5, 6, 7]],
  [['serial', '9007199254740993'], [1]],
  [['serial', 'in', ['9007199254740992', 15]], [2, 7]],
  [['on_sale', 'TRUE'], [1, 3, 6]],
  [['on_sale', 'is not', true], [2, 4, 5, 7]],
  [['added_at', '2024-03-01'], [1, 2, 3]],
  [['added_at', '<=', '2024-03-01'], [1, 2, 3, 6, 7]],
  [['added_at', '>', '2024-03-01'], [4]],
  [['added_at', '2024-03-01T10:00:00.0001Z'], [2]],
  [['added_at', '2024-01-01T00:30:00 01:00'], [7]],
  [['expires', 'between', ['2024-02-29', '2024-03-03']], [4, 7]],
  [['ref', uuid(3).toUpperCase()], [3]],
  [[['id', 1], ['id', 2]], [1, 2]],
  [[['id', 1], ['or'], ['shelf', 'B'], ['and'], ['stock', 0]], [1, 4]],
  [[[['id', 1], ['or'], ['shelf', 'B']], ['and'], ['stock', 0]], [4]],
  [[['not'], ['stock', 5]], [4, 6, 7]],
  [[['shelf', 'A'], ['and not'], ['stock', 5], ['or']], [7]],
  [[], range(1, 7)],
]

function declare(base) {
  const found = async (params, overrides = {}) =>
    ids((await paginate(base(), params, { list: list.with(overrides) })).items)

  test.each(CASES)('%j matches %j', async (filters, expected) => {
    const { items, total } = await paginate(base(), queryString({ filters }), { list })
    expect({ ids: ids(items), total }).toEqual({ ids: expected, total: expected.length })
  })

  test('every word and phrase of a search must occur somewhere', async () => {
    expect(await found({ search: 'MOULD c' })).toEqual([5])
    expect(await found({ search: '"mould eclair"' })).toEqual([])
    expect(await found({ search: '"eclair mould"' })).toEqual([5])
  })

  test("defaultJoin: 'and' joins neighbours with AND", async () => {
    expect(
      await found(
        {
          filters: [
            ['shelf', 'A'],
            ['stock', 5],
          ],
        },
        { defaultJoin: 'and' },
      ),
    ).toEqual([1])
  })

  test('like options change case and whitespace', async () => {
    expect(await found({ filters: ['name', 'like', 'tea'] }, { like: { caseSensitive: true } })).toEqual([])
    expect(await found({ filters: ['name', 'ilike', 'tea'] }, { like: { caseSensitive: true } })).toEqual([1, 2])
    expect(await found({ filters: ['name', 'like', 'tea ot'] }, { like: { smart: true } })).toEqual([1, 2])
  })

  test('named filters are ANDed, skip blanks and read repeats as a list', async () => {
    const namedFilters = {
      shelf: ['shelf', '='],
      min: ['stock', '>='],
      state: {
        schema: z.enum(['out']),
        filter: () => [
          ['stock', '<=', 0],
          ['on_sale', false],
        ],
      },
    }
    expect(await found('shelf=A&shelf=B&min=5', { namedFilters })).toEqual([1, 3, 7])
    expect(await found('shelf=&state=out', { namedFilters })).toEqual([4])
  })

  test("times that name no zone are in the list's", async () => {
    const paris = list.with({ timeZone: 'Europe/Paris' })
    const { items } = await paginate(
      base(),
      { filters: ['added_at', '2023-12-31T22:30:00Z'], fields: 'added_at' },
      { list: paris },
    )
    expect(items).toEqual([{ added_at: '2023-12-31T22:30:00.000Z' }])
    expect(await found({ filters: ['added_at', '2024-03-02'] }, { timeZone: 'Europe/Paris' })).toEqual([4])
  })

  test('the most conditions and values allowed still run', async () => {
    const filters = range(1, 200).map((n) => ['id', 'in', range(n * 10 - 4, n * 10 + 5)])
    expect(await found({ filters })).toEqual([6, 7])
  })
}

describe('array', () => declare(() => fromArray(products)))

await onEachDatabase(createShop, (db) => {
  declare(() => db('product'))

  test('like.wrap puts an SQL function round both sides', async () => {
    const trimming = list.with({ like: { wrap: 'lower', caseSensitive: true } })
    expect(
      ids((await paginate(db('product'), { filters: ['name', 'like', 'TEAS'] }, { list: trimming })).items),
    ).toEqual([2])
  })

  test('applyFilters gives a builder of every match, for sums', async () => {
    const query = await parseQuery({ size: 1, filters: [['id', 1], ['or'], ['id', '>', 2]] }, list)
    const [{ sum }] = await applyFilters(db('product').where('shelf', 'A'), query).sum({ sum: 'stock' })
    expect(Number(sum)).toBe(17)
  })
})
