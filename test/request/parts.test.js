import * as pw from 'pagewright'
import { describe, expect, test } from 'vitest'
import { range } from '../support/numbers.js'

const list = pw.defineList({ fields: { id: 'integer', name: 'string', day: 'date' } })
const rows = pw.fromArray(range(1, 3).map((id) => ({ id, name: `Row ${id}`, day: '2024-01-01' })))
const json = JSON.stringify
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i))

async function idsFor(body, options = {}, type = 'text/plain') {
  const request = new Request('http://localhost/', { method: 'POST', body, headers: { 'content-type': type } })
  const reply = await pw.paginate(rows, request, { list: list.with(options) })
  return (reply.items ?? reply.rows ?? reply.rowData ?? reply.data).map(({ id }) => id)
}

describe('a request within the limits is served', () => {
  const values = range(2, 2001)
  const options = values.map((value) => ({ value, label: `Option ${value}, of many`, color: 'red' }))

  test.each([
    ['AG Grid', pw.agGrid(), json({ filterModel: { id: { filterType: 'set', values } } })],
    [
      'MUI X',
      pw.muiDataGrid(),
      json({ filterModel: { items: [{ field: 'id', operator: 'isAnyOf', value: options }] } }),
    ],
    ['TanStack Table', pw.tanstackTable(), json({ columnFilters: [{ id: 'id', value: values }] })],
    [
      'Tabulator',
      pw.tabulator(),
      `filter[0][field]=id&filter[0][type]=in&${values.map((id, i) => `filter[0][value][${i}]=${id}`).join('&')}`,
    ],
    ['deep brackets', undefined, values.map((id, i) => `filters${'[0]'.repeat(15)}[id][${i}]=${id}`).join('&')],
  ])('with 2,000 values from %s', async (_, protocol, body) => {
    expect(await idsFor(body, { protocol })).toEqual([2, 3])
  })

  test('with 1,600 columns from DataTables', async () => {
    const keys = [
      '[data]=id',
      '[name]=',
      '[searchable]=true',
      '[orderable]=true',
      '[search][value]=',
      '[search][regex]=false',
    ]
    const body = times(1600, (i) => keys.map((key) => `columns[${i}]${key}`).join('&')).join('&')
    expect(await idsFor(body, { protocol: pw.dataTables() })).toEqual([1, 2, 3])
  })

  test('with a large param that the list does not read', async () => {
    const rowSelection = Object.fromEntries(times(70_000, (id) => [id, true]))
    expect(await idsFor(json({ rowSelection }), { protocol: pw.tanstackTable() })).toEqual([1, 2, 3])
    expect(await idsFor(json({ note: '"[{\\'.repeat(100_000) }))).toEqual([1, 2, 3])
  })

  test('with more parts, when the limit on values is raised', async () => {
    const body = json({ id: range(3, 40_000) })
    await expect(idsFor(body, { fieldParams: true })).rejects.toThrow('"id" has too many parts: at most 30000')
    expect(await idsFor(body, { fieldParams: true, limits: { values: 40_000 } })).toEqual([3])
  })
})

test.each([
  ['pairs in a form', 'a=1&'.repeat(30_001), '"body" has too many params'],
  ['names in JSON', `{${times(15_001, (i) => `"k${i}":0`)}}`, '"body" has too many names'],
  ['names in a form', times(15_001, (i) => `k${i}=0`).join('&'), '"body" has too many names'],
  ['lists in JSON', json({ other: times(30_000, () => []) }), '"body" has too many lists and objects'],
  ['branches in brackets', times(1000, (i) => `sort[k${i}]${'[a]'.repeat(38)}=1`).join('&'), 'lists and objects'],
  ['commas', `sort=${'id,'.repeat(30_001)}`, '"sort" has too many parts'],
  ['parts in all', `sort=${'id,'.repeat(20_000)}&fields=${'id,'.repeat(20_000)}`, '"fields" has too many parts'],
  ['gaps between indexes', json({ sort: times(1000, () => ({ 1000: 0 })) }), '"sort" has too many parts'],
])('too many %s are refused', async (_, body, message) => {
  await expect(idsFor(body)).rejects.toMatchObject({
    code: 'limit_exceeded',
    message: expect.stringContaining(message),
  })
})

test('a grid may compare texts longer than a search, within bounds', async () => {
  const differing = (count, length) =>
    idsFor(json({ filter: times(count, () => ({ field: 'name', type: '!=', value: 'a'.repeat(length) })) }), {
      protocol: pw.tabulator(),
    })
  expect(await differing(1, 10_000)).toEqual([1, 2, 3])
  await expect(differing(1, 10_001)).rejects.toThrow('too many characters in a text to compare: at most 10000')
  await expect(differing(14, 10_000)).rejects.toThrow('too many characters in long texts')
})

test("a grid's first bad member is the one named", async () => {
  const body = json({ sorting: [{ id: 'id' }, 7, 8] })
  await expect(idsFor(body, { protocol: pw.tanstackTable() })).rejects.toThrow('"sorting.1" cannot be 7')
})

test('numbered brackets are read in the order of their numbers', async () => {
  expect(await idsFor('filters[1000]=2&filters[9]=id&filters[10]=%3E')).toEqual([3])
})

test('a form in Shift_JIS may leave the second byte of a character unescaped', async () => {
  const type = 'application/x-www-form-urlencoded; charset=shift_jis'
  await expect(idsFor('sort=%83A+desc', {}, type)).rejects.toThrow('Cannot sort by "ア"')
  await expect(idsFor('sort=%83', {}, type)).rejects.toThrow('%-escapes')
})
