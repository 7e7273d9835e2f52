import { dataTables, defineList, fromArray, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { onEachDatabase, statementsOf } from '../support/databases.js'
import { serveOnEachFramework } from '../support/frameworks.js'
import { ids, range } from '../support/numbers.js'
import { getJson } from '../support/servers.js'
import { createShop, productFields, products } from '../support/shop.js'

const list = defineList({ fields: productFields, search: ['name', 'shelf'], protocol: dataTables() })
const COLUMNS = ['id', 'name', 'shelf', 'stock', 'added_at', 'expires', '', 'undeclared']

/** A request as the widget builds it. `changes` are merged into the columns that they name. */
const request = (extra = {}, changes = {}) => ({
  draw: 4,
  start: 0,
  length: 10,
  search: { value: '', regex: false },
  columns: COLUMNS.map((data) => ({
    data,
    name: '',
    searchable: true,
    search: { value: '', regex: false },
    ...changes[data],
  })),
  ...extra,
})

function bracketed(value, name = '') {
  if (typeof value !== 'object' || value === null) return [[name, value ?? '']]
  return Object.entries(value).flatMap(([key, member]) => {
    const index = Array.isArray(value) && typeof member !== 'object' ? '' : key
    return bracketed(member, name ? `${name}[${index}]` : key)
  })
}
const asForm = (params) => new URLSearchParams(bracketed(params))

const rule = (origData, condition, ...value) => ({ origData, condition, value })
const builder = (...criteria) => request({ searchBuilder: { logic: 'AND', criteria } })
const control = (column, logic, value, more) =>
  request({}, { [column]: { columnControl: { search: { logic, value, ...more } } } })
const order = (...keys) => request({ order: keys.map(([column, dir]) => ({ column, dir })) })

// biome-ignore format: a table reads best as rows
const CASES = [
  ['two sort keys', order([2, 'desc'], [1, 'asc'], [2, 'asc']), [6, 5, 3, 4, 7, 1, 2]],
  ['a sort on a column with no data', order([6, 'desc']), range(1, 7)],
  ['a name before its data', request({ order: [{ column: 7, dir: 'desc' }], length: 2 }, { undeclared: { name: 'id' } }), [7, 6]],
  ['a start between pages', request({ start: 3, length: 2 }), [4, 5]],
  ['the search box', request({ search: { value: 'b' } }), [3, 4]],
  ['an unsearchable column', request({ search: { value: 'b' } }, { shelf: { searchable: false } }), []],
  ['an exact search', request({ search: { value: '^B$', regex: true } }), [3, 4]],
  ['a fixed search', request({ search: { value: 'tea', fixed: [{ name: 'x', term: 'spot' }] } }), [2]],
  ['a grouped search', request({ search: { groups: [{ columns: [1, 3], term: 'tea 5' }] } }), [1]],
  ['a fixed grouped search', request({ search: { groupsFixed: [{ columns: [1, 2], name: 'x', term: 'b' }] } }), [3, 4]],
  ['a column search', request({}, { stock: { search: { value: '2' } } }), [6, 7]],
  ['a fixed column search', request({}, { name: { search: { fixed: [{ name: 'x', term: '%' }] } } }), [3]],
  ['an exact column search', request({}, { name: { search: { value: "^It's c:\\\\tmp\\?$", regex: true } } }), [7]],
  ...[
    [rule('shelf', '=', 'B'), [3, 4]],
    [rule('stock', '!=', '5'), [4, 6, 7]],
    [rule('stock', '<', '0'), [6]],
    [rule('stock', '<=', '0'), [4, 6]],
    [rule('stock', '>', '5'), [7]],
    [rule('stock', '>=', '5'), [1, 3, 7]],
    [rule('stock', 'between', '0', '5'), [1, 3, 4]],
    [rule('stock', '!between', '0', '5'), [6, 7]],
    [rule('name', 'starts', 'TEA'), [1, 2]],
    [rule('name', '!starts', 'TEA'), range(3, 7)],
    [rule('name', 'ends', 'pot'), [1, 2]],
    [rule('name', '!ends', 'pot'), range(3, 7)],
    [rule('name', 'contains', '_'), [1]],
    [rule('name', '!contains', 'a'), [3, 6, 7]],
    [rule('stock', 'null'), [2, 5]],
    [rule('name', '!null'), range(1, 7)],
    [rule('added_at', '=', '2024-03-01'), [1, 2, 3]],
    [rule('expires', '=', '2024-12-24 00:00:00'), [3]],
    [{ ...rule('added_at', '>', '2024-03-01 00:00:00'), type: 'moment-DD/MM/YYYY' }, [4]],
    [rule('stock', 'between', '3', ''), range(1, 7)],
    [rule('stock', '<', '-'), range(1, 7)],
    [{ origData: 'undeclared' }, range(1, 7)],
    [{ logic: 'OR', criteria: [rule('id', '=', '1'), {}, { logic: 'AND', criteria: [rule('shelf', '=', 'B'), rule('stock', '=', '0')] }] }, [1, 4]],
  ].map(([criterion, expected]) => [`SearchBuilder ${JSON.stringify(criterion)}`, builder(criterion), expected]),
  ['ColumnControl text', control('name', 'notContains', 'a'), [3, 6, 7]],
  ['ColumnControl number', control('stock', 'lessOrEqual', '0'), [4, 6]],
  ['ColumnControl empty', control('stock', 'empty', ''), [2, 5]],
  ['ColumnControl blank', control('undeclared', 'equal', ''), range(1, 7)],
  ['ColumnControl date', control('added_at', 'equal', '2024-03-01T08:00:00.000Z', { mask: 'YYYY-MM-DD' }), [1, 2, 3]],
  ['ColumnControl list', request({}, { stock: { columnControl: { list: { 0: 12, 1: '' } } } }), [2, 5, 7]],
]

await onEachDatabase(createShop, (db) => {
  test.each(CASES)('%s, as JSON and as a form', async (_, params, expected) => {
    for (const sent of [params, asForm(params)])
      expect(ids((await paginate(db('product'), sent, { list })).data)).toEqual(expected)
  })

  test('the base is counted apart only when something is filtered', async () => {
    const counts = async (params) => {
      let reply
      const sent = await statementsOf(
        db,
        async () => (reply = await paginate(db('product').whereNot('id', 7), params, { list })),
      )
      return [reply.recordsTotal, reply.recordsFiltered, sent.filter(({ sql }) => sql.includes('count(')).length]
    }
    expect(await counts(request({ length: 1 }))).toEqual([6, 6, 1])
    expect(await counts(request({ length: 1, search: { value: 'tea' } }))).toEqual([6, 2, 2])
  })
})

describe('rows', () => {
  const rows = async (options, params = {}, map = undefined) =>
    (await paginate(fromArray([products[5]]), params, { list: list.with({ protocol: dataTables(options) }), map })).data

  test('strings are escaped at any depth, unless they are trusted', async () => {
    const map = ({ name }) => ({ name, more: { list: [`"${name}'&`] } })
    expect(await rows({}, {}, map)).toEqual([
      { name: '&lt;img src=x&gt;', more: { list: ['&quot;&lt;img src=x&gt;&#39;&amp;'] } },
    ])
    expect(await rows({ html: ['name'] }, {}, map)).toMatchObject([
      { name: '<img src=x>', more: { list: [expect.stringContaining('&lt;')] } },
    ])
    expect(await rows({ escape: false }, {}, map)).toEqual([map(products[5])])
  })

  test('columns gives arrays, and names the columns that have only a position', async () => {
    const params = (value) => ({ columns: [{ data: 2, search: { value } }] })
    expect(await rows({ columns: ['id', null, 'name'] }, params('img'))).toEqual([[6, null, '&lt;img src=x&gt;']])
    expect(await rows({ columns: ['id', null, 'name'] }, params('tea'))).toEqual([])
  })

  test('rowId names each row', async () => {
    expect(await rows({ rowId: 'id', columns: ['shelf'] })).toEqual([{ 0: 'C', DT_RowId: '6' }])
    expect(await rows({ rowId: (item) => `row_${item.id}` })).toMatchObject([{ id: 6, DT_RowId: 'row_6' }])
  })

  test('a misspelt option is refused', () => {
    expect(() => dataTables({ rowID: 'id' })).toThrow(/Did you mean "rowId"/)
  })
})

describe.each(await serveOnEachFramework({ '/': [list.with({ maxSize: 5 }), () => fromArray(products)] }))(
  '%s',
  (_, origin) => {
    test('GET, form POST and JSON POST agree', async () => {
      const params = builder(rule('stock', 'between', '0', '5'))
      const replies = [
        await getJson(`${origin}/?${asForm(params)}`),
        await getJson(origin, { method: 'POST', body: asForm(params) }),
        await getJson(origin, {
          method: 'POST',
          body: JSON.stringify(params),
          headers: { 'content-type': 'application/json' },
        }),
      ]
      for (const reply of replies)
        expect({ ...reply, data: ids(reply.data) }).toEqual({
          draw: 4,
          recordsTotal: 7,
          recordsFiltered: 3,
          data: [1, 3, 4],
        })
    })

    test('"All" works when few enough rows match', async () => {
      expect(
        (await getJson(`${origin}/?${asForm(request({ length: -1, search: { value: 'tea' } }))}`)).data,
      ).toHaveLength(2)
    })

    test.each([
      [request({ length: -1 }), /more than 5 match/],
      [order([7, 'asc']), /Cannot sort by "undeclared"/],
      [order([70, 'asc']), /no such column/],
      [order([1, '<b>']), /asc or desc, not "&lt;b&gt;"/],
      [request({}, { undeclared: { search: { value: 'x' } } }), /Cannot filter on "undeclared"/],
      [request({ search: { value: 'a|b', regex: true } }), /Regex search is not supported/],
      [request({ search: { fixed: [{ name: 'x', term: 'function' }] } }), /only a browser can run/],
      [builder(rule('name', 'sounds', 'x')), /condition "sounds"/],
      [request({ start: 'x' }), /"start" must be a whole number/],
      [request({ columns: 'x' }), /must be a list/],
    ])('refusal %# is a reply that the widget shows', async (params, error) => {
      const response = await fetch(`${origin}/?${asForm(params)}`)
      expect([response.status, await response.json()]).toMatchObject([
        200,
        { draw: 4, data: [], error: expect.stringMatching(error) },
      ])
    })
  },
)
