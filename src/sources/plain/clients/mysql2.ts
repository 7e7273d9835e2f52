// A pool or a connection of `mysql2`, with callbacks or with promises.
import { EventEmitter } from 'node:events'
import { ConfigError } from '../../../core/errors.js'
import { DIALECTS } from '../../../dialects/index.js'
import {
  endsMysqlConnection,
  killFromTwin,
  type MysqlConnection,
  mysqlInTransaction,
  mysqlServerOf,
  streamRows,
} from '../../drivers/mysql.js'
import { ownIdentity, readError } from '../function-driver.js'
import {
  type ClientConnection,
  type ClientDriver,
  hasMethods,
  type Parsing,
  parserIdentity,
  poolIdentity,
} from './client.js'

type Settings = Readonly<Record<string, unknown>>

interface Single extends MysqlConnection {
  readonly config: Settings
  release(): void
  destroy(): void
}

interface Pool extends EventEmitter {
  readonly config: { readonly connectionLimit: number; readonly connectionConfig: Settings }
  getConnection(lend: (error: unknown, connection: Single) => void): void
}

/** The pool or connection with callbacks that `client` is or wraps, if it is `mysql2`'s. */
export const mysql2Of = (client: object): Pool | Single | undefined =>
  [client, Object(client).pool, Object(client).connection].find(
    (one) => hasMethods(one, 'promise', 'query', 'execute') && one.config,
  )

const FLAT_ROWS = { rowsAsArray: false, nestTables: false }
const PLACE = ['host', 'port', 'socketPath', 'database', 'user']
const ROW_SETTINGS = [
  'typeCast',
  'dateStrings',
  'timezone',
  'decimalNumbers',
  'supportBigNumbers',
  'bigNumberStrings',
  'jsonStrings',
]

/** The class of a connection that belongs to no pool. */
function plainClassOf(connection: object): Parameters<typeof killFromTwin>[1] {
  const parent = Object.getPrototypeOf(connection)
  return parent.constructor === EventEmitter || parent.constructor === Object
    ? (connection.constructor as never)
    : plainClassOf(parent)
}

/** `isLent` if a pool lent it to us, and we must give it back. */
function connectionOn(client: Single, isLent: boolean, { typeCast }: Parsing): ClientConnection {
  const shape = typeCast ? { ...FLAT_ROWS, typeCast } : FLAT_ROWS
  let closed = false
  const close = () => {
    closed = true
  }
  const noteFailure = (error: unknown) => endsMysqlConnection(error) && close()
  if (isLent) client.on('error', close)
  return {
    client,
    // `execute` would give a FLOAT of 0.1 as 0.10000000149.
    run: ({ text: sql, bindings }) =>
      new Promise((resolve, reject) => {
        client.query({ sql, values: bindings, ...shape }, (error: unknown, rows: unknown, fields?: unknown[]) => {
          if (!error) return resolve({ rows: Array.isArray(rows) ? rows : [], fields })
          noteFailure(error)
          reject(error)
        })
      }),
    release() {
      if (!isLent) return
      if (closed) return client.destroy()
      client.removeListener('error', close).release()
    },
    inTransaction: () => mysqlInTransaction(client),
    cancel: (signal) =>
      killFromTwin(client, plainClassOf(client), signal) ??
      Promise.reject(new Error('There is no sure way to the server.')),
    discard: isLent ? close : undefined,
    isClosed: () => closed,
    stream: ({ text: sql, bindings }, size) =>
      streamRows(client, { sql, ...shape }, bindings, size).on('error', noteFailure),
  }
}

const lend = (pool: Pool) =>
  new Promise<Single>((resolve, reject) =>
    pool.getConnection((error, connection) => (error ? reject(error) : resolve(connection))),
  )

export function mysql2Driver(client: Pool | Single, parsing: Parsing): ClientDriver {
  const pool = 'getConnection' in client ? client : undefined
  const settings = pool ? pool.config.connectionConfig : (client as Single).config
  if (settings.queryFormat)
    throw new ConfigError(
      "mysql2's queryFormat option replaces the ? placeholders that lists need. Use a pool without it.",
    )
  const server = mysqlServerOf(client)
  const place = () => ['mysql2', ...PLACE.map((name) => settings[name]), Object(settings.ssl).servername]
  const hooks = () => [settings.stream, client.listenerCount('connection'), client.listenerCount('acquire')]
  return {
    get dialect() {
      return server.dialect ?? DIALECTS.mysql
    },
    detectDialect: server.detectDialect,
    pinned: !pool,
    options: ROW_SETTINGS.map((name) => parserIdentity(settings[name])),
    identity: () => (pool ? poolIdentity(pool, hooks(), place) : ownIdentity(client)),
    // A limit of 0 means that there is none.
    pool: () => pool && { id: pool, size: pool.config.connectionLimit || Number.MAX_SAFE_INTEGER },
    readError,
    connect: async () =>
      pool ? connectionOn(await lend(pool), true, parsing) : connectionOn(client as Single, false, parsing),
  }
}
