import { join } from 'node:path'
import { expect, test } from 'vitest'
import { connect, openDatabase } from '../support/databases.js'
import { describeIf, testIf } from '../support/skips.js'
import { runAll, STUDIO } from '../support/studio.js'
import { newProject } from './project.js'

const DRIVERS = { sqlite: 'better-sqlite3', postgres: 'pg', mariadb: 'mysql2' }

const CLIENTS = {
  knex: "(await import('knex')).default((await import('./knexfile.js')).default)",
  'better-sqlite3': "new (await import('better-sqlite3')).default('app.db')",
  pg: "new (await import('pg')).default.Pool({ connectionString: process.argv[2] })",
  mysql2: "(await import('mysql2/promise')).createPool(process.argv[2])",
}

/** An app that prints every list's items, and for each relation its included rows and how many rows a filter finds. */
const appOn = (client) => `
  import { paginate } from 'pagewright'
  import { lists } from './lists.js'
  const served = []
  for (const [table, { query, list }] of Object.entries(lists(${CLIENTS[client]}))) {
    const ask = (params) => paginate(query, new URLSearchParams(params), { list })
    const relations = []
    for (const [name, relation] of list.relations) {
      const filters = relation.many ? [name, 'any', []] : [name + '.id', 'is not', null]
      const { total } = await ask({ filters: JSON.stringify(filters) })
      relations.push({ name, total, rows: (await ask({ includes: name })).items.map((item) => item[name]) })
    }
    served.push({ table, items: (await ask({})).items, relations })
  }
  process.stdout.write(JSON.stringify(served), () => process.exit())`

/** A project with a database of its own, or `undefined` if the engine's server is not configured. */
async function projectOn(engine, statements, client = 'knex', settings = '') {
  const project = newProject('module', [DRIVERS[engine], ...(client === 'knex' ? ['knex', 'objection'] : [])])
  const file = { filename: join(project.cwd, 'app.db') }
  const config = { client: DRIVERS[engine], connection: file, useNullAsDefault: true }
  const db = engine === 'sqlite' ? connect(config) : await openDatabase(engine)
  if (!db) return undefined
  await runAll(db, statements)
  const url = db.url ?? 'sqlite:app.db'
  const where = settings ? ['--knexfile', 'knexfile.js'] : ['--url', url]
  const own = JSON.stringify({ ...config, connection: db.url ?? file })
  project.write('knexfile.js', `export default { ...${own}, ${settings} }`)
  project.write('app.js', appOn(client))
  const run = (...args) => project.run(...args, ...where)

  /** Suggests the module, checks it untouched, and serves it. */
  async function serve() {
    const { stdout: source, ...suggested } = await run('suggest')
    expect(suggested).toEqual({ code: 0, stderr: '' })
    project.write('lists.js', source)
    const { stdout: report, ...checked } = await run('check', 'lists.js')
    expect(checked, report).toEqual({ code: 0, stderr: '' })
    const { stdout, stderr } = await project.node('app.js', url)
    expect(stderr).toBe('')
    const served = JSON.parse(stdout)
    for (const { name, total, rows } of served.flatMap(({ relations }) => relations))
      expect(total, name).toBe(rows.filter((row) => row !== null && row.length !== 0).length)
    return { source, report, stdout, lists: Object.fromEntries(served.map((one) => [one.table, briefly(one)])) }
  }
  return { ...project, db, run, serve }
}

/** A row as its id, or as its first two values if it has none. */
const brief = (row) => (Array.isArray(row) ? row.map(brief) : row && (row.id ?? Object.values(row).slice(0, 2).join()))

const briefly = ({ items, relations }) => ({
  items: brief(items),
  ...Object.fromEntries(relations.map(({ name, rows }) => [name, brief(rows)])),
})

