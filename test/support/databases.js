import { randomBytes } from 'node:crypto'
import { createRequire } from 'node:module'
import knex from 'knex'
import { afterAll, describe, test } from 'vitest'

const require = createRequire(import.meta.url)

// The matrix in `setups.js` sets these, to run the same tests on other drivers.
const { ENGINES, PG_DRIVER = 'pg', MYSQL_CLIENT = 'mysql2', SQLITE_CLIENT = 'better-sqlite3', PG_VIA } = process.env

const SERVERS = {
  postgres: { client: 'pg', url: process.env.PG_URL, via: PG_VIA, create: '', drop: ' with (force)' },
  mariadb: { client: MYSQL_CLIENT, url: process.env.MYSQL_URL, create: ' character set utf8mb4', drop: '' },
}

const SILENT = { warn() {}, error() {} }

/**
 * An empty database that lasts as long as the test file, or `undefined` if its server is not configured. The engine
 * `mariadb` is whatever `MYSQL_URL` leads to, and `isMySql` tells when that is MySQL.
 */
export async function openDatabase(engine) {
  if (engine === 'sqlite')
    return connect({ client: SQLITE_CLIENT, connection: { filename: ':memory:' }, useNullAsDefault: true })
  const { client, url, via, create, drop } = SERVERS[engine]
  if (!url) return undefined
  const name = `pagewright_test_${randomBytes(6).toString('hex')}`
  const admin = knex({ client, connection: url })
  await admin.raw(`create database ${name}${create}`)
  afterAll(() => admin.raw(`drop database ${name}${drop}`).finally(() => admin.destroy()))
  const own = Object.assign(new URL(via ?? url), { pathname: name }).href
  const isMySql = engine === 'mariadb' && !/mariadb/i.test((await admin.first(admin.raw('version() as v'))).v)
  return Object.assign(connect({ client, connection: own }), { url: own, isMySql })
}

/** A database's URL as the settings that every driver takes. */
export function settingsOf(url) {
  const { hostname, port, username, password, pathname } = new URL(url)
  const [host, user, secret, database] = [hostname, username, password, pathname.slice(1)].map(decodeURIComponent)
  return { host, user, password: secret, database, ...(port && { port: Number(port) }) }
}

/** A Knex instance that is closed with the test file. `pgDriver` names the package that stands in for `pg`. */
export function connect({ pgDriver = PG_DRIVER, ...config }) {
  const db = knex({ log: SILENT, ...config })
  if (config.client === 'pg') db.client.driver = require(pgDriver)
  afterAll(() => db.destroy())
  return db
}

/** Declares the same tests once for each database, after `prepare` has filled it. `skips` gives the reason for each that is left out. */
export async function onEachDatabase(prepare, declare, skips = {}) {
  for (const engine of ['sqlite', 'postgres', 'mariadb']) {
    const db = !skips[engine] && (!ENGINES || ENGINES.includes(engine)) ? await openDatabase(engine) : undefined
    if (db) await prepare(db, engine)
    describe(db?.isMySql ? 'mysql' : engine, () =>
      db ? declare(db, engine) : test.skip(skips[engine] ?? 'needs its server', () => {}),
    )
  }
}

/** The statements that `work` sends. */
export async function statementsOf(db, work) {
  const sent = []
  const record = ({ sql, bindings }) => sent.push({ sql, bindings })
  db.on('query', record)
  try {
    await work()
  } finally {
    db.removeListener('query', record)
  }
  return sent
}

/** The rows that a statement skips. SQLite's are bound, and the others' are written out. */
export function offsetOf({ sql, bindings }) {
  const { index, 1: offset } = /offset (\d+|\?)/.exec(sql)
  return offset === '?' ? bindings[sql.slice(0, index).split('?').length - 1] : Number(offset)
}

const COLUMN_TYPES = {
  // Text compares by code point on all three, so that one expectation fits them all.
  string: { postgres: 'varchar(80) collate "C"', mariadb: 'varchar(80) collate utf8mb4_bin', sqlite: 'text' },
  datetime: { postgres: 'timestamp(6)', mariadb: 'datetime(6)', sqlite: 'datetime' },
  uuid: { postgres: 'uuid', mariadb: 'char(36)', sqlite: 'text' },
  number: 'double precision',
  decimal: 'decimal(10, 2)',
}

/** Makes a table afresh, with a column for each field type in `columns`. Rows are objects, or values in column order. */
export async function createTable(db, name, columns, rows = []) {
  const engine = { pg: 'postgres', mysql2: 'mariadb', mariadb: 'mariadb' }[db.client.driverName] ?? 'sqlite'
  await db.schema.dropTableIfExists(name)
  await db.schema.createTable(name, (table) => {
    for (const [column, type] of Object.entries(columns)) {
      const spelling = COLUMN_TYPES[type] ?? type
      const added = table.specificType(column, spelling[engine] ?? spelling)
      if (column === 'id') added.primary()
    }
  })
  const named = (row) => Object.fromEntries(Object.keys(columns).map((column, i) => [column, row[i]]))
  await db.batchInsert(
    name,
    rows.map((row) => (Array.isArray(row) ? named(row) : row)),
    400,
  )
}
