// The drivers that bases run on, with no query library. Each `connect` gives a client, and how to use and close it.
import { isBuiltin } from 'node:module'
import { settingsOf } from './databases.js'
import { lacksExtras } from './extras.js'

/** A transaction by `begin` and `rollback` on the connection that `take` gives. Nothing is ever committed. */
const byStatements = (query, take) => async (work) => {
  const connection = await take()
  await query(connection, 'begin', [])
  try {
    return await work(connection)
  } finally {
    await query(connection, 'rollback', [])
    connection.release?.()
  }
}

async function onPg(url) {
  const client = new (await import('pg')).default.Pool({ ...settingsOf(url), max: 4 })
  const query = async (on, text, values) => (await on.query(text, values)).rows
  const transaction = byStatements(query, () => client.connect())
  return { client, query, transaction, close: () => client.end(), isServer: true, drizzleEntry: 'node-postgres' }
}

const onPostgresJs = (from) => async (url) => {
  const client = (await import(from)).default(url, { max: 4, onnotice() {} })
  return {
    client,
    query: async (on, text, values) => [...(await on.unsafe(text, values))],
    transaction: (work) => client.begin(work),
    close: () => client.end(),
    isServer: true,
    drizzleEntry: 'postgres-js',
  }
}

async function onMysql2(url) {
  const client = (await import('mysql2/promise')).createPool({ ...settingsOf(url), connectionLimit: 4 })
  const query = async (on, text, values) => (await on.query(text, values))[0]
  const transaction = byStatements(query, () => client.getConnection())
  return { client, query, transaction, close: () => client.end(), isServer: true, drizzleEntry: 'mysql2' }
}

// A database in this process is a copy of Knex's, made by the statements in `history`.
async function onPglite(_, history) {
  const client = new (await import('@electric-sql/pglite')).PGlite()
  const query = async (on, text, values) => (await on.query(text, values)).rows
  for (const { sql, bindings } of history) await query(client, sql, bindings)
  const transaction = (work) => client.transaction(work)
  return { client, query, transaction, close: () => client.close(), isServer: false, drizzleEntry: 'pglite' }
}

const onSqlite = (create, drizzleEntry) => async (_, history) => {
  const client = await create()
  async function query(on, text, values) {
    const statement = on.prepare(text)
    return statement.reader === false ? statement.run(...values) : statement.all(...values)
  }
  const storable = (value) => (typeof value === 'boolean' ? Number(value) : value)
  for (const { sql, bindings = [] } of history) await query(client, sql, bindings.map(storable))
  const transaction = byStatements(query, () => client)
  return { client, query, transaction, close: () => client.close(), isServer: false, drizzleEntry }
}

/** `lacks` is why a client cannot run here, if it cannot. */
export const CLIENTS = {
  pg: { engine: 'postgres', connect: onPg },
  'postgres.js 3': { engine: 'postgres', lacks: lacksExtras, connect: onPostgresJs('postgres3') },
  'postgres.js 4': { engine: 'postgres', lacks: lacksExtras, connect: onPostgresJs('postgres') },
  PGlite: { engine: 'postgres', lacks: lacksExtras, connect: onPglite },
  mysql2: { engine: 'mariadb', connect: onMysql2 },
  'better-sqlite3': {
    engine: 'sqlite',
    lacks: process.env.OTHER_NODE && 'it was built for another Node',
    connect: onSqlite(async () => new (await import('better-sqlite3')).default(':memory:'), 'better-sqlite3'),
  },
  'node:sqlite': {
    engine: 'sqlite',
    lacks: !isBuiltin('node:sqlite') && 'needs Node 24',
    connect: onSqlite(() => new (process.getBuiltinModule('node:sqlite').DatabaseSync)(':memory:'), 'node-sqlite'),
  },
}