const STUDIO_ROWS = {
  country: { items: [1, 2], film: [[], [10, 12]] },
  film: {
    items: [10, 11, 12],
    director: [1, 1, 3],
    writer: [2, null, 2],
    country_row: [2, null, 2],
    film_tag: [['10,20', '10,21'], ['11,21'], []],
    viewing: [['3,10'], ['2,11', '2,11'], []],
    tag: [[20, 21], [21], []],
    person: [[3], [2], []],
  },
  film_tag: { items: ['10,20', '10,21', '11,21'], film: [10, 10, 11], tag: [20, 21, 21] },
  follow: { items: [30, 31], fan: [1, 3], idol: [2, 2] },
  login: { items: [50], visit: [[60]] },
  person: {
    items: [1, 2, 3],
    boss: [null, 1, 1],
    person: [[2, 3], [], []],
    film_by_director: [[10, 11], [], [12]],
    film_by_writer: [[], [10, 12], []],
    follow_by_fan: [[30], [], [31]],
    follow_by_idol: [[], [30, 31], []],
    viewing: [[], ['2,11', '2,11'], ['3,10']],
    person_as_idol: [[2], [], [2]],
    person_as_fan: [[], [1, 3], []],
    film_via_viewing: [[], [11], [10]],
  },
  staff: { items: [2, 3] },
  tag: { items: [20, 21], film_tag: [['10,20'], ['10,21', '11,21']], film: [[10], [10, 11]] },
  viewing: { items: ['2,11', '2,11', '3,10'], person: [2, 2, 3], film: [11, 11, 10] },
  visit: { items: [60], login: [50] },
  vote: { items: [40] },
}

/** Tables that each refer to `hub`, with the name of the relation from `hub` to each. */
const ODD_TABLES = [
  ['2fa', '2fa'],
  ['__proto__', '__proto___by_hub'],
  ['a.b', 'a_b'],
  ['back`tick\\', 'back_tick'],
  ['class', 'class'],
  ['constructor', 'constructor_by_hub'],
  ['db', 'db'],
  ['define', 'define'],
  [`it's "so"`, 'it_s_so'],
  ['line\nthrow 1\u2028throw 2 */', 'line_throw_1_throw_2'],
  ['name', 'name_by_hub'],
  ['none', 'none_by_hub'],
  ['order item', 'order_item_by_hub'],
  ['order_item', 'order_item_by_hub_2'],
  ['this as that', 'this_as_that'],
  ['why?', 'why'],
  ['заказ', 'заказ'],
]

const quoted = (name) => `"${name.replaceAll('"', '""')}"`
const BREAKS = quoted('x\nthrow 3\u2028throw 4')

const oddSchema = (tables) => [
  'create table hub (id integer primary key, name varchar(9))',
  "insert into hub values (1, 'h')",
  ...tables.flatMap(([name], i) => [
    `create table ${quoted(name)} (id integer primary key, hub_id integer,
      constraint k${i} foreign key (hub_id) references hub (id))`,
    `insert into ${quoted(name)} values (${100 + i}, 1)`,
  ]),
  `create table pair (id integer not null, ${BREAKS} integer not null, primary key (id, ${BREAKS}))`,
  `create table part (id integer primary key, ${BREAKS} integer, foreign key (id, ${BREAKS}) references pair (id, ${BREAKS}))`,
]

/** What only one database has, beside a table `kept`, with the lists that it gives and a comment that it causes. */
const SPECIAL = {
  sqlite: {
    statements: [
      'create table child (id integer primary key autoincrement, kept_id references KEPT, lost_id references lost)',
      'create virtual table kept_words_v1_0123abcd using fts5(body)',
    ],
    relations: { child: ['kept'], kept: ['child'] },
    comment: "('lost_id') to 'lost' has no relation: that table has no list here.",
  },
  postgres: {
    statements: [
      'create table event (id integer primary key, kept_id integer references kept) partition by range (id)',
      'create table event_low partition of event for values from (0) to (9)',
      'create schema other',
      'create table other.kept (id integer primary key)',
      'create table child (id integer primary key, event_id integer references event, far_id integer references other.kept)',
      'create table document (body jsonb primary key)',
    ],
    relations: { child: ['event'], document: [], event: ['kept', 'child'], kept: ['event'] },
    comment: "('far_id') to 'other.kept' has no relation: that table has no list here.",
  },
  mariadb: {
    statements: [
      'create table event (id integer primary key) partition by hash (id) partitions 2',
      `create table child (id integer primary key, kept_id integer invisible, foreign key (kept_id) references kept (id))`,
    ],
    relations: { child: [], event: [], kept: [] },
    comment: "('kept_id') to 'kept' has no relation: one of its columns is missing or invisible.",
  },
}

