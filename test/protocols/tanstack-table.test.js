import * as tanstack from '@tanstack/table-core'
import { storeReactivityBindings } from '@tanstack/table-core/store-reactivity-bindings'
import fc from 'fast-check'
import { ConfigError, describeList, paginate, RequestError, tanstackTable } from 'pagewright'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { createGoods, DAYS, goods, LABELS, MOMENTS, WORDS, withOwners } from '../support/react-grids.js'

const from = (values) => fc.constantFrom(...values)
const some = (values) => fc.array(from(values), { minLength: 1, maxLength: 3 })
const pair = (values) => fc.tuple(from(values), from(values))

const word = from([...WORDS, 'ea'].filter((text) => text.trim()))
const NUMBERS = [-2.5, 0, 1.5, 2, 5]
const ORDERINGS = ['greaterThan', 'greaterThanOrEqualTo', 'lessThan', 'lessThanOrEqualTo']
const TEXT_FNS = [
  'includesStringSensitive',
  'equalsString',
  'equalsStringSensitive',
  'startsWith',
  'endsWith',
  'equals',
]

/** A field, a value for its filter, and the function, unless the table picks it. */
const FILTERS = [
  ['name', word],
  ['owner.name', word],
  ['state', from(['ACT', 'gone'])],
  ['opens', from(['09:3', ':00'])],
  ['stock', pair([...NUMBERS, '1', '', null])],
  ['price', pair([...NUMBERS, '1.5', '', null])],
  ['sold', fc.boolean()],
  ['seen', pair([...MOMENTS.map((moment) => new Date(moment)), Date.parse(MOMENTS[6]), null])],
  ['due', pair([...DAYS.map((day) => new Date(`${day}T00:00`)), new Date(MOMENTS[6]), ''])],
  ['tags', some(['red', 'blue'])],
  ['tags', some(['red', 'blue']), 'arrIncludesAll'],
  ['tags', some(['Red', 'blue']), 'arrIncludesSome'],
  ['name', some(['ea', 'É']), 'arrIncludes'],
  ['name', some(WORDS), 'arrHas'],
  ['state', some(LABELS), 'arrHas'],
  ['stock', some(NUMBERS), 'arrHas'],
  ['stock', from(['5', 2]), 'weakEquals'],
  ...TEXT_FNS.map((filterFn) => ['name', word, filterFn]),
  ...['empty', 'notEmpty'].flatMap((filterFn) =>
    ['name', 'stock', 'tags'].map((field) => [field, fc.constant(true), filterFn]),
  ),
  // The id is never NULL, which these would take for 0.
  ...ORDERINGS.map((filterFn) => ['id', from([3, 20.5]), filterFn]),
  ...['between', 'betweenInclusive'].map((filterFn) => ['id', pair([3, 20.5, 40, '']), filterFn]),
]
const anyFilter = from(FILTERS).chain(([field, values, filterFn]) =>
  values.map((value) => ({ field, value, filterFn })),
)
const anyFilters = fc.uniqueArray(anyFilter, { selector: ({ field }) => field, minLength: 1, maxLength: 2 })

const toCells = (row) => ({
  ...row,
  price: row.price && Number(row.price),
  seen: row.seen && new Date(row.seen),
  due: row.due && new Date(`${row.due}T00:00`),
  owner: row.owner ?? { name: null },
})

const builtIn = (name) => Reflect.get(tanstack, `filterFn_${name}`)

function filterInBrowser(data, filters, globalFilter) {
  const table = tanstack.constructTable({
    features: {
      ...tanstack.stockFeatures,
      coreReactivityFeature: storeReactivityBindings(),
      filteredRowModel: tanstack.createFilteredRowModel(),
      filterFns: tanstack.filterFns,
    },
    data,
    columns: [...goods.fields.keys(), 'owner.name'].map((accessorKey) => ({
      accessorKey,
      filterFn: builtIn(filters.find(({ field }) => field === accessorKey)?.filterFn) ?? 'auto',
    })),
    getColumnCanGlobalFilter: ({ id }) => goods.search.includes(id),
  })
  for (const { field, value } of filters)
    table
      .getAllColumns()
      .find(({ columnDef }) => columnDef.accessorKey === field)
      .setFilterValue(value)
  table.setGlobalFilter(globalFilter)
  return table
}

const withFilterFns = (filterFns) => goods.with({ protocol: tanstackTable({ filterFns }) })
const plain = withFilterFns({})

