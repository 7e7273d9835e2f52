import { createRequire } from 'node:module'
import { PGlite } from '@electric-sql/pglite'
import mysql from 'mysql2'
import { defineList, paginate, streamItems } from 'pagewright'
import { fromSql } from 'pagewright/sql'
import pg from 'pg'
import postgres4 from 'postgres'
import postgres3 from 'postgres3'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { driverFor } from '../../../src/sources/plain/clients/index.ts'
import { openDatabase, settingsOf } from '../../support/databases.js'
import { describeIf, testIf } from '../../support/skips.js'
import { sleeper } from '../../support/sleepers.js'
import { forced } from '../../support/thresholds.js'
import { walkBothWays } from '../../support/walks.js'

const require = createRequire(import.meta.url)
const [onPg, onMysql] = [await openDatabase('postgres'), await openDatabase('mariadb')]

const ALL = Array.from({ length: 30 }, (_, i) => i + 1)
const ODD = ALL.filter((id) => id % 2)
const timeOf = (id) => `2024-01-01 00:00:00.${String(100 - id).padStart(6, '0')}`
const fill = (time) => [
  `create table line (id integer primary key, shop integer, is_paid boolean, made_at ${time}, big bigint, note text)`,
  `insert into line values ${ALL.map((id) => `(${id}, ${id % 2}, ${id < 4}, '${timeOf(id)}', ${2n ** 53n + BigInt(id)}, 'n${id}')`)}`,
]
for (const statement of fill('timestamp(6)')) await onPg?.raw(statement)
for (const statement of fill('datetime(6)')) await onMysql?.raw(statement)

const fields = { id: 'integer', is_paid: 'boolean', made_at: 'datetime', big: 'bigint', note: 'string' }
const list = defineList({ fields })
const inFours = forced(defineList({ fields }), { batch: 4 })
const ids = ({ items }) => items.map(({ id }) => id)
const filters = (filter) => `size=50&filters=${encodeURIComponent(JSON.stringify(filter))}`
const everything = (client) => fromSql(client, 'select * from line')
async function exported(base) {
  const found = []
  for await (const { id } of streamItems(base, '', { list: inFours })) found.push(id)
  return found
}

const pgPool = (more) => new pg.Pool({ connectionString: onPg.url, max: 4, ...more })
const mysqlPool = (more) => mysql.createPool({ ...settingsOf(onMysql.url), connectionLimit: 4, ...more })
const filled = async (db, time) => {
  for (const statement of fill(time)) await db.exec(statement)
  return db
}
// postgres.js 3 waits for ever for a reserved connection that has died, unless it is given a time-out.
const close = (client) => (client.unsafe ? client.end({ timeout: 1 }) : client.end ? client.end() : client.close())
const closing = (client) => {
  onTestFinished(() => close(client))
  return client
}
const hasNodeSqlite = Number.parseInt(process.versions.node, 10) >= 24

const POOLS = [
  ['a pg Pool', onPg, pgPool],
  ['postgres.js 3', onPg, (more) => postgres3(onPg.url, { max: 4, ...more })],
  ['postgres.js 4', onPg, (more) => postgres4(onPg.url, { max: 4, ...more })],
  ['a mysql2 pool', onMysql, mysqlPool],
  ['a mysql2 pool with promises', onMysql, (more) => mysqlPool(more).promise()],
]
const SINGLES = [
  [
    'a pg Client',
    onPg,
    async () => {
      const client = new pg.Client(onPg.url)
      await client.connect()
      return client
    },
  ],
  ['a mysql2 connection', onMysql, () => mysql.createConnection(onMysql.url)],
  ['a mysql2 connection with promises', onMysql, () => mysql.createConnection(onMysql.url).promise()],
]
const SQLITES = [
  ['better-sqlite3', !process.env.OTHER_NODE, () => filled(new (require('better-sqlite3'))(':memory:'), 'text')],
  ['node:sqlite', hasNodeSqlite, () => filled(new (require('node:sqlite').DatabaseSync)(':memory:'), 'text')],
]
const OTHERS = [
  ['postgres.js 3 without fetch_types', onPg, () => postgres3(onPg.url, { fetch_types: false })],
  ['PGlite', true, () => filled(new PGlite(), 'timestamp(6)')],
]
const NEEDS = 'needs its server, or another version of Node'

