import Database from 'better-sqlite3'
import * as kysely29 from 'kysely'
import * as mysqlJson from 'kysely/helpers/mysql'
import * as postgresJson from 'kysely/helpers/postgres'
import * as sqliteJson from 'kysely/helpers/sqlite'
import * as kysely28 from 'kysely28'
import mysql from 'mysql2'
import { defineList, exportList, paginate } from 'pagewright'
import { adviseList } from 'pagewright/advisor'
import { fromKysely } from 'pagewright/kysely'
import pg from 'pg'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { onEachDatabase, settingsOf } from '../../support/databases.js'
import { testIf } from '../../support/skips.js'
import { sleeper } from '../../support/sleepers.js'

const JSON_HELPERS = { sqlite: sqliteJson, postgres: postgresJson, mariadb: mysqlJson }
const NAMES = ['[1]', '{"a_b": 1}', 'plain', 'why?']
const fields = { id: 'integer', name: 'string' }
const lines = (on) => fromKysely(on, (db) => db.selectFrom('line').selectAll())
const idsOf = ({ items }) => items.map(({ id }) => id)

async function walk(base, sort, options) {
  const [list, items] = [defineList({ ...options, strategy: 'cursor' }), []]
  for (let params = {}; params; ) {
    const page = await paginate(base, { sort, size: 1, ...params }, { list })
    items.push(...page.items)
    params = page.next_cursor && items.length < 20 ? { after: page.next_cursor } : undefined
  }
  return { items }
}

