// What a connection of `mysql`, `mysql2` or `mariadb` reveals of itself, whichever library holds it.
import type { EventEmitter } from 'node:events'
import { connect, type Socket } from 'node:net'
import type { Readable } from 'node:stream'
import type { Dialect } from '../../dialects/dialect.js'
import { DIALECTS } from '../../dialects/index.js'
import type { Driver } from '../../sql/driver.js'
import { raw } from '../../sql-text/tag.js'

export interface MysqlConnection extends EventEmitter {
  readonly threadId?: number
  readonly config?: { readonly stream?: unknown }
  readonly stream?: Socket
  readonly serverStatus?: number
  readonly info?: { readonly status?: number }
  query(options: object, values: unknown): { stream(options: object): Readable }
  queryStream?(options: object, values: unknown): Readable
  end(ended: () => void): void
}

// Flags in each reply of a server.
const IN_TRANSACTION = 1
const AUTOCOMMIT = 2
// Its error numbers.
const CONNECTION_KILLED = 1927
const STATEMENT_STOPPED = [1317, 1969, 3024]

type Server = { dialect?: Dialect } & Required<Pick<Driver, 'detectDialect'>>

const servers = new WeakMap<object, Server>()

/**
 * Whether a pool leads to MySQL or to MariaDB, as the same drivers serve both. The server is asked once. `applyFilters`
 * cannot wait for that, and so MySQL's conditions, which are assumed until then, must run on both.
 */
export function mysqlServerOf(pool: object): Server {
  const server: Server = servers.get(pool) ?? {
    detectDialect(ask) {
      if (server.dialect) return undefined
      // A stand-in for the driver, as in an app's unit tests, tells no version.
      const asking = ask(raw('select version() as pw0')).catch((error) =>
        error instanceof TypeError ? undefined : Promise.reject(error),
      )
      return asking.then((result) => {
        const version = String(result?.rows[0]?.pw0)
        server.dialect = /^\d+\.\d/.test(version) && !/mariadb/i.test(version) ? DIALECTS.mysql : DIALECTS.mariadb
      })
    },
  }
  servers.set(pool, server)
  return server
}

export function mysqlInTransaction({ serverStatus, info }: MysqlConnection): boolean | undefined {
  const flags = serverStatus ?? info?.status ?? 0
  if (flags & IN_TRANSACTION) return true
  // With autocommit off, the statement under way may have begun one.
  return flags & AUTOCOMMIT ? false : undefined
}

/** Whether an error has ended its connection. The `mariadb` driver calls a statement that was merely stopped fatal. */
export function endsMysqlConnection(error: unknown): boolean {
  const { fatal, errno } = Object(error)
  return errno === CONNECTION_KILLED || (fatal === true && !STATEMENT_STOPPED.includes(errno))
}

/** A statement's rows as a stream, which fails if its connection does. */
export function streamRows(
  connection: MysqlConnection,
  options: object,
  values: unknown,
  highWaterMark: number,
): Readable {
  const rows = connection.queryStream?.(options, values) ?? connection.query(options, values).stream({ highWaterMark })
  const fail = (error: unknown = new Error('The server closed the connection.')) => rows.emit('error', error)
  const forget = () => connection.removeListener('error', fail).removeListener('end', fail)
  connection.on('error', fail).on('end', fail)
  return rows.on('error', forget).on('end', forget)
}

/** Sends KILL QUERY on a second `mysql2` connection, made with the first one's own settings and address. */
export function killFromTwin(
  { config, stream, threadId }: MysqlConnection,
  Twin: new (options: { config: object }) => MysqlConnection,
  signal: AbortSignal,
): Promise<void> | undefined {
  // A ready-made stream serves one connection only.
  if (!config || (config.stream && typeof config.stream !== 'function')) return undefined
  // Knex hides the password from a plain copy.
  const settings = Object.create(Object.getPrototypeOf(config), Object.getOwnPropertyDescriptors(config))
  const { remotePort, remoteAddress } = stream ?? {}
  if (!config.stream && remotePort) settings.stream = () => connect(remotePort, remoteAddress)

  const twin = new Twin({ config: settings })
  twin.on('error', () => {})
  signal.addEventListener('abort', () => twin.stream?.destroy())
  return new Promise((killed, failed) => {
    const kill = { sql: `kill query ${Number(threadId)}` }
    twin.query(kill, (error: unknown) => (error ? failed(error) : twin.end(() => killed())))
  })
}
