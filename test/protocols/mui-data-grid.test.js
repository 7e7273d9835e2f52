import * as mui from '@mui/x-data-grid'
import fc from 'fast-check'
import { ConfigError, describeList, muiDataGrid, paginate, RequestError } from 'pagewright'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { createGoods, DAYS, goods, LABELS, MOMENTS, WORDS, withOwners } from '../support/react-grids.js'
import { uuid } from '../support/shop.js'

const from = (values) => fc.constantFrom(...values)
const toDate = (text) => text && new Date(text)

/** Each column type's own operators, and what its input sends. */
const TYPES = {
  string: [mui.getGridStringOperators(), from([...WORDS, 'ea', 'ACTIVE', '09:30', uuid(1)])],
  number: [mui.getGridNumericOperators(), from([-2.5, 0, 1.5, 2, 5])],
  boolean: [mui.getGridBooleanOperators(), from([true, false, 'false', ''])],
  singleSelect: [mui.getGridSingleSelectOperators(), from(LABELS)],
  date: [mui.getGridDateOperators(false), from(DAYS).map((day) => new Date(day).toISOString())],
  dateTime: [mui.getGridDateOperators(true), from(MOMENTS).map((moment) => new Date(moment).toISOString())],
}
const COLUMNS = [
  ['name', 'string'],
  ['owner.name', 'string', (row) => row.owner?.name],
  ['stock', 'number'],
  ['price', 'number'],
  ['sold', 'boolean'],
  ['state', 'singleSelect'],
  ['due', 'date', (row) => toDate(row.due && `${row.due}T00:00`)],
  ['seen', 'date', (row) => toDate(row.seen)],
  ['seen', 'dateTime', (row) => toDate(row.seen)],
]

const anyItem = from(COLUMNS).chain(([field, type, cell = (row) => row[field]]) => {
  const [operators, input] = TYPES[type]
  return from(operators).chain(({ value: operator, getApplyFilterFn }) =>
    (operator === 'isAnyOf' ? fc.array(input, { maxLength: 3 }) : input).map((value) => {
      const passes = getApplyFilterFn({ value })
      return { field, operator, value, test: passes && ((row) => passes(cell(row))) }
    }),
  )
})
const anyLogic = from(['and', 'or'])
const anyModel = fc.record({
  items: fc.array(anyItem, { minLength: 1, maxLength: 2 }),
  logicOperator: anyLogic,
  quickFilterValues: fc.oneof(fc.constant([]), fc.array(from(['TEA', '5', '%', 'act']), { maxLength: 2 })),
  quickFilterLogicOperator: anyLogic,
})

const apiRef = { current: { getRowFormattedValue: (row, field) => row[field] } }
const hasWord = (word) => (row) =>
  mui.getGridStringQuickFilterFn(word)(null, row, 'name', apiRef) || mui.getGridNumericQuickFilterFn(word)(row.stock)
const joined = (tests, logic) => (row) =>
  tests.length === 0 || tests[logic === 'or' ? 'some' : 'every']((passes) => passes(row))

const grid = goods.with({ protocol: muiDataGrid(), search: ['name', 'stock'] })

