// Every kind of base other than Knex, in each version and on each driver, behind one interface.
import { fromDrizzle } from 'pagewright/drizzle'
import { fromKysely } from 'pagewright/kysely'
import { fromSql } from 'pagewright/sql'
import { afterAll, describe } from 'vitest'
import { CLIENTS } from './bare-clients.js'
import { onEachDatabase, statementsOf } from './databases.js'
import { lacksExtras } from './extras.js'
import { testIf } from './skips.js'

/**
 * @typedef {object} Forms One query, as each library spells it.
 * @property {(bind: (value: unknown) => string) => string} sql `bind` gives a value's placeholder.
 * @property {(db: object, sql: Function) => object} kysely
 * @property {(db: object, tables: object, orm: object) => object} drizzle
 *
 * @typedef {object} Library
 * @property {'sql' | 'kysely' | 'drizzle'} kind
 * @property {(forms: Forms) => object} base The query, as `paginate` takes it.
 * @property {(forms: Forms) => Promise<object[]>} rows What the library itself gives for the query.
 * @property {(name: string) => object} table A whole table, as a base.
 * @property {(text: string) => Promise<unknown>} run
 * @property {(work: (inside: Library) => Promise<unknown>) => Promise<unknown>} rolledBack Runs `work` in a transaction.
 * @property {boolean} isPinned Whether it counts as one connection that may be in a transaction.
 * @property {boolean} cancels Whether a time-out stops the statement on the server.
 * @property {boolean} sharesDatabase Whether it reads Knex's database, and not a copy.
 */

const wholeTable = (name) => ({
  sql: () => `select * from ${name}`,
  kysely: (db) => db.selectFrom(name).selectAll(),
  drizzle: (db, tables) => db.select().from(tables[name]),
})

const withTable = (library) => ({ ...library, table: (name) => library.base(wholeTable(name)) })

/** Gives what `work` gives, after a throw has made `transaction` roll back. */
async function undoing(transaction, work) {
  const undo = new Error('Roll back.')
  let result
  await transaction(async (inside) => {
    result = await work(inside)
    throw undo
  }).catch((error) => {
    if (error !== undo) throw error
  })
  return result
}

function plainSql(driver, { engine }, asBase = (client) => client) {
  function written(forms) {
    const values = []
    return [forms.sql((value) => (values.push(value) && engine === 'postgres' ? `$${values.length}` : '?')), values]
  }
  const on = (client, given = asBase(client)) =>
    withTable({
      kind: 'sql',
      base: (forms) => fromSql(given, ...written(forms)),
      rows: (forms) => driver.query(client, ...written(forms)),
      run: (text) => driver.query(client, text, []),
      rolledBack: (work) => undoing(driver.transaction, (inside) => work(on(inside))),
    })
  return on(driver.client)
}

function queryFunction(driver, setting) {
  const dialect = setting.isMySql ? 'mysql' : setting.engine
  const asBase = (client) => ({ dialect, query: (text, values) => driver.query(client, text, values) })
  return { ...plainSql(driver, setting, asBase), isPinned: true, cancels: false }
}

const kysely =
  (from) =>
  async ({ client }, { engine }) => {
    const { Kysely, MysqlDialect, PostgresDialect, SqliteDialect, sql } = await import(from)
    const Dialect = { postgres: PostgresDialect, mariadb: MysqlDialect, sqlite: SqliteDialect }[engine]
    const on = (db) =>
      withTable({
        kind: 'kysely',
        base: (forms) => fromKysely(db, (own) => forms.kysely(own, sql)),
        rows: (forms) => forms.kysely(db, sql).execute(),
        run: (text) => sql.raw(text).execute(db),
        rolledBack: (work) =>
          undoing(
            (all) => db.transaction().execute(all),
            (trx) => work(on(trx)),
          ),
      })
    const config = engine === 'sqlite' ? { database: client } : { pool: client.pool ?? client }
    return { ...on(new Kysely({ dialect: new Dialect(config) })), ...(from === 'kysely28' && { cancels: false }) }
  }

