// A `pg` Pool, or one Client, which may be in a transaction.
import type { EventEmitter } from 'node:events'
import { DIALECTS } from '../../../dialects/index.js'
import type { Result } from '../../../dialects/sessions.js'
import { control } from '../../../sql/run/session.js'
import { toNumbered } from '../../../sql-text/placeholders.js'
import { cancelPg, endsPgConnection, type PgConnection, pgInTransaction, watchTransactions } from '../../drivers/pg.js'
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

interface Client extends PgConnection, EventEmitter {
  /** Its settings, with those from its URL and from the environment. */
  readonly connectionParameters: Settings
  getTypeParser(type: number, format?: string): unknown
  query(query: string | { text: string; types: object }, values: readonly unknown[]): Promise<Result>
  release(close: boolean): void
}

interface Pool extends EventEmitter {
  readonly options: Settings
  readonly Client: new (settings: Settings) => Client
  connect(): Promise<Client>
}

export const isPgPool = (client: object): client is Pool => hasMethods(client, 'connect') && 'idleCount' in client

export const isPgClient = (client: object): client is Client =>
  hasMethods(client, 'query') && 'connectionParameters' in client

/** `pool` is the one that lent `client` to us, if we must give it back. */
function connectionOn(client: Client, { textTypes }: Parsing, pool?: Pool): ClientConnection {
  const types = textTypes && {
    getTypeParser: (type: number, format?: string) =>
      textTypes.includes(type) ? String : client.getTypeParser(type, format),
  }
  let closed = false
  const close = () => {
    closed = true
  }
  // A pool does not listen to a client that it has lent out, and an error that nobody hears ends the process.
  if (pool) client.on('error', close)
  return {
    client,
    async run(statement) {
      const { text, bindings } = toNumbered(statement)
      try {
        const { rows, fields } = await client.query(types ? { text, types } : text, bindings)
        return { rows, fields, sent: { sql: text, bindings } }
      } catch (error) {
        // After pg's own `query_timeout`, the statement is still running.
        if (endsPgConnection(error) || readError(error).message === 'Query read timeout') close()
        throw error
      }
    },
    release() {
      if (!pool) return
      client.release(closed)
      if (!closed) client.removeListener('error', close)
    },
    inTransaction: () => pgInTransaction(client),
    cancel: (signal) =>
      cancelPg(client, pool?.options.stream, signal) ??
      Promise.reject(new Error('There is no sure way to the server.')),
    discard: pool && close,
    isClosed: () => closed,
  }
}

const places = new WeakMap<Pool, unknown[]>()

/** Where a pool's connections lead. A client that never connects tells how `pg` reads the settings. */
function placeOf(pool: Pool): unknown[] {
  const known = places.get(pool)
  if (known) return known
  const { host, port, database, user, options, ssl } = new pool.Client(pool.options).connectionParameters
  const place = ['pg', host, port, database, user, options, Object(ssl).servername]
  places.set(pool, place)
  return place
}

export function pgPoolDriver(pool: Pool, parsing: Parsing): ClientDriver {
  const { stream, onConnect, verify, Client, types, max } = pool.options
  const listeners = () => pool.listenerCount('connect') + pool.listenerCount('acquire')
  const isSubclass = () => pool.constructor.name !== 'BoundPool' || Object.hasOwn(pool, 'connect')
  return {
    dialect: DIALECTS.postgres,
    pinned: false,
    options: { types: parserIdentity(types) },
    identity: () =>
      poolIdentity(pool, [stream, onConnect, verify, Client, listeners(), isSubclass()], () => placeOf(pool)),
    pool: () => ({ id: pool, size: Number(max) }),
    readError,
    async connect() {
      const client = await pool.connect()
      const connection = connectionOn(client, parsing, pool)
      // An empty statement brings the transaction status. If the connection is broken, the next will say so.
      if (watchTransactions(client)) await control(connection, ';').catch(() => {})
      return connection
    },
  }
}

export const pgClientDriver = (client: Client, parsing: Parsing): ClientDriver => ({
  dialect: DIALECTS.postgres,
  pinned: true,
  identity: () => ownIdentity(client),
  readError,
  async connect() {
    watchTransactions(client)
    return connectionOn(client, parsing)
  },
})