await onEachDatabase(createGoods, (db) => {
  const ask = (body, list = grid) => paginate(db('good'), body, { list: withOwners(list, db) })
  const found = async (field, operator, value, list) =>
    (await ask({ filterModel: { items: [{ field, operator, value }] } }, list)).rows
  const where = async (passes) => (await ask({})).rows.filter(passes)

  test('gives the rows that the grid’s own operators keep', async () => {
    const { rows } = await ask({})
    const sameRows = fc.asyncProperty(anyModel, async (model) => {
      const byItems = joined(model.items.map((item) => item.test).filter(Boolean), model.logicOperator)
      const byWords = joined(model.quickFilterValues.map(hasWord), model.quickFilterLogicOperator)
      const reply = await ask({ filterModel: JSON.parse(JSON.stringify(model)) })
      expect(ids(reply.rows)).toEqual(ids(rows.filter(byItems).filter(byWords)))
    })
    await fc.assert(sameRows, { seed: 13, numRuns: 300 })
  })

  test('filters arrays by element, and times and UUIDs as text', async () => {
    expect(await found('tags', 'contains', ['red'])).toEqual(await where((row) => row.tags?.includes('red')))
    expect(await found('tags', 'doesNotContain', 'RE')).toEqual(await where((row) => !/re/i.test(row.tags)))
    expect(await found('tags', 'isEmpty')).toEqual(await where((row) => !row.tags?.length))
    expect(await found('opens', 'startsWith', '09:30')).toEqual(await where((row) => row.opens?.startsWith('09:30')))
    expect(await found('ref', 'equals', uuid(1))).toEqual(await where((row) => row.ref === uuid(1)))
    expect(await found('ref', 'equals', '5b0f')).toEqual([])
    expect(await found('ref', 'isAnyOf', ['5b0f', uuid(1)])).toEqual(await where((row) => row.ref === uuid(1)))
    expect(await found('state', 'equals', 'GONE')).toEqual(await where((row) => row.state === 'Gone'))
  })

  test('columnTypes settles what a request leaves open', async () => {
    const typed = grid.with({ protocol: muiDataGrid({ columnTypes: { name: 'singleSelect', seen: 'dateTime' } }) })
    const midnight = '2024-03-10T00:00:00.000Z'
    expect(await found('name', 'isAnyOf', ['tea'], typed)).toEqual(await where((row) => row.name === 'tea'))
    expect(await found('seen', 'after', midnight, typed)).toEqual(await where((row) => row.seen > midnight))
  })

  test('sorts NULL as the smallest value', async () => {
    const sorted = async (sort) => (await ask({ sortModel: [{ field: 'stock', sort }] })).rows.map((row) => row.stock)
    expect([(await sorted('asc')).at(0), (await sorted('desc')).at(-1)]).toEqual([null, null])
  })

  test('tells an uncounted list’s total on its last page, and serves the "All" page size', async () => {
    const uncounted = grid.with({ count: 'none' })
    expect(await ask({ start: 0, end: 49 }, uncounted)).toMatchObject({ rowCount: -1, pageInfo: { hasNextPage: true } })
    expect(await ask({ start: 50, end: 99 }, uncounted)).toMatchObject({ rowCount: 70 })
    expect((await ask({ paginationModel: { page: 0, pageSize: -1 }, start: 0, end: -2 })).rows).toHaveLength(70)
  })

  test.each([
    [{ start: 0, end: 5000 }, 'invalid_size'],
    [{ start: 5 }, 'invalid_page'],
    [{ groupKeys: ['tea'] }, 'invalid_value'],
    [{ sortModel: [{ field: 'name', sort: 'up' }] }, 'invalid_sort'],
    [{ filterModel: { items: [null] } }, 'invalid_filter'],
    [{ filterModel: { items: [{ field: 'name', operator: 'regex', value: '.' }] } }, 'invalid_operator'],
    [{ filterModel: { items: [{ field: 'name,state', operator: 'isEmpty' }] } }, 'unknown_field'],
  ])('refuses %j', (body, code) => expect(ask(body)).rejects.toMatchObject({ code }))

  test('answers or refuses input of any shape', async () => {
    const junk = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      from([[null], [[]], { toString: 1 }, [{ toString: 1 }], 1e300]),
    )
    const operator = from(Object.values(TYPES).flatMap(([operators]) => operators.map(({ value }) => value)))
    const item = fc.record({ field: from([...goods.fields.keys()]), operator, value: junk })
    const body = fc.oneof(
      fc.dictionary(from(['start', 'end', 'paginationModel', 'sortModel', 'filterModel', 'groupKeys']), junk, {
        maxKeys: 2,
      }),
      { weight: 4, arbitrary: item.map((one) => ({ filterModel: { items: [one] } })) },
    )
    const survives = (sent) => ask(sent).then(Boolean, (error) => void expect(error).toBeInstanceOf(RequestError))
    await fc.assert(fc.asyncProperty(body, survives), { seed: 13, numRuns: 500 })
  })
})

test('a wrong column type or field is found at start-up', () => {
  expect(() => muiDataGrid({ columnTypes: { name: 'text' } })).toThrow(ConfigError)
  expect(() => goods.with({ protocol: muiDataGrid({ columnTypes: { nmae: 'string' } }) })).toThrow('Did you mean')
})

test('describes its reply', () => {
  const { schema } = describeList(grid).responses[200].content['application/json']
  expect(schema.required).toEqual(['rows', 'rowCount', 'pageInfo'])
})
