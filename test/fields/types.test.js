import { applyFilters, dataTables, defineList, describeList, fromArray, paginate, parseQuery } from 'pagewright'
import { createPageLoader } from 'pagewright/graphql'
import { expect, test } from 'vitest'
import { createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { gadgetFields } from '../support/gadgets.js'
import { ids, range } from '../support/numbers.js'
import { recorder } from '../support/recorder.js'
import { uuid } from '../support/shop.js'
import { testIf } from '../support/skips.js'
import { walkBothWays } from '../support/walks.js'

const listOf = (x, options) => defineList({ fields: { id: 'integer', x }, ...options })
const gadgets = defineList({ fields: gadgetFields })
const bytesOf = (n) => Buffer.from(uuid(n).replaceAll('-', ''), 'hex')

test('each type has its JSON form, and what is of another JSON type is null', async () => {
  const row = {
    id: 1,
    name: 'Lamp',
    state: 'old',
    specs: { size: { width: 2.5 }, cost: 4.5 },
    tags: ['a'],
    sizes: [],
    notes: ['b', 3],
    opens: '9:30',
    seen: 86_400,
    touched: 1500,
    uid: bytesOf(1),
  }
  expect((await paginate(fromArray([row]), '', { list: gadgets })).items).toEqual([
    {
      ...row,
      width: null,
      ratio: 2.5,
      cost: '4.5',
      colour: null,
      shade: null,
      boxed: null,
      notes: ['b', null],
      codes: [null, 3],
      opens: '09:30:00',
      seen: '1970-01-02T00:00:00.000Z',
      touched: '1970-01-01T00:00:01.500Z',
      day: '1970-01-02',
      uid: uuid(1),
    },
  ])
})

test.each([
  [['state', 'sould'], 'invalid_value', /Did you mean "sold"\? Allowed: new, old, sold/],
  [['state', ['new', 'Old']], 'invalid_value', /Allowed: new, old, sold/],
  [['opens', '25:00'], 'invalid_value', /time of day/],
  [['sizes', 'has', 'x'], 'invalid_value', /an integer/],
  [['tags', 'has any', 'x'], 'invalid_value', /a list/],
  [['tags', 'like', 'x'], 'invalid_operator', /Allowed: has, has any, has all, is, is not/],
  [['name', 'has', 'x'], 'invalid_operator', /Allowed: =/],
  [['specs', '{}'], 'invalid_operator', /Allowed: is, is not/],
  [['specs.size', 1], 'unknown_field', /Cannot filter/],
])('%j is refused with what is allowed', (filters, code, message) =>
  expect(parseQuery({ filters }, gadgets)).rejects.toMatchObject({ code, message: expect.stringMatching(message) }),
)

test.each([
  ['enum', {}, /needs its labels/],
  ['array', {}, /type of its elements/],
  [{ type: 'date', path: 'a' }, {}, /path is for/],
  [{ type: 'string', path: 'a..b' }, {}, /between dots/],
  [{ type: 'string', storedAs: 'binary' }, {}, /storedAs cannot be/],
  [{ type: 'integer', ignoreCase: true }, {}, /ignoreCase is for/],
  [{ type: 'json', sort: true }, {}, /no order/],
  [{ type: 'string', filter: ['has'] }, {}, /no operator "has"/],
  ['json', { defaultSort: 'x' }, /no order/],
  ['json', { search: ['x'] }, /no one text/],
  ['json', { key: 'x' }, /plain column/],
  ['string', { key: false, strategy: 'cursor' }, /needs a key/],
])('the field %j with %j is a ConfigError', (spec, options, message) =>
  expect(() => listOf(spec, options)).toThrow(message),
)

test("OpenAPI lists an enum's labels and an array's elements", () => {
  const { responses, parameters } = describeList(gadgets)
  expect(responses[200].content['application/json'].schema.properties.items.items.properties).toMatchObject({
    state: { enum: ['new', 'old', 'sold', null] },
    sizes: { type: ['array', 'null'], items: { type: 'integer' } },
  })
  expect(parameters.find(({ name }) => name === 'filters').description).toContain('one of `new`, `old`, `sold`')
})

test("a DataTables column's search and list test an array's elements", async () => {
  const rows = fromArray([
    { id: 1, x: ['a', 'b'] },
    { id: 2, x: ['ab'] },
  ])
  const list = listOf({ type: 'array', of: 'string' }, { protocol: dataTables() })
  for (const column of [{ search: { value: 'a' } }, { columnControl: { list: ['b', 'c'] } }])
    expect(ids((await paginate(rows, { columns: [{ data: 'x', ...column }] }, { list })).data)).toEqual([1])
})

test('SQL Server shows JSON but cannot look into it, and CockroachDB spells it as PostgreSQL does', async () => {
  const { db } = recorder('mssql', () => [{ pw0: 1, pw1: '{"a":1}' }])
  expect((await paginate(db('t'), 'fields=id,x', { list: listOf('json') })).items).toEqual([{ id: 1, x: { a: 1 } }])
  for (const filters of [
    ['width', 1],
    ['tags', 'has', 'a'],
  ])
    await expect(paginate(db('t'), { filters, fields: 'id' }, { list: gadgets })).rejects.toThrow(
      /needs JSON functions/,
    )
  const cockroach = recorder('cockroachdb')
  await paginate(
    cockroach.db('t'),
    {
      filters: [
        ['tags', 'has', 'a'],
        ['name', 'b'],
      ],
      fields: 'id',
    },
    { list: gadgets },
  )
  expect(cockroach.sent[0].sql).toContain('pw."tags" @> $1 or lower(cast(pw."name" as text)) in (lower($2))')
})

await onEachDatabase(
  () => {},
  (db, engine) => {
    const fill = (type, values) =>
      createTable(
        db,
        'thing',
        { id: 'integer', x: type },
        values.map((x, i) => [i + 1, x]),
      )
    const found = async (spec, params) => ids((await paginate(db('thing'), params, { list: listOf(spec) })).items)
    const shown = async (spec) => (await paginate(db('thing'), '', { list: listOf(spec) })).items.map(({ x }) => x)
    const walked = async (spec) =>
      (await walkBothWays(() => db('thing'), { sort: 'x', size: 1 }, { list: listOf(spec, { strategy: 'cursor' }) }))
        .forward

    test('ignoreCase folds letters beyond ASCII in an equality', async () => {
      await fill('string', ['ÉCOLE', 'école', 'ecole', 'É*'])
      expect(await found({ type: 'string', ignoreCase: true }, { filters: ['x', ['École', 'none']] })).toEqual([1, 2])
    })

    test('a key that ignores case still tells rows apart', async () => {
      await fill('string', ['b', 'A', 'a', 'B'])
      const list = listOf({ type: 'string', ignoreCase: true }, { key: 'x', strategy: 'cursor' })
      expect((await walkBothWays(() => db('thing'), { size: 1 }, { list })).forward).toEqual([2, 3, 4, 1])
    })

    test('a binary UUID may be the key, a link and a parent', async () => {
      const type = { postgres: 'bytea', mariadb: 'binary(16)', sqlite: 'blob' }[engine]
      await createTable(
        db,
        'node',
        { uid: type, parent: type },
        [3, 1, 2].map((n) => [bytesOf(n), bytesOf(Math.min(n, 2))]),
      )
      const binary = { type: 'uuid', storedAs: 'binary' }
      const nodes = defineList({ fields: { uid: binary, parent: binary }, key: 'uid', strategy: 'cursor' })
      const list = nodes.with({ relations: { up: { one: db('node'), from: 'parent', to: 'uid', list: nodes } } })
      const { next_cursor: after } = await paginate(db('node'), 'size=2', { list })
      const { items } = await paginate(db('node'), { after, includes: 'up' }, { list })
      expect(items).toEqual([{ uid: uuid(3), parent: uuid(2), up: { uid: uuid(2), parent: uuid(2) } }])
      const loader = createPageLoader(db('node'), { list: nodes, parentKey: 'parent' })
      const children = await Promise.all([1, 2].map((n) => loader.load(uuid(n))))
      expect(children.map((page) => page.nodes.map(({ uid }) => uid))).toEqual([[uuid(1)], [uuid(2), uuid(3)]])
    })

    test('a path and an array are filtered and sorted on through a relation', async () => {
      await fill(
        'json',
        [{ n: 30 }, { n: 4 }, ['a']].map((value) => JSON.stringify(value)),
      )
      const fields = {
        id: 'integer',
        n: { type: 'integer', column: 'x', path: 'n' },
        all: { type: 'array', of: 'string', column: 'x', storedAs: 'json' },
      }
      const list = defineList({
        fields: { id: 'integer' },
        relations: { own: { one: db('thing'), from: 'id', to: 'id', list: defineList({ fields }) } },
      })
      const page = async (params) => ids((await paginate(db('thing'), params, { list })).items)
      expect(await page({ sort: 'own.n', filters: ['own.n', '>', 0] })).toEqual([2, 1])
      expect(await page({ filters: ['own.all', 'has', 'a'] })).toEqual([3])
    })

    test('a list with no key gives every row once', async () => {
      await createTable(
        db,
        'log',
        { level: 'integer', text: 'string' },
        range(1, 30).map((n) => [n % 2, `line ${n % 25}`]),
      )
      const list = defineList({ fields: { level: 'integer', text: 'string' }, key: false })
      const pages = await Promise.all(
        range(0, 4).map((page) => paginate(db('log'), { page, size: 7, sort: '-level' }, { list })),
      )
      expect(pages.flatMap(({ items }) => items)).toEqual(
        await db('log').orderBy('level', 'desc').orderBy('text', 'desc'),
      )
    })

    const testOnServer = testIf(engine !== 'sqlite', 'SQLite has no such column types')

    testOnServer("a native enum sorts, compares and walks in its column's order", async () => {
      if (engine === 'postgres') await db.raw("create type mood as enum ('sad', 'calm', 'glad')")
      await fill(engine === 'postgres' ? 'mood' : "enum('sad', 'calm', 'glad')", ['glad', 'sad', 'calm'])
      const mood = { type: 'enum', values: ['sad', 'calm', 'glad'] }
      expect([
        await walked(mood),
        await found(mood, { filters: ['x', '>=', 'calm'] }),
        await found(mood, { filters: ['x', 'like', 'AD'] }),
      ]).toEqual([
        [2, 3, 1],
        [1, 3],
        [1, 2],
      ])
    })

    testOnServer("a list written for SQLite's milliseconds also serves a real time column", async () => {
      await fill('datetime', ['2024-03-01 10:00:00', '2024-03-02 10:00:00'])
      const spec = { type: 'datetime', storedAs: 'milliseconds' }
      expect([(await shown(spec))[0], await found(spec, { filters: ['x', '2024-03-02'] }), await walked(spec)]).toEqual(
        ['2024-03-01T10:00:00.000Z', [2], [1, 2]],
      )
    })

    const OTHER_COLUMNS = [
      ['date', ['2024-03-02', '2024-03-01']],
      ['json', ['{"b": 1}', '{"a": 2}']],
      ...(engine === 'postgres'
        ? [
            ['interval', ['10 days', '2 days']],
            ['inet', ['10.0.0.10', '10.0.0.9']],
            ['point', ['(3,4)', '(1,2)']],
            ['integer[]', ['{2}', '{1,5}']],
          ]
        : [db.isMySql ? ['year', ['2010', '2009']] : ['inet6', ['::10', '::9']]]),
    ]
    testOnServer.each(OTHER_COLUMNS)(
      'a column of type %s is shown, matched and walked as text',
      async (type, values) => {
        await fill(type, values)
        expect([await shown('string'), await walked('string')]).toEqual([values, [2, 1]])
        expect(await found('string', { filters: ['x', [values[0], 'nonsense']] })).toEqual([1])
        expect(await found('string', { filters: ['x', 'ends with', values[1]] })).toEqual([2])
      },
    )

    const testOnPostgres = testIf(engine === 'postgres', "needs PostgreSQL's column types")

    testOnPostgres('money is a decimal', async () => {
      await fill('money', ['1234.5', '-3'])
      const filters = ['x', '>', '0.005']
      expect([await shown('decimal'), await found('decimal', { filters }), await walked('decimal')]).toEqual([
        ['1234.50', '-3.00'],
        [1],
        [2, 1],
      ])
      expect(ids(await applyFilters(db('thing'), await parseQuery({ filters }, listOf('decimal'))))).toEqual([1])
    })

    const WIDTH = "case when jsonb_typeof(x -> 'w') = 'number' then (x ->> 'w')::numeric end"
    testOnPostgres.each([
      ['text[]', 'using gin (x)', { type: 'array', of: 'string' }, { filters: ['x', 'has any', ['a', 'b']] }],
      ['integer[]', 'using gin (x)', { type: 'array', of: 'integer' }, { filters: ['x', 'has', 7] }],
      [
        'jsonb',
        'using gin (x)',
        { type: 'array', of: 'string', storedAs: 'json' },
        { filters: ['x', 'has all', ['a']] },
      ],
      ['jsonb', "((x -> 'a' ->> 'b'))", { type: 'string', path: 'a.b' }, { filters: ['x', 'red'] }],
      ['jsonb', `((${WIDTH}), id)`, { type: 'number', path: 'w' }, { filters: ['x', '>', 3], sort: 'x' }],
      ['varchar(20)', '(lower(x), id)', { type: 'string', ignoreCase: true }, { filters: ['x', ['A', 'É']] }],
      ['integer[]', 'using gin (x)', { type: 'array', of: 'integer' }, { filters: ['x', 'has', 40_000] }],
      ['bigint[]', 'using gin (x)', { type: 'array', of: 'integer' }, { filters: ['x', 'has', 40_000] }],
      ['varchar(20)', '(lower(x), id)', { type: 'string', ignoreCase: true }, { sort: '-x' }],
      ['integer', '(x)', { type: 'datetime', storedAs: 'seconds' }, { filters: ['x', '2024-03-01'] }],
    ])('on %s, the index %s serves %j with %j', async (type, index, spec, params) => {
      await createTable(db, 'thing', { id: 'integer', x: type })
      await db.raw(`alter table thing drop constraint thing_pkey; create index wanted on thing ${index}`)
      const [{ sql, bindings }] = await statementsOf(db, () => found(spec, params))
      const { rows } = await db.transaction(async (trx) => {
        await trx.raw('set local enable_seqscan = off')
        return trx.raw(`explain ${sql.replace(/\$\d+/g, '?')}`, bindings)
      })
      const plan = rows.map((row) => row['QUERY PLAN']).join()
      expect(plan).toMatch(params.filters ? /wanted.*Index Cond/ : /Index Scan Backward using wanted/)
    })
  },
)
