// A connection of Knex's pool, as the engine uses one. Only this file and `driver.ts` handle a client's internals.
import { randomUUID } from 'node:crypto'
import type { EventEmitter } from 'node:events'
import type { Readable } from 'node:stream'
import type { Knex } from '../../core/knex.js'
import type { Result } from '../../dialects/sessions.js'
import type { StoredRow } from '../../rows/values.js'
import type { Connection, Outcome, RunOptions } from '../../sql/driver.js'
import { withPlainValues } from '../../sql-text/placeholders.js'
import type { Sql } from '../../sql-text/tag.js'
import {
  endsMysqlConnection,
  killFromTwin,
  type MysqlConnection,
  mysqlInTransaction,
  streamRows,
} from '../drivers/mysql.js'
import { cancelPg, endsPgConnection, type PgConnection, pgInTransaction } from '../drivers/pg.js'
import { connectionOf, copyOf } from './builder.js'
import { preparingOnce } from './prepared.js'

/** The driver's own connection. Setting `__knex__disposed` makes the pool close it; `open` is SQLite's. */
export type RawConnection = PgConnection & MysqlConnection & { __knex__disposed?: unknown; readonly open?: boolean }

/** A statement as Knex runs it. Knex rewrites its placeholders for the driver, and adds the driver's response. */
interface Compiled {
  readonly sql: string
  readonly bindings: readonly unknown[]
  response?: unknown
}

/** One of our statements in the form that a builder's `toSQL` gives. */
class CompiledSelect implements Compiled {
  readonly method = 'select'
  readonly sql: string
  readonly bindings: readonly unknown[]
  readonly options: object
  readonly timeout = false
  readonly __knexQueryUid = `${PROCESS}-${serial++}`
  readonly #native: () => object

  constructor({ text, bindings }: Sql, options: object, client: Client) {
    this.sql = text
    this.bindings = bindings
    this.options = options
    this.#native = () => ({ sql: client.positionBindings(text), bindings: client.prepBindings(bindings) })
  }

  toNative(): object {
    return this.#native()
  }
}

export interface Client extends Knex.Client {
  transacting?: boolean
  cancelQuery(connection?: RawConnection): Promise<void>
  _query(connection: object, statement: object): Promise<Compiled>
  processResponse(statement: object): unknown
}

const PROCESS = randomUUID().slice(0, 8)
let serial = 0

/** Whether Knex's own way to cancel dials the right server: its settings are there, and cannot have changed. */
export const knexCanCancel = ({ canCancelQuery, config }: Knex.Client): boolean =>
  canCancelQuery && !Object(config).connectionPool && typeof config.connection !== 'function'

/** The name of the driver's option that makes rows other than flat objects, if the query or its connection sets one. */
export const reshapingOption = (options: Readonly<Record<string, unknown>>, client: Knex.Client): string | undefined =>
  ['nestTables', 'rowsAsArray', 'rowMode'].find((name) => options[name] ?? Object(client.connectionSettings)[name])

/**
 * `given` is what Knex returns: the rows, or `pg`'s whole response to a FETCH or an EXPLAIN. `response` is the driver's
 * own: `{ fields }` from `pg`, and `[rows, fields]` from the MySQL drivers.
 */
function toResult(given: unknown, response: unknown): Result {
  const fields = Array.isArray(response) ? response[1] : Object(response).fields
  const rows: StoredRow[] = Array.isArray(given) ? given : (Object(given).rows ?? [])
  // A stand-in for the driver, as in an app's unit tests, describes no columns and must not be asked about them.
  return { rows, fields: Array.isArray(fields) ? fields : [] }
}

export class KnexConnection implements Connection {
  private readonly raw: RawConnection
  private readonly builder: Knex.QueryBuilder
  private readonly client: Client
  private readonly options: Readonly<Record<string, unknown>>

  /** `builder` is the base query, and `options` are what it passes to the driver. */
  constructor(raw: RawConnection, builder: Knex.QueryBuilder, options: Readonly<Record<string, unknown>>) {
    this.raw = raw
    this.builder = builder
    this.client = builder.client as Client
    this.options = options
  }

  async run(given: Sql, { quiet, nativeRows }: RunOptions = {}): Promise<Outcome> {
    const statement = withPlainValues(given)
    const options = nativeRows ? this.options : this.flatOptions()
    try {
      return await (quiet ? this.runQuietly(statement, options) : this.runAsBase(statement, options))
    } catch (error) {
      throw this.noteFailure(error)
    }
  }

