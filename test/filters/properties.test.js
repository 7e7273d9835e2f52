import fc from 'fast-check'
import { defineList, fromArray, paginate, RequestError } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { conditionOn, filtersOf, rowsOf, sampleFields, seeded, sortOf } from '../support/arbitraries.js'
import { createTable, onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { matching, sorted } from '../support/oracle.js'

const list = defineList({
  fields: sampleFields,
  search: ['a_string', 'a_integer'],
  namedFilters: { at: ['a_datetime', '>'] },
})
const rows = fc.sample(
  rowsOf(sampleFields, 60).filter((some) => some.length > 40),
  seeded(1),
)[0]

function declare(base, nullsAreLargest) {
  test('random filters and sorts give the rows that the rules give', () =>
    fc.assert(
      fc.asyncProperty(filtersOf(conditionOn(sampleFields)), sortOf(sampleFields), async (filters, sort) => {
        const expected = ids(sorted(matching(rows, sampleFields, filters), sampleFields, sort, nullsAreLargest))
        const { items, total } = await paginate(base(), { filters: JSON.stringify(filters), sort, size: 100 }, { list })
        expect({ ids: ids(items), total }).toEqual({ ids: expected, total: expected.length })
      }),
      seeded(500),
    ))

  const text = fc.oneof(
    fc.string(),
    fc.string({ unit: 'binary' }),
    fc.constantFrom('1e999', '-0', '9999-12-31', '0001-01-01T00:00+14:00', '\ud800'),
  )
  const anything = fc.oneof(text, fc.jsonValue(), fc.double(), fc.bigInt().map(String))
  const operator = fc.constantFrom('=', '<', 'like', 'in', 'between', 'is', 'ends with')
  const nearMiss = fc.tuple(
    fc.constantFrom(...Object.keys(sampleFields)),
    operator,
    fc.oneof(anything, fc.array(anything, { maxLength: 2 })),
  )
  const param = fc.constantFrom(
    'page',
    'size',
    'sort',
    'order',
    'filters',
    'search',
    'fields',
    'includes',
    'after',
    'before',
    'at',
  )

  test('anything as any param gives a page or a RequestError', () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(fc.dictionary(param, anything, { maxKeys: 2 }), fc.record({ filters: nearMiss })),
        async (params) => {
          const outcome = await paginate(base(), params, { list }).catch((error) => error)
          if (outcome instanceof Error) expect(outcome).toBeInstanceOf(RequestError)
          else expect(outcome.items).toBeInstanceOf(Array)
        },
      ),
      seeded(1500),
    ))
}

describe('array', () => declare(() => fromArray(rows), false))

await onEachDatabase(
  (db) => createTable(db, 'sample', sampleFields, rows),
  (db, engine) => declare(() => db('sample'), engine === 'postgres'),
)
