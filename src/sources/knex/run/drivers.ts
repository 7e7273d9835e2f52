// What the drivers' connections reveal of themselves. Knex has no common interface for this.
import type { EventEmitter } from 'node:events'
import type { Socket } from 'node:net'
import type { Knex } from 'knex'

/** The part of `pg` that speaks the protocol. */
export interface PgWire extends EventEmitter {
  readonly stream: Socket
  connect(portOrPath: number | string, host?: string): void
  cancel(processID: unknown, secretKey: unknown): void
}

export interface Connection {
  /** Makes the pool close it. */
  __knex__disposed?: unknown

  // sqlite3 and better-sqlite3
  readonly open?: boolean

  // pg
  readonly connection?: PgWire
  readonly host?: string
  readonly port?: number
  readonly processID?: unknown
  readonly secretKey?: unknown
  getTransactionStatus?(): string | null

  // mysql2 and mariadb
  readonly threadId?: number
  readonly config?: { readonly stream?: unknown }
  readonly stream?: Socket
  readonly serverStatus?: number
  readonly info?: { readonly status?: number }
}

export interface Client extends Knex.Client {
  transacting?: boolean
  cancelQuery(connection?: Connection): Promise<void>
  _query(connection: object, statement: { sql: string; bindings: [] }): Promise<unknown>
}

// Flags in each reply of a MySQL server.
const IN_TRANSACTION = 1
const AUTOCOMMIT = 2
// Its error numbers.
const CONNECTION_KILLED = 1927
const STATEMENT_STOPPED = [1317, 1969, 3024]

const lastHeard = new WeakMap<Connection, { status?: string }>()

/** Sends a statement that only manages the connection, past the app's hooks and listeners. */
export const control = (client: Client, connection: Connection, sql: string): Promise<unknown> =>
  client._query(connection, { sql, bindings: [] }).catch((error) => {
    throw noteFailure(connection, error)
  })

/** Whether the client's pool has lent this connection to someone. */
export function isLentOut({ pool }: Client, connection: Connection): boolean {
  const lent: { resource: unknown }[] = Object(pool).used ?? []
  return lent.some(({ resource }) => resource === connection)
}

/** Marks a connection that `error` has ended. The driver may not have noticed, and the pool would hand it out again. */
export function noteFailure(connection: Connection, error: unknown): unknown {
  const { fatal, code, errno, severity } = Object(error)
  // The `mariadb` driver calls a statement that was merely stopped fatal.
  const mysqlEnded = errno === CONNECTION_KILLED || (fatal === true && !STATEMENT_STOPPED.includes(errno))
  // A mere ERROR with such a code is about another connection, such as a foreign table's.
  const postgresEnded = /^(57P0|08)/.test(code) && severity !== 'ERROR'
  if (mysqlEnded || postgresEnded) connection.__knex__disposed = error
  return error
}

/**
 * PostgreSQL ends every answer by saying whether a transaction is open, but older versions of `pg` do not keep that.
 * On first meeting such a connection, this starts to listen, and gives a promise of the first answer.
 */
export function watchTransactions(client: Client, connection: Connection): Promise<unknown> | undefined {
  const wire = connection.connection
  if (!wire || !connection.processID || connection.getTransactionStatus || lastHeard.has(connection)) return undefined
  const heard: { status?: string } = {}
  lastHeard.set(connection, heard)
  wire.on('readyForQuery', ({ status }) => {
    heard.status = status
  })
  // An empty statement is answered even in a transaction that has failed.
  return control(client, connection, ';')
}

/** Whether the connection was in a transaction at its last answer, or nothing if that is not known. */
export function isInTransaction(connection: Connection): boolean | undefined {
  const status = connection.getTransactionStatus?.() ?? lastHeard.get(connection)?.status
  if (status) return status !== 'I'
  const flags = connection.serverStatus ?? connection.info?.status ?? 0
  if (flags & IN_TRANSACTION) return true
  // With autocommit off, the statement under way may have begun one.
  return flags & AUTOCOMMIT ? false : undefined
}