for (const [name, available, open] of [...POOLS, ...SINGLES, ...SQLITES, ...OTHERS])
  describeIf(available, NEEDS)(name, () => {
    let client
    beforeAll(async () => {
      client = await open()
    })
    afterAll(() => close(client))
    const isPg = /pg|postgres/i.test(name)

    test('binds its own placeholders, and leaves strings and comments alone', async () => {
      const text = `select * from line where note <> 'why?' /* or? */ and shop = ${isPg ? '$1' : '?'} order by id desc; -- $2?`
      expect(ids(await paginate(fromSql(client, text, [1]), 'size=2', { list }))).toEqual([29, 27])
      const named = isPg ? ['shop = $1 and id > $1', [1]] : ['shop = :shop and id > :shop', { shop: 1 }]
      const page = await paginate(
        fromSql(client, `select id from line where ${named[0]} order by id limit 3`, named[1]),
        'size=2&page=1',
      )
      expect([page.items, page.total]).toEqual([[{ id: 7 }], 3])
    })

    test('filters by booleans, big integers and lists of text', async () => {
      const found = async (filter) => ids(await paginate(everything(client), filters(filter), { list }))
      expect(await found(['is_paid', true])).toEqual([1, 2, 3])
      expect(await found(['big', '9007199254740993'])).toEqual([1])
      expect(await found(['note', 'in', ['n2', 'a"\\,', 'NULL', 'n5']])).toEqual([2, 5])
    })

    testIf(!/sqlite/.test(name), 'SQLite compares milliseconds')(
      'walks times that differ by a microsecond',
      async () => {
        const options = { list: list.with({ strategy: 'cursor' }) }
        const walked = await walkBothWays(() => everything(client), { sort: 'made_at', size: 7 }, options)
        expect(walked).toEqual({ forward: ALL.toReversed(), backward: ALL.toReversed() })
      },
    )

    test('serves more exports and pages at once than it has connections', async () => {
      const exports = Array.from({ length: 5 }, () => exported(everything(client)))
      const pages = ALL.map(async (id) => ids(await paginate(everything(client), `size=1&page=${id - 1}`, { list }))[0])
      expect(await Promise.all([Promise.all(exports), Promise.all(pages)])).toEqual([Array(5).fill(ALL), ALL])
    })

    test('names a column that is missing', async () => {
      const wrong = defineList({ fields: { id: 'integer', nope: 'integer' } })
      await expect(paginate(everything(client), 'sort=nope', { list: wrong })).rejects.toMatchObject({
        name: 'ConfigError',
      })
    })
  })

const slow = (client, db) =>
  fromSql(
    client,
    `select * from line where ${db === onPg ? '(select pg_sleep(60)) is not null' : '(select sleep(60)) = 0'}`,
  )
const uncounted = list.with({ count: 'none' })

for (const [name, db, open] of [...POOLS, ...SINGLES])
  testIf(db, NEEDS)(`${name} has the server cancel a statement, and serves the next`, async () => {
    const client = closing(await open())
    const { started, stopped } = sleeper(db, db)
    const controller = new AbortController()
    const outcome = paginate(slow(client, db), '', { list: uncounted, signal: controller.signal }).catch(
      (error) => error,
    )
    await started()
    controller.abort()
    expect(await outcome).toBe(controller.signal.reason)
    await stopped()
    expect((await paginate(everything(client), '', { list })).total).toBe(30)
  })

