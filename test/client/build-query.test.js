import fc from 'fast-check'
import { defineList, parseQuery } from 'pagewright'
import { buildQuery } from 'pagewright/client'
import { expect, test } from 'vitest'
import { conditionOn, filtersOf, sampleFields, seeded, sortOf } from '../support/arbitraries.js'

const list = defineList({ fields: sampleFields, search: ['a_string'], namedFilters: { label: ['a_string', '='] } })
const text = fc.string({ unit: 'grapheme', maxLength: 12 }).filter((value) => !value.includes('\0'))
const condition = fc.oneof(conditionOn(sampleFields), fc.tuple(fc.constant('a_string'), fc.constant('='), text))

test('whatever it builds, a server reads as the same query, whichever its defaultJoin', () =>
  fc.assert(
    fc.asyncProperty(
      fc.record(
        {
          page: fc.nat(1000),
          size: fc.nat(1000),
          sort: sortOf(sampleFields),
          filters: filtersOf(condition),
          search: text,
          fields: fc.subarray(Object.keys(sampleFields)),
          label: fc.array(text, { minLength: 1, maxLength: 3 }),
        },
        { requiredKeys: [] },
      ),
      async (params) => {
        const essence = ({ page, size, sort, filter, fields }) => ({ page, size, sort, filter, fields })
        const meant = await parseQuery(params, list.with({ defaultJoin: 'and' }))
        expect(essence(await parseQuery(new URL(`http://example.test/?${buildQuery(params)}`), list))).toEqual(
          essence(meant),
        )
      },
    ),
    seeded(500),
  ))

test('dates and bigints are written exactly, and joiners are spelt out inside a quantifier', () => {
  const filters = ['tags', 'any', [['at', '>', new Date(0)], ['not'], ['n', [2n ** 60n]]]]
  expect(new URLSearchParams(buildQuery({ filters, after: null })).get('filters')).toBe(
    '["tags","any",[["at",">","1970-01-01T00:00:00.000Z"],["and"],["not"],["n",["1152921504606846976"]]]]',
  )
})

test.each([
  { filters: ['a', undefined] },
  { filters: ['a', Number.NaN] },
  { filters: ['a', new Date('x')] },
  { role: [] },
])('a value that would change the meaning is refused: %#', (params) =>
  expect(() => buildQuery(params)).toThrow(TypeError),
)

test("an array's only value keeps its comma", async () => {
  const shelves = defineList({ fields: { id: 'integer', name: 'string' }, namedFilters: { name: ['name', 'in'] } })
  const { filter } = await parseQuery(buildQuery({ name: ['Home, Garden'] }), shelves)
  expect(filter.values).toEqual(['Home, Garden'])
})
