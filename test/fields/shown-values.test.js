// A filter finds the value that an item shows, a facet's count is what a click on it finds, and cursors lose no row.
import fc from 'fast-check'
import { defineList, paginate, streamItems } from 'pagewright'
import { expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { columnTypesOf } from '../support/column-types.js'
import { connect, createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { testIf } from '../support/skips.js'
import { walkBothWays } from '../support/walks.js'

const typeOf = (field) => field.type ?? field
const listOf = (x, options) => defineList({ fields: { id: 'integer', x }, defaultSize: 100, ...options })
const isNumeric = (field) => ['integer', 'number', 'decimal'].includes(typeOf(field))
// A filter refuses a date that no calendar has.
const canBeAskedFor = (value) => !/^\d{4}-(00|\d\d-00|02-30)/.test(value)

async function expectFiltersToFind(base, field, pick) {
  const list = listOf(field, { facets: { x: { limit: 100 } }, summary: { kinds: ['x', 'distinct'] } })
  const found = async (filters) => ids((await paginate(base(), { filters, sort: 'id' }, { list })).items)
  const { items, facets, summary } = await paginate(base(), 'sort=id&facets=x&summary=kinds', { list })
  const showing = (test) => ids(items.filter(({ x }) => x !== null && test(x)))
  const values = facets.x.map(({ value }) => value).filter((value) => value !== null)
  expect(summary.kinds, 'distinct values').toBe(values.length)

  const nulls = ids(items.filter(({ x }) => x === null))
  expect(await found(['x', 'is', null]), 'is null').toEqual(nulls)
  expect(await found(['x', 'is not', null]), 'is not null').toEqual(showing(() => true))
  const clicked = ids(items.filter(({ x }) => x !== null && !canBeAskedFor(x)))
  for (const { value, count } of facets.x.filter(({ value }) => canBeAskedFor(value))) {
    const rows = value === null ? nulls : await found(['x', value])
    expect(rows, `a click on ${value}`).toHaveLength(count)
    expect(rows, `= ${value}`).toEqual(expect.arrayContaining(showing((x) => x === value)))
    clicked.push(...rows)
  }
  expect(clicked.toSorted(), 'the rows of all clicks').toEqual(ids(items).toSorted())

  const shown = items.map(({ x }) => x).filter((x) => x !== null && canBeAskedFor(x))
  const [a, b] = pick.map((n) => shown[n % shown.length])
  expect(await found(['x', 'in', [a, b]]), `in ${a}, ${b}`).toEqual(
    expect.arrayContaining(showing((x) => x === a || x === b)),
  )
  if (!isNumeric(field)) return
  const [from, to] = [a, b].toSorted((p, q) => p - q).map(String)
  const [low, high] = [from, to].map(Number)
  expect(await found(['x', 'between', [from, to]]), `between ${from}, ${to}`).toEqual(
    showing((x) => x >= low && x <= high),
  )
  expect(await found(['x', 'in', [1, 24]]), 'in 1, 24').toEqual(showing((x) => [1, 24].includes(Number(x))))
  expect(await found(['x', '>', 50]), '> 50').toEqual(showing((x) => x > 50))
  const ranged = await paginate(base(), 'facets=x', { list: listOf(field, { facets: { x: { ranges: [from] } } }) })
  expect(
    ranged.facets.x.map(({ count }) => count),
    `ranges at ${from}`,
  ).toEqual([showing((x) => x < low).length, showing((x) => x >= low).length])
}

async function expectElementsToBeFound(base, field) {
  const list = listOf(field, { facets: { x: true } })
  const { items, facets } = await paginate(base(), 'sort=id&facets=x', { list })
  const elements = [...new Set(items.flatMap(({ x }) => x ?? []))]
  expect(elements).not.toEqual([])
  expect(facets.x.map(({ value }) => value).sort(), 'elements').toEqual(elements.sort())
  for (const { value, count } of facets.x) {
    const rows = ids((await paginate(base(), { filters: ['x', 'has', value], sort: 'id' }, { list })).items)
    expect(rows, `has ${value}`).toEqual(ids(items.filter(({ x }) => x?.includes(value))))
    expect(rows, `a click on ${value}`).toHaveLength(count)
  }
}

async function expectWalks(base, field, sort, size) {
  const expected = ids((await paginate(base(), { sort }, { list: listOf(field) })).items)
  const walked = await walkBothWays(base, { sort, size }, { list: listOf(field, { strategy: 'cursor' }) })
  expect(walked, `a walk by ${sort}`).toEqual({ forward: expected, backward: expected })
}

/** Checks a base whose rows `fill` makes from these values. Each is there at least once, and some are there twice. */
const holdsFor = (values, fill, base, field) =>
  fc.assert(
    fc.asyncProperty(
      fc.record({
        rows: fc
          .array(fc.constantFrom(...values), { minLength: 2, maxLength: 4 })
          .chain((twice) => fc.shuffledSubarray([...values, ...twice], { minLength: values.length + twice.length })),
        pick: fc.tuple(fc.nat(99), fc.nat(99)),
        sort: fc.constantFrom('x', '-x', 'x,-id'),
        size: fc.integer({ min: 1, max: 2 }),
      }),
      async ({ rows, pick, sort, size }) => {
        await fill(rows)
        if (typeOf(field) === 'array') return expectElementsToBeFound(base, field)
        await expectFiltersToFind(base, field, pick)
        await expectWalks(base, field, sort, size)
      },
    ),
    { ...seeded(1), endOnFailure: true },
  )

await onEachDatabase(
  (db, engine) => engine === 'postgres' && db.raw("create type state as enum ('new', 'done', 'archived')"),
  (db, engine) => {
    // It may store zero dates, and makes views under another collation than the one that reads them.
    const settings = "set sql_mode = 'ALLOW_INVALID_DATES', collation_connection = 'utf8mb4_swedish_ci'"
    const writer =
      engine === 'mariadb'
        ? connect({
            client: db.client.config.client,
            connection: db.url,
            pool: { afterCreate: (opened, done) => opened.query(settings, (error) => done(error, opened)) },
          })
        : db
    const fill = (table, type, values) =>
      createTable(
        writer,
        table,
        { id: 'integer', x: { [engine]: type } },
        values.map((x, i) => [i + 1, db.raw(String(x))]),
      )

    for (const [type, field, values] of columnTypesOf(engine))
      test(`${type} declared as ${JSON.stringify(field)}`, () =>
        holdsFor(
          [...values, 'null'],
          (rows) => fill('held', type, rows),
          () => db('held'),
          field,
        ))

    const computed = [
      ['a quotient', 'integer', 'x / 30000.0', ['decimal', 'number']],
      ['an average', 'integer', 'avg(x)', ['decimal', 'number']],
      ['a quotient of a float', engine === 'mariadb' ? 'float(9, 2)' : 'real', 'x / 3', ['number']],
      [
        'literals',
        'integer',
        "case when x < 2 then 'é' when x < 11 then 'low' when x > 0 then 'High' end",
        ['string', { type: 'string', ignoreCase: true }],
      ],
    ]
    for (const [i, [name, type, expression, fields]] of computed.entries()) {
      function query(on) {
        const [table, x] = [`source${i}`, db.raw(`${expression} as x`)]
        if (!expression.startsWith('avg')) return on(table).select('id', x)
        const owners = on(table).select('id as owner').as('owners')
        return on(table)
          .select('owner as id', x)
          .join(owners, db.raw('id between owner and owner + 2'))
          .groupBy('owner')
      }
      async function fillWithView(rows) {
        await writer.schema.dropViewIfExists(`view${i}`)
        await fill(`source${i}`, type, rows)
        await writer.raw(`create view view${i} as ${query(writer)}`)
      }
      const bases = { 'the base': () => query(db), 'a view': () => db(`view${i}`) }
      for (const [where, base] of Object.entries(bases)) {
        for (const field of fields)
          test(`${name} in ${where}, declared as ${JSON.stringify(field)}`, () =>
            holdsFor([1, 2, 10, 11, 14, -7, 'null'], fillWithView, base, field))

        test(`${name} in ${where} is walked and exported in the base's own order`, async () => {
          await fillWithView([10, 14, 10, 1, 14, 10])
          const ordered = () => base().orderBy('x', 'desc')
          const list = defineList({ fields: { id: 'integer' } })
          const expected = ids((await paginate(ordered(), {}, { list })).items)
          const walked = await walkBothWays(ordered, { size: 1 }, { list: list.with({ strategy: 'cursor' }) })
          expect(walked).toEqual({ forward: expected, backward: expected })
          const streamed = []
          for await (const { id } of streamItems(ordered(), {}, { list })) streamed.push(id)
          expect(streamed).toEqual(expected)
        })
      }
    }

    testIf(engine === 'mariadb', "needs MariaDB's or MySQL's types").each([
      ['float', 'number', 4.7, ['x', 4.7]],
      ['float', 'number', 4.7, ['x', 'between', [4.7, 11.4]]],
      ['year', 'integer', 2024, ['x', 2024]],
      ['tinyint(1)', 'boolean', 2, ['x', true]],
      ['decimal(12, 4)', 'decimal', 1.5, ['x', 1.5]],
      ['date', 'date', 0, ['x', 'is', null]],
    ])('an index on a %s serves a filter', async (type, field, rare, filters) => {
      await fill('held', type, [rare, ...range(1, 300).map(() => (type === 'date' ? 20240301 : 0))])
      await db.raw('create index by_x on held (x)')
      await db.raw('analyze table held')
      const sent = await statementsOf(db, () => paginate(db('held'), { filters, sort: 'x' }, { list: listOf(field) }))
      const { sql, bindings } = sent.at(-1)
      const [[step]] = await db.raw(`explain format=traditional ${sql}`, bindings)
      expect(step.key).toBe('by_x')
      expect(Number(step.rows)).toBeLessThan(10)
    })
  },
)