await onEachDatabase(createGoods, (db) => {
  const ask = (body, list = plain) => paginate(db('good'), body, { list: withOwners(list, db) })

  test('gives the rows that the table itself keeps, from its whole state on a strict list', async () => {
    const data = (await ask({})).rows.map(toCells)
    const sameRows = fc.asyncProperty(anyFilters, from(['', '', 'A P', 'act']), async (filters, globalFilter) => {
      const table = filterInBrowser(data, filters, globalFilter)
      const named = filters.filter(({ filterFn }) => filterFn).map(({ field, filterFn }) => [field, filterFn])
      table.setPageSize(Number.POSITIVE_INFINITY)
      const { rows } = await ask(
        JSON.parse(JSON.stringify(table.store.state)),
        withFilterFns(Object.fromEntries(named)),
      )
      expect(ids(rows)).toEqual(table.getFilteredRowModel().rows.map(({ original }) => original.id))
    })
    await fc.assert(sameRows, { seed: 13, numRuns: 300 })
  })

  test('takes a bare date for its whole day, and two times for a range', async () => {
    const { rows } = await ask({})
    const found = async (id, value) => (await ask({ columnFilters: [{ id, value }] })).rows
    const thatDay = rows.filter(({ seen }) => seen && new Date(seen).getDate() === 10)
    expect(await found('seen', [DAYS[1], DAYS[1]])).toEqual(thatDay)
    expect(await found('opens', ['10:00', '09:00'])).toEqual(rows.filter(({ opens }) => opens?.startsWith('09')))
  })

  test('sorts through a relation, with NULL as the smallest value', async () => {
    const { rows } = await ask({ sorting: [{ id: 'owner_name', desc: true }] })
    expect([rows.at(0).owner.name, rows.at(-1).owner?.name ?? null]).toEqual(['Tea', null])
  })

  test('counts pages, or gives -1 until the last if the total is not exact', async () => {
    const at = (pageIndex, count) => ask({ pagination: { pageIndex, pageSize: 30 } }, plain.with({ count }))
    expect(await at(9, 'exact')).toEqual({ rows: [], rowCount: 70, pageCount: 3 })
    expect(await at(0, { upTo: 40 })).toMatchObject({ rowCount: null, pageCount: -1 })
    expect(await at(2, 'none')).toMatchObject({ rowCount: 70, pageCount: 3 })
  })

  test.each([
    [{ pagination: { pageIndex: 0, pageSize: 5000 } }, 'invalid_size'],
    [{ pagination: { pageIndex: -1, pageSize: 5 } }, 'invalid_page'],
    [{ grouping: ['state'] }, 'invalid_value'],
    [{ sorting: [{ id: 'name', desc: 'false' }] }, 'invalid_sort'],
    [{ columnFilters: [{ id: 'secret', value: 1 }] }, 'unknown_field'],
    [{ columnFilters: [{ id: 'stock', value: ['few', 2] }] }, 'invalid_value'],
  ])('refuses %j', (body, code) => expect(ask(body)).rejects.toMatchObject({ code }))

  test('answers or refuses input of any shape', async () => {
    const junk = fc.oneof(fc.jsonValue({ maxDepth: 2 }), pair([null, [], { toString: 1 }, 1e300, 'x', true]))
    const filterFn = from([undefined, ...Object.keys(tanstack.filterFns), ...ORDERINGS])
    const request = fc.oneof(
      fc.tuple(fc.dictionary(from(['pagination', 'sorting', 'columnFilters', 'globalFilter']), junk, { maxKeys: 1 })),
      {
        weight: 4,
        arbitrary: fc
          .tuple(from([...goods.fields.keys()]), junk, filterFn)
          .map(([id, value, name]) => [{ columnFilters: [{ id, value }] }, name && { [id]: name }]),
      },
    )
    const survives = ([body, filterFns]) =>
      ask(body, withFilterFns(filterFns)).then(Boolean, (error) => void expect(error).toBeInstanceOf(RequestError))
    await fc.assert(fc.asyncProperty(request, survives), { seed: 13, numRuns: 500 })
  })
})

test('a wrong filter function or field is found at start-up', () => {
  expect(() => tanstackTable({ filterFns: { name: 'fuzzy' } })).toThrow(ConfigError)
  expect(() => withFilterFns({ nmae: 'equals' })).toThrow('Did you mean')
})

test('describes its reply', () => {
  const { schema } = describeList(plain).responses[200].content['application/json']
  expect(schema.required).toEqual(['rows', 'rowCount', 'pageCount'])
})