for (const [name, db, open] of POOLS)
  describeIf(db, NEEDS)(`${name} as a pool`, () => {
    test('outlives a killed connection, for which another call was waiting', async () => {
      const client = closing(open(db === onPg ? { max: 1 } : { connectionLimit: 1 }))
      const { started, kill } = sleeper(db, db)
      const outcome = paginate(slow(client, db), '', { list: uncounted }).catch((error) => error)
      await started()
      const waiting = paginate(everything(client), '', { list })
      await kill()
      expect(await outcome).toMatchObject({ code: 'query_failed' })
      expect((await waiting).total).toBe(30)
    })

    test('exports the rows as they were when it began', async () => {
      const items = streamItems(everything(closing(open())), '', { list: inFours })
      const found = [(await items.next()).value.id]
      await db('line').insert({ id: 99 })
      onTestFinished(() => db('line').where('id', 99).del())
      for await (const { id } of items) found.push(id)
      expect(found).toEqual(ALL)
    })

    testIf(db === onPg, 'MySQL has sent so few rows at once')(
      'fails an export whose connection dies between batches',
      async () => {
        const client = closing(open())
        const items = streamItems(everything(client), '', { list: inFours })
        await items.next()
        const held = () =>
          db('pg_stat_activity').whereRaw("datname = current_database() and state = 'idle in transaction'")
        await expect.poll(() => held().pluck('pid')).toHaveLength(1)
        await held().select(db.raw('pg_terminate_backend(pid)'))
        await expect.poll(() => held().pluck('pid')).toEqual([])
        await expect(async () => {
          for await (const _ of items);
        }).rejects.toMatchObject({ code: 'query_failed' })
        expect(await exported(everything(client))).toEqual(ALL)
      },
    )

    test("shares its identity with a pool of the same settings, and not with another tenant's", () => {
      const identity = (more) => driverFor(closing(open(more))).identity()
      const other = name.includes('pg')
        ? { options: '-c search_path=b' }
        : db === onPg
          ? { connection: { search_path: 'b' } }
          : { database: 'b' }
      expect(identity()).toBe(identity())
      expect(identity(other)).not.toBe(identity())
    })
  })

testIf(onPg && onMysql, NEEDS)(
  "a pool whose connections the app's code prepares shares its identity with no other",
  () => {
    const identity = (pool, event) => driverFor(closing(pool).on(event, () => {})).identity()
    expect(identity(pgPool(), 'connect')).not.toBe(identity(pgPool(), 'connect'))
    expect(identity(mysqlPool(), 'connection')).not.toBe(identity(mysqlPool(), 'connection'))
    const wrapped = () => driverFor(closing(mysqlPool().promise()).on('connection', () => {})).identity()
    expect(wrapped()).not.toBe(wrapped())
  },
)

describe('a transaction sees its own rows, which are not cached for others', () => {
  const cached = list.with({ cache: { ttl: 60_000, pages: true } })
  const total = async (client) => (await paginate(everything(client), '', { list: cached })).total
  async function check(client, send) {
    await send('insert into line (id) values (31)')
    expect([await total(client), await exported(everything(client))]).toEqual([31, [...ALL, 31]])
  }
  async function byHand(client, send) {
    await send('begin')
    await check(client, send).finally(() => send('rollback'))
  }
  const undo = new Error('undo')

  testIf(onPg, NEEDS)('pg', async () => {
    const pool = closing(pgPool())
    const client = await pool.connect()
    await byHand(client, (text) => client.query(text)).finally(() => client.release())
    expect(await total(pool)).toBe(30)
  })
  testIf(onMysql, NEEDS)('mysql2', async () => {
    const pool = closing(mysqlPool().promise())
    const client = await pool.getConnection()
    await byHand(client, (text) => client.query(text)).finally(() => client.release())
    expect(await total(pool)).toBe(30)
  })
  for (const [name, db, open] of POOLS.slice(1, 3))
    testIf(db, NEEDS)(name, async () => {
      const sql = closing(open())
      const work = (tx) => check(tx, (text) => tx.unsafe(text)).then(() => Promise.reject(undo))
      await expect(sql.begin(work)).rejects.toBe(undo)
      const reserved = await sql.reserve()
      await byHand(reserved, (text) => reserved.unsafe(text)).finally(() => reserved.release())
      expect(await total(sql)).toBe(30)
    })
  test('PGlite', async () => {
    const db = closing(await OTHERS[1][2]())
    const work = (tx) => check(tx, (text) => tx.exec(text)).then(() => Promise.reject(undo))
    await expect(db.transaction(work)).rejects.toBe(undo)
    expect(await total(db)).toBe(30)
  })
  for (const [name, available, open] of SQLITES)
    testIf(available, NEEDS)(name, async () => {
      const db = closing(await open())
      await byHand(db, async (text) => db.exec(text))
      expect(await total(db)).toBe(30)
    })
})