const unreadableView = (engine) =>
  engine === 'postgres'
    ? ['create materialized view broken as select id from kept with no data']
    : ['create table gone (id integer)', 'create view broken as select id from gone', 'drop table gone']

const relationNames = (lists) =>
  Object.fromEntries(Object.entries(lists).map(([table, { items, ...relations }]) => [table, Object.keys(relations)]))

for (const [engine, driver] of Object.entries(DRIVERS)) {
  for (const client of ['knex', driver]) {
    const [studio, odd] = [
      await projectOn(engine, STUDIO, client),
      await projectOn(engine, oddSchema(ODD_TABLES), client),
    ]

    describeIf(studio, 'needs its server')(`suggest with no table, on ${engine} through ${client}`, () => {
      test('every list is served, and every relation gives its rows', async () => {
        const { source, report, stdout, lists } = await studio.serve()
        expect(lists).toEqual(STUDIO_ROWS)
        expect(stdout).not.toContain('hush')
        expect(source.split('import ')[0]).toContain(
          'Every relation here is reachable by a request until you remove it',
        )
        expect(source).toContain(
          "// The foreign key ('film_id', 'tag_id') to 'film_tag' has no relation: it is composite",
        )
        // A relation is reported under its own list, and not again under each list that leads there.
        expect(report).not.toMatch(/unindexed_relation \(\w+\./)
      })

      test('odd names stay text, and never clash', async () => {
        const { lists } = await odd.serve()
        expect(lists.hub).toEqual({
          items: [1],
          ...Object.fromEntries(ODD_TABLES.map(([, name], i) => [name, [[100 + i]]])),
        })
        for (const [i, [table]] of ODD_TABLES.entries())
          expect(lists[table], table).toEqual({ items: [100 + i], hub: [1] })
      })
    })
  }

  const { statements, relations, comment } = SPECIAL[engine]
  const kept = 'create table kept (id integer primary key)'
  const special = await projectOn(engine, [kept, ...statements, ...unreadableView(engine)])
  testIf(special, 'needs its server')(`what can have no list or relation on ${engine} is left out`, async () => {
    const { source, lists } = await special.serve()
    expect(relationNames(lists)).toEqual(relations)
    expect(source).toContain(comment)
    expect(source).toMatch(/^\/\/ No list for 'broken': .*(gone|populated|invalid)/m)
  })
}

const mapped = await projectOn(
  'sqlite',
  [
    'create table "ShopOwner" (id integer primary key)',
    'create table sale_line (id integer primary key, shop_owner_id integer references "ShopOwner")',
    'insert into "ShopOwner" values (1)',
    'insert into sale_line values (2, 1)',
    'create table history (id integer primary key)',
    'create table history_lock (id integer primary key)',
  ],
  'knex',
  "migrations: { tableName: 'history' }, ...(await import('objection')).knexSnakeCaseMappers()",
)

test("relations follow a knexfile's name mappers, and its migration tables get no list", async () => {
  expect((await mapped.serve()).lists).toEqual({
    ShopOwner: { items: [1], saleLine: [[2]] },
    sale_line: { items: [2], shopOwner: [1] },
  })
})

test('--json gives the lists, and the tables that have none', async () => {
  const { lists, skipped } = JSON.parse((await mapped.run('suggest', '--json')).stdout)
  expect(lists[1]).toEqual({
    table: 'sale_line',
    fields: { id: 'integer', shopOwnerId: 'integer' },
    key: 'id',
    relations: { shopOwner: { kind: 'one', table: 'ShopOwner', from: 'shopOwnerId', to: 'id' } },
    unlinked: [],
  })
  expect(skipped.map(({ table }) => table)).toEqual(['history', 'history_lock'])
})

const empty = await projectOn('sqlite', ['create table knex_migrations (id integer)'])

test('a database with nothing to list is an error', async () => {
  expect(await empty.run('suggest')).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('no table') })
})