function declare(K, cancels, knex, engine) {
  const serverTest = testIf(engine !== 'sqlite', 'needs a server')
  const mysqlTest = testIf(engine === 'mariadb', "ENUM, FLOAT and TIMESTAMP are MySQL's traps")

  function open({ size = 3, control, onCreateConnection, ...config } = {}) {
    const settings = knex.url && settingsOf(knex.url)
    const dialects = {
      sqlite: () => new K.SqliteDialect({ database: new Database(':memory:') }),
      postgres: () => {
        const pool = new pg.Pool({ ...settings, max: size }).on('error', () => {})
        // Kysely returns a broken client to the pool, which may lend it again before it reports its end.
        pool.on('connect', (client) => client.on('error', () => {}))
        return new K.PostgresDialect({ pool, onCreateConnection })
      },
      mariadb: () => {
        const pool = mysql.createPool({ ...settings, connectionLimit: size })
        return new K.MysqlDialect({ pool, onCreateConnection, controlConnection: control && mysql.createConnection })
      },
    }
    return new K.Kysely({ dialect: dialects[engine](), ...config })
  }
  function another(config) {
    const opened = open(config)
    onTestFinished(() => opened.destroy())
    return opened
  }
  const run = (text, on = db) => K.sql.raw(text).execute(on)

  const logged = []
  const db = open({ log: ({ query }) => logged.push(query.sql) })
  afterAll(() => db.destroy())
  beforeAll(async () => {
    await run('drop table if exists line')
    await run('create table line (id integer primary key, name varchar(20), shop_id integer)')
    const rows = NAMES.map((name, i) => ({ id: i + 1, name, shop_id: 2 - (i % 2) }))
    await db.insertInto('line').values(rows).execute()
  })

  test("pages in the query's own order, and shows in the logger", async () => {
    const base = fromKysely(db, (on) => on.selectFrom('line').selectAll().where('id', '>', 1).orderBy('id', 'desc'))
    logged.length = 0
    const page = await paginate(base, 'size=2', { list: defineList({ fields }) })
    expect([idsOf(page), page.total]).toEqual([[4, 3], 3])
    expect(logged).toContainEqual(expect.stringContaining('order by pw.'))
    expect(idsOf(await paginate(base, 'size=2'))).toEqual([4, 3])
  })

  test('CamelCasePlugin names the fields, in filters, cursors, facets, relations and exports', async () => {
    const base = lines(db.withPlugin(new K.CamelCasePlugin()))
    const options = { fields: { id: 'integer', shopId: 'integer' } }
    const relations = { peers: { many: base, from: 'shopId', to: 'shopId', list: defineList(options) } }
    const list = defineList({ ...options, facets: { shopId: true }, relations })
    const page = await paginate(base, 'filters[shopId]=1&size=1&includes=peers&facets=shopId', { list })
    expect(page).toMatchObject({ total: 2, items: [{ id: 2, shopId: 1, peers: [{ id: 2 }, { id: 4, shopId: 1 }] }] })
    expect(page.facets).toHaveProperty('shopId')
    expect(idsOf(await walk(base, 'shopId', options))).toEqual([2, 4, 1, 3])
    expect(await (await exportList(base, 'sort=-id&fields=id,shopId', { list })).text()).toMatch(
      /shopId\s+4,1\s+3,2\s+2,1\s+1,2/,
    )
    expect((await adviseList(base, defineList(options))).findings.map(({ code }) => code)).not.toContain(
      'missing_column',
    )
  })

  test('ParseJSONResultsPlugin leaves a declared string as it is stored', async () => {
    const base = lines(db.withPlugin(new K.ParseJSONResultsPlugin()))
    expect((await walk(base, 'name', { fields })).items.map(({ name }) => name).sort()).toEqual([...NAMES].sort())
    const { items } = await paginate(base, 'size=1', { list: defineList({ fields: { id: 'integer' } }) })
    expect(items[0].name).toEqual([1])
  })

  testIf(engine !== 'mariadb' || knex.isMySql, 'MariaDB has no lateral subqueries')(
    'jsonArrayFrom nests rows',
    async () => {
      const on = db.withPlugin(new K.ParseJSONResultsPlugin()).withPlugin(new K.CamelCasePlugin())
      const own = (eb) => eb.selectFrom('line as own').select('own.shopId').whereRef('own.id', '=', 'line.id')
      const nested = (eb) => JSON_HELPERS[engine].jsonArrayFrom(own(eb)).as('ownRows')
      const base = fromKysely(on, (q) => q.selectFrom('line').select((eb) => ['id', nested(eb)]))
      const { items } = await paginate(base, 'size=1&sort=-id', { list: defineList({ fields: { id: 'integer' } }) })
      expect(items).toEqual([{ id: 4, ownRows: [{ shopId: 1 }] }])
    },
  )

  const cachedTotal = () => {
    const list = defineList({ fields, cache: { ttl: 60_000, pages: true } })
    return async (on) => (await paginate(lines(on), 'size=1', { list })).total
  }

  test("the cache serves a pool, and neither serves nor keeps a transaction's rows", async () => {
    const total = cachedTotal()
    const trx = await db.startTransaction().execute()
    await run('delete from line where id = 1', trx)
    expect(await total(trx).finally(() => trx.rollback().execute())).toBe(3)
    await expect(total(trx)).rejects.toMatchObject({ code: 'query_failed' })
    expect(await total(db)).toBe(4)
    logged.length = 0
    expect([await total(db), logged]).toEqual([4, []])
  })

  test('a single connection is kept from the cache, even while it is busy', async () => {
    const total = cachedTotal()
    expect(await total(db)).toBe(4)
    await db.connection().execute(async (one) => {
      await run('begin', one)
      const [, seen] = await Promise.all([run('delete from line where id = 1', one), total(one), run('select 1', one)])
      await run('rollback', one)
      expect(seen).toBe(3)
    })
  })

  test("tenants' schemas and databases are kept apart in the cache", async () => {
    const total = cachedTotal()
    const schema = engine === 'sqlite' ? 'tenant' : `${settingsOf(knex.url).database}_tenant`
    await run(engine === 'sqlite' ? "attach ':memory:' as tenant" : `create schema ${schema}`)
    const drop = {
      sqlite: 'detach tenant',
      postgres: `drop schema ${schema} cascade`,
      mariadb: `drop schema ${schema}`,
    }
    onTestFinished(() => run(drop[engine]))
    await run(`create table ${schema}.line as select * from line where id < 3`)
    const enter = engine === 'postgres' ? `set search_path = ${schema}` : `use ${schema}`
    const tenant = another({ onCreateConnection: (connection) => connection.executeQuery(K.CompiledQuery.raw(enter)) })
    if (engine === 'sqlite') await run("create table line as select 1 as id, 'a' as name union select 2, 'b'", tenant)
    expect([await total(db), await total(db.withSchema(schema)), await total(tenant)]).toEqual([4, 2, 2])
  })

  test('a grouped query is exported in batches', async () => {
    const tables = [1, 2, 3, 4, 5, 6].map((n) => `line as l${n}`)
    const id = K.sql.raw(tables.map((_, i) => `l${i + 1}.id * ${4 ** i}`).join(' + '))
    const base = fromKysely(db, (on) => on.selectFrom(tables).select(id.as('id')).groupBy(id))
    const response = await exportList(base, 'sort=-id', { list: defineList({ fields: { id: 'integer' } }) })
    expect((await response.text()).match(/\d+/g).map(Number)).toEqual(Array.from({ length: 4096 }, (_, i) => 5460 - i))
  })

  test('pages and exports at once give every connection back', async () => {
    const [on, list] = [engine === 'sqlite' ? db : another({ size: 1 }), defineList({ fields })]
    const page = async (one) => (await paginate(lines(one), 'size=1&page=1', { list })).total
    const rows = async (one) =>
      (await (await exportList(lines(one), '', { list })).text()).trim().split('\n').length - 1
    const uses = [page, rows].flatMap((use) => [() => use(on), () => on.transaction().execute(use)])
    const totals = await Promise.all(Array.from({ length: 24 }, (_, i) => uses[i % 4]()))
    expect(new Set(totals)).toEqual(new Set([4]))
  })

  const sleeping = engine === 'postgres' ? '(select pg_sleep(60)) is not null' : '(select sleep(60)) = 0'
  const slow = (on) => fromKysely(on, (q) => q.selectFrom('line').selectAll().where(K.sql.raw(sleeping)))
  const cancelTest = testIf(engine !== 'sqlite' && cancels, 'needs a server and Kysely 0.29')

  cancelTest('a time-out cancels the statement on the server, in a transaction too', async () => {
    const timedOut = (on) =>
      expect(paginate(slow(on), '', { list: defineList({ fields, timeout: 500 }) })).rejects.toMatchObject({
        code: 'query_timeout',
      })
    await timedOut(db)
    await sleeper(knex, knex).stopped()
    await another({ control: true })
      .transaction()
      .execute(async (trx) => {
        await timedOut(trx)
        throw new Error('undo')
      })
      .catch((error) => expect(error.message).toBe('undo'))
    await sleeper(knex, knex).stopped()
  })

  serverTest('a killed connection fails its page, and the pool goes on', async () => {
    const [on, watch] = [another({ size: 1 }), sleeper(knex, knex)]
    const list = defineList({ fields, count: 'none' })
    const failed = expect(paginate(slow(on), '', { list })).rejects.toMatchObject({ code: 'query_failed' })
    await watch.started()
    await watch.kill()
    await failed
    await expect.poll(async () => (await paginate(lines(on), '')).total).toBe(4)
  })

  serverTest('waiting for a full pool ends at the time-out', async () => {
    const on = another({ size: 1 })
    const waiting = () => paginate(lines(on), '', { list: defineList({ fields, timeout: 50 }) })
    await expect(on.connection().execute(waiting)).rejects.toMatchObject({ code: 'query_timeout' })
    expect((await paginate(lines(on), '')).total).toBe(4)
  })

  mysqlTest("cursors pass ENUMs and FLOATs, and a TIMESTAMP ignores the session's zone", () =>
    db.connection().execute(async (one) => {
      await run("create table odd (id int primary key, state enum('new', 'done'), ratio float, at timestamp null)", one)
      onTestFinished(() => run('drop table odd'))
      await run("set time_zone = '+02:00'", one)
      await run(
        "insert into odd values (1, 'done', 0.1, '2024-01-01 12:00'), (2, 'new', 4.7, null), (3, 'new', 0.1, null)",
        one,
      )
      const base = fromKysely(one, (on) => on.selectFrom('odd').selectAll())
      const options = { fields: { id: 'integer', state: 'string', ratio: 'number', at: 'datetime' } }
      expect(idsOf(await walk(base, 'state', options))).toEqual([2, 3, 1])
      const byRatio = await walk(base, 'ratio', options)
      expect([idsOf(byRatio), byRatio.items[0].at]).toEqual([[1, 3, 2], '2024-01-01T10:00:00.000Z'])
    }),
  )

  test('a plugin that masks rows runs on the first argument, and is refused within the callback', async () => {
    const masking = {
      transformQuery: ({ node }) => node,
      transformResult: async ({ result }) => ({ rows: result.rows.map((row) => ({ ...row, name: '***' })) }),
    }
    const list = defineList({ fields })
    expect((await paginate(lines(db.withPlugin(masking)), 'size=1', { list })).items[0].name).toBe('***')

    const all = (on) => on.selectFrom('line').selectAll()
    const builds = [
      (on) => all(on).withPlugin(masking),
      (on) => all(on.withPlugin(masking)),
      (on) => all(on.withSchema('other')).withPlugin(masking),
      (on) => all(on.withTables()).withPlugin(masking),
      (on) => all(on.with('line', all).withSchema('other')).withPlugin(masking),
    ]
    const trx = await db.startTransaction().execute()
    onTestFinished(() => trx.rollback().execute())
    for (const on of [db, trx]) {
      for (const build of builds)
        await expect(paginate(fromKysely(on, build), '', { list })).rejects.toThrow(/may add no plugin/)
    }
    expect((await paginate(fromKysely(trx, all), '', { list })).total).toBe(4)
    expect(await all(trx).withPlugin(masking).executeTakeFirst()).toMatchObject({ name: '***' })
  })

  test('each mistake is a ConfigError that names its mend', async () => {
    const refused = (make, message) =>
      expect(async () => paginate(make(), '')).rejects.toMatchObject({
        name: 'ConfigError',
        message: expect.stringMatching(message),
      })
    const all = (on) => on.selectFrom('line').selectAll()
    const sqlServer = Object.assign(new K.MssqlDialect({}), { createDriver: () => new K.DummyDriver() })
    const dropping = { transformQuery: ({ node }) => node, transformResult: async () => ({ rows: [] }) }
    await refused(() => fromKysely(all(db)), /instance or a transaction first/)
    await refused(() => fromKysely(db, all(db)), /callback second/)
    await refused(() => fromKysely(db, (on) => on.deleteFrom('line')), /must return a select/)
    await refused(() => fromKysely(db, (on) => all(on).execute()), /without .execute/)
    await refused(() => fromKysely(db, () => all(db)), /instance that it is given/)
    await refused(() => fromKysely(db, (on) => all(on).withPlugin(new K.CamelCasePlugin())), /add no plugin/)
    await refused(() => lines(db.withPlugin(dropping)), /drops rows/)
    await refused(() => lines(Object.assign(db.withoutPlugins(), { getExecutor: undefined })), /0\.28 or 0\.29/)
    await refused(() => lines(new K.Kysely({ dialect: sqlServer })), /dialect is not supported/)
  })
}

await onEachDatabase(
  () => {},
  (knex, engine) => {
    describe('Kysely 0.28', () => declare(kysely28, false, knex, engine))
    describe('Kysely 0.29', () => declare(kysely29, true, knex, engine))
  },
)
