// A request learns nothing that its list withholds.
import * as pw from 'pagewright'
import { describe, expect, test } from 'vitest'

const SECRETS = {
  pin: 'integer',
  token: 'string',
  badge: 'uuid',
  born: 'date',
  banned: 'boolean',
  notes: 'json',
  readers: { type: 'array', of: 'string' },
  grade: { type: 'enum', values: ['a', 'b'] },
}
const hidden = (spec) => ({ ...(typeof spec === 'string' ? { type: spec } : spec), hidden: true })
const hide = (specs) => Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, hidden(spec)]))

const rows = [{ id: 1, name: 'Ann' }]
const base = () => pw.fromArray(rows)

/** Two lists that a client must not tell apart. One also has hidden fields, and a relation that it may not use. */
function twins(options, secrets = SECRETS) {
  const fields = { id: 'integer', name: 'string' }
  return [hide(secrets), undefined].map((more) => {
    const owner = { one: base(), from: 'id', to: 'id', list: pw.defineList({ fields: { ...fields, ...more } }) }
    const closed = more && { vault: { ...owner, filter: false, sort: false, include: false } }
    return pw.defineList({ fields: { ...fields, ...more }, relations: { owner, ...closed }, ...options })
  })
}

const answer = (request, list) =>
  pw.parseQuery(request, list).then(
    () => 'served',
    ({ code, param, message }) => ({ code, param, message }),
  )

async function expectAlike([secretive, plain], requests) {
  expect(requests.length).toBeGreaterThan(0)
  for (const request of requests)
    expect(await answer(request, secretive), JSON.stringify(request)).toEqual(await answer(request, plain))
}

const NAMES = [...Object.keys(SECRETS).flatMap((name) => [name, `owner.${name}`]), 'vault.name', 'vault.id', 'vault']
const VALUES = ['x', '>5', '.', '-', 'a,b', '', 1.5, null, ['a', null]]
const each = (words, make) => words.split(' ').flatMap((word) => VALUES.map((value) => make(word, value)))

const agModel = (name, model) => ({ endRow: 5, filterModel: { [name]: model } })
const muiItem = (field, operator, value) => ({ filterModel: { items: [{ field, operator, value }] } })
const column = (data, more) => ({ draw: 1, columns: [{ data, ...more }] })

const PROTOCOLS = {
  'the default protocol': [
    { fieldParams: true, strict: true },
    (name) => [
      ...each('= like has', (operator, value) => ({ filters: [name, operator, value] })),
      ...VALUES.flatMap((value) => [{ filters: { [name]: value } }, { [name]: value }]),
      ...['sort', 'fields', 'includes', 'facets', 'summary'].map((param) => ({ [param]: name })),
    ],
  ],
  agGrid: [
    { protocol: pw.agGrid() },
    (name) => [
      ...each('contains equals notEqual blank', (type, filter) => agModel(name, { filterType: 'text', type, filter })),
      ...each('equals lessThan', (type, filter) => agModel(name, { filterType: 'number', type, filter })),
      agModel(name, { filterType: 'set', values: ['a', null] }),
      { endRow: 5, sortModel: [{ colId: name, sort: 'asc' }] },
    ],
  ],
  muiDataGrid: [
    { protocol: pw.muiDataGrid() },
    (name) => [
      ...each('contains is isAnyOf isEmpty >', (operator, value) => muiItem(name, operator, value)),
      { sortModel: [{ field: name, sort: 'asc' }] },
    ],
  ],
  tabulator: [
    { protocol: pw.tabulator() },
    (field) => [
      ...each('= != < like in smart', (type, value) => ({ filter: [{ field, type, value }] })),
      { sort: [{ field, dir: 'asc' }] },
    ],
  ],
  tanstackTable: [
    { protocol: pw.tanstackTable() },
    (id) => [...VALUES.map((value) => ({ columnFilters: [{ id, value }] })), { sorting: [{ id, desc: true }] }],
  ],
  dataTables: [
    { protocol: pw.dataTables() },
    (name) => [
      ...each('equal contains empty', (logic, value) => column(name, { columnControl: { search: { logic, value } } })),
      ...VALUES.map((value) => column(name, { search: { value } })),
      column(name, { columnControl: { list: ['a', ''] } }),
      { ...column(name), order: [{ column: 0, dir: 'asc' }] },
    ],
  ],
  jsonApi: [
    { protocol: pw.jsonApi({ type: 'people', types: { owner: 'owners' } }) },
    (name) => [`filter[${name}]=x`, `filter[${name}]=a,b`, `sort=${name}`, `include=${name}`, `fields[people]=${name}`],
  ],
  jsonServer: [
    { protocol: pw.jsonServer() },
    (name) => [`${name}=x`, `${name}_gte=1`, `_sort=${name}`, `_embed=${name}`],
  ],
  reactAdmin: [
    { protocol: pw.reactAdmin() },
    (name) => [...VALUES.map((value) => ({ filter: { [name]: value } })), { sort: JSON.stringify([name, 'ASC']) }],
  ],
}