/** Drizzle's tables for the columns that `createTable` makes. */
function drizzleTables(core, prefix, columns) {
  const special = {
    pg: { number: core.doublePrecision, datetime: () => core.timestamp({ precision: 6 }) },
    mysql: { integer: core.int, number: core.double, datetime: () => core.datetime({ fsp: 6 }), uuid: core.text },
    sqlite: {
      number: core.real,
      decimal: core.numeric,
      bigint: () => core.numeric({ mode: 'bigint' }),
      boolean: () => core.integer({ mode: 'boolean' }),
      date: core.text,
      datetime: core.text,
      uuid: core.text,
    },
  }
  const builders = { ...core, string: core.text, bigint: () => core.bigint({ mode: 'bigint' }), ...special[prefix] }
  const mapValues = (object, change) =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]))
  return mapValues(columns, (types, name) =>
    core[`${prefix}Table`](
      name,
      mapValues(types, (type) => builders[type]()),
    ),
  )
}

const drizzle =
  (from) =>
  async (driver, { engine, columns }) => {
    const prefix = { postgres: 'pg', mariadb: 'mysql', sqlite: 'sqlite' }[engine]
    const [orm, core, entry] = await Promise.all(
      [from, `${from}/${prefix}-core`, `${from}/${driver.drizzleEntry}`].map((path) => import(path)),
    )
    const tables = drizzleTables(core, prefix, columns)
    const on = (db) =>
      withTable({
        kind: 'drizzle',
        base: (forms) => fromDrizzle(forms.drizzle(db, tables, orm)),
        rows: async (forms) => forms.drizzle(db, tables, orm),
        run: async (text) => db[engine === 'sqlite' ? 'run' : 'execute'](orm.sql.raw(text)),
        // On SQLite, Drizzle's own transactions cannot wait for a promise.
        rolledBack: (work) =>
          engine === 'sqlite'
            ? undoing(driver.transaction, () => work(on(db)))
            : undoing(
                (all) => db.transaction(all),
                (tx) => work(on(tx)),
              ),
      })
    return on(entry.drizzle({ client: driver.client }))
  }

/** Each library, the clients that it is tried on, and why it cannot run here, if it cannot. */
const LIBRARIES = [
  ['plain SQL', plainSql, Object.keys(CLIENTS)],
  ['a query function', queryFunction, ['pg', 'mysql2', 'better-sqlite3']],
  ['Kysely 0.28', kysely('kysely28'), ['pg', 'mysql2', 'better-sqlite3'], lacksExtras],
  ['Kysely 0.29', kysely('kysely'), ['pg', 'mysql2', 'better-sqlite3']],
  ['Drizzle 0.45', drizzle('drizzle-orm'), ['pg', 'postgres.js 3', 'mysql2', 'better-sqlite3']],
  [
    'Drizzle 1.0',
    drizzle('drizzle1'),
    ['pg', 'postgres.js 4', 'PGlite', 'mysql2', 'better-sqlite3', 'node:sqlite'],
    lacksExtras,
  ],
]

/**
 * Declares the same tests for each library on each database. `prepare` fills the database through Knex, and `columns`
 * has the field types of each table that it makes. `declare` is given a {@link Library}, Knex, and the engine's name.
 * @example await onEachBase(createShop, { maker: makerFields }, (library, db) => test('pages', async () =>
 *   expect(await paginate(library.table('maker'), '')).toEqual(await paginate(db('maker'), ''))))
 */
export async function onEachBase(prepare, columns, declare) {
  const opened = {}
  async function open(db, engine) {
    const history = await statementsOf(db, () => prepare(db, engine))
    opened[engine] = []
    for (const [libraryName, wrap, clients, libraryLacks] of LIBRARIES) {
      for (const clientName of clients.filter((one) => CLIENTS[one].engine === engine)) {
        const { lacks = libraryLacks, connect } = CLIENTS[clientName]
        const name = `${libraryName} on ${clientName}`
        const driver = lacks ? undefined : await connect(db.url, history)
        const usual = { isPinned: false, cancels: driver?.isServer, sharesDatabase: driver?.isServer }
        const library = driver && { ...usual, ...(await wrap(driver, { engine, columns, isMySql: db.isMySql })) }
        opened[engine].push({ name, lacks, library, close: driver?.close })
      }
    }
  }
  await onEachDatabase(open, (db, engine) => {
    for (const { name, lacks, library, close } of opened[engine]) {
      if (lacks) testIf(false, lacks)(name, () => {})
      else
        describe(name, () => {
          afterAll(close)
          declare(library, db, engine)
        })
    }
  })
}
