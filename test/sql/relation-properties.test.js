import fc from 'fast-check'
import { defineList, fromArray, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { conditionOn, filtersOf, rowsOf, seeded, sortOf } from '../support/arbitraries.js'
import { createTable, onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { holds, sorted, testValue } from '../support/oracle.js'
import { walkBothWays } from '../support/walks.js'

// One table of nodes, each with a parent that may be missing or deleted, and with children.
const own = { id: 'integer', label: 'string', at: 'datetime' }
const columns = { ...own, parent_id: 'integer', deleted: 'boolean' }
const under = (...prefixes) =>
  Object.fromEntries(prefixes.flatMap((prefix) => Object.entries(own).map(([name, type]) => [prefix + name, type])))
const sortable = under('', 'parent.', 'parent.parent.')

const simple = conditionOn(under('', 'parent.', 'children.'))
const quantified = fc.tuple(
  fc.constantFrom('children', 'parent'),
  fc.constantFrom('any', 'none', 'all'),
  filtersOf(simple, 1),
)
const deep = conditionOn(under('parent.parent.', 'parent.children.', 'children.parent.'))
const requests = fc.record({
  filters: filtersOf(fc.oneof(simple, deep, quantified), 1),
  sort: sortOf(sortable),
  size: fc.integer({ min: 1, max: 11 }),
})

function oracle(rows) {
  const live = rows.filter((row) => row.deleted !== true)
  const related = (row, name) =>
    live.filter((other) => row && (name === 'parent' ? other.id === row.parent_id : other.parent_id === row.id))
  function passes(row, [path, operator, value]) {
    const [step, ...rest] = path.split('.')
    if (rest.length > 0) {
      const inner = (other) => passes(other, [rest.join('.'), operator, value])
      return step === 'parent' ? inner(related(row, step)[0]) : related(row, step).some(inner)
    }
    if (step in own) return testValue(own[step], row?.[step] ?? null, operator, value)
    const results = related(row, step).map((other) => holds(value, (condition) => passes(other, condition)) === true)
    return { any: results.includes(true), none: !results.includes(true), all: !results.includes(false) }[operator]
  }
  const valueAt = (row, path) =>
    path.split('.').reduce((at, step) => (step === 'parent' ? related(at, step)[0] : (at?.[step] ?? null)), row)
  const flat = (row) => Object.fromEntries(Object.keys(sortable).map((path) => [path, valueAt(row, path)]))
  return {
    related,
    matching: (filters) => rows.filter((row) => holds(filters, (condition) => passes(row, condition))).map(flat),
  }
}

function declare(store, nullsAreLargest) {
  test('filters, sorts and includes through relations follow the rules, by offset and by cursor', () =>
    fc.assert(
      fc.asyncProperty(
        rowsOf(columns, 16, { parent_id: fc.integer({ min: 1, max: 9 }) }),
        fc.array(requests, { minLength: 6, maxLength: 6 }),
        async (rows, some) => {
          const [base, live] = await store(rows)
          const list = defineList({
            fields: own,
            relations: {
              parent: { one: live, from: 'parent_id', to: 'id', list: () => list },
              children: { many: live, from: 'id', to: 'parent_id', list: () => list, limit: 2 },
            },
            paths: ['parent.parent', 'parent.children', 'children.parent', 'children.children'],
          })
          const { matching, related } = oracle(rows)
          for (const request of some) {
            const expected = ids(sorted(matching(request.filters), sortable, request.sort, nullsAreLargest))
            const { items, total } = await paginate(base(), { ...request, includes: 'parent,children' }, { list })
            expect({ ids: ids(items), total }).toEqual({ ids: expected.slice(0, request.size), total: expected.length })
            for (const { id, parent, children } of items) {
              expect({ id: parent?.id, ids: ids(children) }).toEqual({
                id: related(rows[id - 1], 'parent')[0]?.id,
                ids: ids(related(rows[id - 1], 'children')).slice(0, 2),
              })
            }
            expect(await walkBothWays(base, request, { list: list.with({ strategy: 'cursor' }) })).toEqual({
              forward: expected,
              backward: expected,
            })
          }
        },
      ),
      seeded(40),
    ))
}

describe('array', () =>
  declare(async (rows) => [() => fromArray(rows), fromArray(rows.filter((row) => row.deleted !== true))], false))

await onEachDatabase(
  () => {},
  (db, engine) =>
    declare(async (rows) => {
      await createTable(db, 'node', columns, rows)
      // PostgreSQL takes a new table for a large one, and would compile each nested statement to machine code.
      if (engine === 'postgres') await db.raw('analyze node')
      return [() => db('node'), db('node').whereNull('deleted').orWhere('deleted', false)]
    }, engine === 'postgres'),
)