for (const [name, postgres] of Object.entries({ 'postgres.js 3': postgres3, 'postgres.js 4': postgres4 }))
  testIf(onPg, NEEDS)(`${name}: under a transform, fields have the names that its rows have`, async () => {
    const sql = closing(postgres(onPg.url, { transform: postgres.camel }))
    const camel = defineList({ fields: { id: 'integer', madeAt: 'datetime' } })
    const first = async (on) =>
      (await paginate(fromSql(on, 'select id, made_at, is_paid from line'), 'sort=madeAt&size=1', { list: camel }))
        .items
    const expected = [{ id: 30, madeAt: expect.stringMatching(/^2024-01-01T00:00:00.000/), isPaid: false }]
    expect([await first(sql), await sql.begin(async (tx) => ({ items: await first(tx) }))]).toEqual([
      expected,
      { items: expected },
    ])
  })

for (const [name, available, open] of SQLITES)
  testIf(available, NEEDS)(`${name} prepares a statement once, and follows a change of schema`, async () => {
    const db = closing(await open())
    const prepared = []
    const prepare = db.prepare.bind(db)
    db.prepare = (text) => prepared.push(text) && prepare(text)
    const first = async () => (await paginate(everything(db), 'size=1', { list })).items[0]
    await first()
    expect(prepared.splice(0)).not.toEqual([])
    await first()
    expect(prepared).toEqual([])
    db.exec('alter table line add column extra default 7')
    expect(await first()).toMatchObject({ id: 1, extra: 7 })
  })

describe('{ dialect, query }', () => {
  const RUNNERS = [
    ['postgres', onPg, pgPool, async (pool, text, values) => (await pool.query(text, values)).rows],
    [
      'mariadb',
      onMysql,
      () => mysqlPool().promise(),
      async (pool, text, values) => (await pool.query(text, values))[0],
    ],
    ['sqlite', SQLITES[0][1], SQLITES[0][2], (db, text, values) => db.prepare(text).all(values)],
  ]
  for (const [dialect, available, open, run] of RUNNERS)
    testIf(available, NEEDS)(
      `${dialect}: an export sends only selects, as each may get another connection`,
      async () => {
        const client = closing(await open())
        const verbs = new Set()
        const query = (text, values) => verbs.add(text.split(' ')[0]) && run(client, text, values)
        expect(await exported(fromSql({ dialect, query }, 'select * from line where shop = 1'))).toEqual(ODD)
        expect([...verbs]).toEqual(['select'])
      },
    )

  test('that gives no array of rows is a ConfigError', async () => {
    const base = fromSql({ dialect: 'sqlite', query: async () => ({ rows: [] }) }, 'select 1')
    await expect(paginate(base, '')).rejects.toMatchObject({
      name: 'ConfigError',
      message: expect.stringContaining('array of rows'),
    })
  })
})

test.each([
  [[undefined, 'select 1'], /takes a client of/],
  [[{ query() {} }, 'select 1'], /takes a client of/],
  [[{ dialect: 'postgresql', query() {} }, 'select 1'], /Did you mean "postgres"/],
  [[{ dialect: 'sqlite', query() {} }, { text: 'select 1' }], /as a string/],
  [[{ dialect: 'sqlite', query() {} }, 'select ?', 1], /an array or an object/],
  [[{ dialect: 'sqlite', query() {} }, 'select ?', [undefined]], /undefined as value 1/],
])('a wrong argument is refused: %#', (args, message) => expect(() => fromSql(...args)).toThrow(message))