  release(): void {
    if (!connectionOf(this.builder)) this.client.releaseConnection(this.raw)
  }

  inTransaction(): boolean | undefined {
    return this.client.transacting || (pgInTransaction(this.raw) ?? mysqlInTransaction(this.raw))
  }

  /** Knex cancels by dialling its own settings, which may be empty or lead to another server, so that comes last. */
  async cancel(signal: AbortSignal): Promise<void> {
    const { client, raw } = this
    let sent: Promise<void> | undefined
    if (raw.connection && raw.secretKey != null) sent = cancelPg(raw, Object(client.connectionSettings).stream, signal)
    else if (client.driverName === 'mysql2') sent = killFromTwin(raw, client.driver.Connection, signal)
    else if (knexCanCancel(client) && (client.transacting || this.isLentOut()))
      sent = raw.threadId ? this.killFromNew(signal) : client.cancelQuery(raw)
    await (sent ?? Promise.reject(new Error('There is no sure way to the server.')))
  }

  discard(reason: string): void {
    this.raw.__knex__disposed = reason
  }

  isClosed(): boolean {
    return Boolean(this.raw.__knex__disposed) || this.raw.open === false
  }

  stream({ text: sql, bindings }: Sql, batchSize: number): Readable {
    const values = this.client.prepBindings(bindings)
    this.client.emit('query', { method: 'select', sql, bindings: values })
    const rows = streamRows(this.raw, { ...this.flatOptions(), sql }, values, batchSize)
    return rows.on('error', (error) => this.noteFailure(error))
  }

  whenReturned(listener: () => void): void {
    const pool = this.client.pool as unknown as EventEmitter
    const onRelease = (released: unknown) => {
      if (released !== this.raw) return
      pool.removeListener('release', onRelease)
      listener()
    }
    if (this.isLentOut()) pool.on('release', onRelease)
  }

  /** To the app's listeners the statement looks like the base. What they add is ignored: the base within has it already. */
  private async runAsBase(statement: Sql, options: object): Promise<Outcome> {
    const { client } = this
    const compiled: Compiled = new CompiledSelect(statement, options, client)
    const builder = copyOf(this.builder)
    builder.toSQL = () => compiled as Knex.Sql
    if (client.config.postProcessResponse)
      builder.client = Object.create(client, { postProcessResponse: { value: (rows: unknown) => rows } })
    const rows = await builder.connection(preparingOnce(this.raw, client, options))
    return { ...toResult(rows, compiled.response), sent: { sql: compiled.sql, bindings: compiled.bindings } }
  }

  private async runQuietly({ text, bindings }: Sql, options: object): Promise<Result> {
    const { client } = this
    const statement = {
      method: 'select',
      sql: client.positionBindings(text),
      bindings: client.prepBindings(bindings),
      options,
    }
    const answered = await client._query(this.raw, statement)
    return toResult(client.processResponse(answered), answered.response)
  }

  private flatOptions(): object {
    const { options, client } = this
    return reshapingOption(options, client)
      ? { ...options, nestTables: false, rowsAsArray: false, rowMode: undefined }
      : options
  }

  /** Marks a connection that `error` has ended. The driver may not have noticed, and the pool would lend it again. */
  private noteFailure(error: unknown): unknown {
    if (endsMysqlConnection(error) || endsPgConnection(error)) this.raw.__knex__disposed = error
    return error
  }

  private isLentOut(): boolean {
    const lent: { resource: unknown }[] = Object(this.client.pool).used ?? []
    return lent.some(({ resource }) => resource === this.raw)
  }

  /** Sends KILL QUERY on a new connection of Knex's. The `mariadb` driver gives up connecting after a second, so it is asked again. */
  private async killFromNew(signal: AbortSignal): Promise<void> {
    const { client } = this
    const other = await client.acquireRawConnection().catch((error) => {
      if (error?.code !== 'ER_CONNECTION_TIMEOUT' || signal.aborted) throw error
    })
    if (!other) return this.killFromNew(signal)
    try {
      if (!signal.aborted) await client._query(other, { sql: `kill query ${Number(this.raw.threadId)}`, bindings: [] })
    } finally {
      await client.destroyRawConnection(other)
    }
  }
}