describe('a hidden field is answered as an undeclared one is', () => {
  test.each(Object.keys(PROTOCOLS))('by %s', async (protocol) => {
    const [options, requestsFor] = PROTOCOLS[protocol]
    const lists = twins(options)
    const answers = await Promise.all(requestsFor('name').map((request) => answer(request, lists[0])))
    expect(answers).toContain('served')
    await expectAlike(lists, NAMES.flatMap(requestsFor))
  })

  test.each([
    ['a direction', {}, 'desc', { sort: 'name,desc' }],
    ['a key with a direction', {}, 'name desc', { sort: 'name desc' }],
    ['a joiner', {}, 'not', { filters: ['not', ['id', 1]] }],
    ['a field with a suffix', { protocol: pw.jsonServer() }, 'id_gte', 'id_gte=1'],
    ['a related column', { protocol: pw.tanstackTable() }, 'owner_name', { sorting: [{ id: 'owner_name' }] }],
  ])('when its name reads as %s', (_, options, name, request) =>
    expectAlike(twins(options, { [name]: 'string' }), [request]),
  )

  test('when it is taken for a relation', () =>
    expectAlike(
      twins({}),
      NAMES.map((name) => ({ filters: [name, 'any', {}] })),
    ))

  test('when JSON:API would split its value', () =>
    expectAlike(twins(PROTOCOLS.jsonApi[0]), [`filter[token]=${'a,'.repeat(2001)}a`]))

  test('by a DataTables column that is not searchable', async () => {
    const fields = { id: 'integer', name: 'string', token: hidden('string') }
    const list = pw.defineList({ fields, search: ['name', 'token'], protocol: pw.dataTables() })
    const people = pw.fromArray([{ id: 1, name: 'Ann', token: 'xyz' }])
    const request = {
      draw: 1,
      search: { value: 'xyz' },
      columns: [{ data: 'id' }, { data: 'id', name: 'token', searchable: false }],
    }
    expect((await pw.paginate(people, request, { list })).recordsFiltered).toBe(1)
  })
})

describe.each([
  [
    'agGrid',
    (name) => agModel(name, { filterType: 'text', type: 'contains', filter: 'a' }),
    (name) => agModel(name, { filterType: 'text', type: 'blank' }),
  ],
  ['muiDataGrid', (name) => muiItem(name, 'contains', 'a'), (name) => muiItem(name, 'isEmpty')],
  [
    'tabulator',
    (field) => ({ filter: [{ field, type: 'like', value: 'a' }] }),
    (field) => ({ filter: [{ field, type: 'smart', value: '!' }] }),
  ],
])("a field's filter list binds %s", (protocol, contains, isEmpty) => {
  const tags = (filter) => ({ type: 'array', of: 'string', filter })
  const list = pw.defineList({
    fields: {
      id: 'integer',
      email: { type: 'string', filter: ['='] },
      open: tags(true),
      whole: tags(['has']),
      some: tags(['has', 'is']),
    },
    ...PROTOCOLS[protocol][0],
  })
  const codes = (requests) =>
    Promise.all(requests.map((request) => answer(request, list).then((one) => one.code ?? one)))

  test('which looks inside only what allows it', async () => {
    expect(await codes(['open', 'whole', 'some', 'email'].map(contains))).toEqual([
      'served',
      ...Array(3).fill('invalid_operator'),
    ])
  })

  test('which tests an array for emptiness only where "is" is allowed', async () => {
    expect(await codes(['open', 'some', 'whole'].map(isEmpty))).toEqual(['served', 'served', 'invalid_operator'])
  })
})
