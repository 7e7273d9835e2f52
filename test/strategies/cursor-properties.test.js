import fc from 'fast-check'
import { defineList, encodeCursor, fromArray, paginate, parseQuery } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { conditionOn, filtersOf, rowsOf, sampleFields, seeded, sortOf } from '../support/arbitraries.js'
import { createTable, onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { SECRET, walkBothWays } from '../support/walks.js'

// The database's own collation, under which "a", "A" and "é" may tie.
const columns = { ...sampleFields, a_string: 'varchar(20)' }

const lists = fc.record({
  nulls: fc.constantFrom(undefined, undefined, 'first', 'last'),
  key: fc.constantFrom('id', ['half', 'id']),
  secret: fc.constantFrom(undefined, SECRET),
  // In New York, some of the times are skipped and some occur twice.
  timeZone: fc.constantFrom('UTC', 'America/New_York'),
})

function toList({ nulls, ...options }) {
  const fields = Object.entries({ ...sampleFields, half: 'integer' }).map(([name, type]) => [name, { type, nulls }])
  return defineList({ fields: Object.fromEntries(fields), ...options })
}

const halved = (rows) => rows.map((row) => ({ ...row, half: row.id % 2 }))
const size = fc.integer({ min: 1, max: 11 })
const requests = fc.record({
  sort: sortOf(sampleFields),
  size,
  filters: fc.option(filtersOf(conditionOn(sampleFields), 1), { freq: 2 }),
})

/** `store` puts rows in a table, and gives ways to read it. */
function declare(store) {
  test('a walk forward and back equals the unpaged query', () =>
    fc.assert(
      fc.asyncProperty(
        rowsOf(sampleFields, 30),
        lists,
        fc.array(requests, { minLength: 4, maxLength: 4 }),
        async (rows, options, some) => {
          const bases = await store(halved(rows))
          const list = toList(options)
          for (const [i, request] of some.entries()) {
            const base = bases[i % bases.length]
            const expected = ids((await paginate(base(), { ...request, size: 100 }, { list })).items)
            const walked = await walkBothWays(base, request, { list: list.with({ strategy: 'cursor' }) })
            expect(walked).toEqual({ forward: expected, backward: expected })
          }
        },
      ),
      seeded(50),
    ))

  test('a cursor made from any item resumes after it', () =>
    fc.assert(
      fc.asyncProperty(rowsOf(sampleFields, 15), lists, sortOf(sampleFields), async (rows, options, sort) => {
        const [base] = await store(halved(rows))
        const list = toList({ ...options, timeZone: 'UTC', strategy: 'cursor', defaultSize: 100 })
        const { items } = await paginate(base(), { sort }, { list })
        const query = await parseQuery({ sort }, list)
        for (const [i, item] of items.entries()) {
          const rest = await paginate(base(), { sort, after: encodeCursor(item, query) }, { list })
          expect(ids(rest.items)).toEqual(ids(items.slice(i + 1)))
        }
      }),
      seeded(30),
    ))
}

describe('array', () => declare(async (rows) => [() => fromArray(rows)]))

await onEachDatabase(
  () => {},
  (db) => {
    const store = async (rows) => {
      await createTable(db, 'sample', { ...columns, half: 'integer' }, rows)
      return [() => db('sample'), () => db('sample'), () => db('sample').distinct('*')]
    }
    declare(store)

    test('each row that stays is met exactly once while others come and go', () =>
      fc.assert(
        fc.asyncProperty(
          rowsOf(sampleFields, 40),
          sortOf(sampleFields),
          size,
          fc.infiniteStream(fc.nat(40)),
          async (rows, sort, size, picks) => {
            const [present, spare] = [rows.filter((row) => row.id % 3), rows.filter((row) => row.id % 3 === 0)]
            await store(present)
            const list = defineList({ fields: sampleFields, strategy: 'cursor' })
            const [met, gone] = [[], []]
            for (let page = { next_cursor: '' }; !page.last; ) {
              page = await paginate(db('sample'), { sort, size, after: page.next_cursor }, { list })
              met.push(...ids(page.items))
              const pick = picks.next().value
              gone.push(pick % 2 ? (met.at(-1) ?? 0) : pick)
              await db('sample').where('id', gone.at(-1)).delete()
              if (spare.length > 0) await db('sample').insert(spare.pop())
            }
            expect(met).toEqual([...new Set(met)])
            expect(met).toEqual(expect.arrayContaining(ids(present).filter((id) => !gone.includes(id))))
          },
        ),
        seeded(40),
      ))
  },
)
