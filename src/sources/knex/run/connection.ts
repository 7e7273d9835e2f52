// The one file that handles a Knex client's connections. Holding the connection here, rather than leaving that to
// Knex, means that a cancellation cannot reach the statement of whoever gets it next.
import type { Knex } from 'knex'
import type { Run } from '../../../core/source.js'
import { stopper, within } from '../../../core/stopping.js'
import type { Sessions } from '../../../dialects/dialect.js'
import { connectionOf, timeoutOf } from '../base/builder.js'

interface Connection {
  /** Makes the pool close it. */
  __knex__disposed?: unknown
  getTransactionStatus?(): string | null
}

interface Client extends Knex.Client {
  transacting?: boolean
  cancelQuery(connection?: Connection): Promise<void>
  _query(connection: Connection, statement: { sql: string; bindings: [] }): Promise<unknown>
}

// Cancelling opens a connection, and most statements end sooner by themselves.
const GRACE = 20
// How long a cancellation may take before the connection is given up.
const PATIENCE = 2000

const noop = () => {}

export const isPinned = (base: Knex.QueryBuilder): boolean =>
  Boolean((base.client as Client).transacting || connectionOf(base))

export function timeoutFor(base: Knex.QueryBuilder, run: Run): number | undefined {
  const [own, list] = [timeoutOf(base), run.timeout]
  return own && list ? Math.min(own, list) : (own ?? list)
}

async function acquire(client: Client, stopped: Promise<never>): Promise<Connection> {
  const acquiring: Promise<Connection> = client.acquireConnection()
  try {
    return await Promise.race([stopped, acquiring])
  } catch (error) {
    acquiring.then((late) => client.releaseConnection(late), noop)
    throw error
  }
}

/** Runs one statement where `base` would run, and cancels it at the time-out or when a signal aborts. */
export async function guarded<T>(
  base: Knex.QueryBuilder,
  run: Run,
  send: (connection: object) => Promise<T>,
): Promise<T> {
  for (const signal of run.signals) if (signal.aborted) throw signal.reason
  const client = base.client as Client
  const given = connectionOf(base)
  const stop = stopper(run.signals, timeoutFor(base, run))
  try {
    const connection: Connection = given ?? (await acquire(client, stop.stopped))
    const release = () => given ?? client.releaseConnection(connection)
    const running = send(connection).then(undefined, (error) => {
      if (endsConnection(error)) connection.__knex__disposed = error
      throw error
    })
    try {
      const result = await Promise.race([running, stop.stopped])
      release()
      return result
    } catch (error) {
      const ended = stop.fired ? cancel(client, connection, running).then(release) : release()
      // The owner of a transaction will use its connection next.
      if (isPinned(base)) await ended
      throw error
    }
  } finally {
    stop.clear()
  }
}

// The driver may not have noticed yet, and the pool would hand the connection out again.
function endsConnection(error: unknown): boolean {
  const { fatal, code, errno } = Object(error)
  return fatal === true || errno === 1927 || /^(57P0|08)/.test(code)
}

async function cancel(client: Client, connection: Connection, running: Promise<unknown>): Promise<void> {
  const ended = running.then(noop, noop)
  const endsWithin = (work: Promise<unknown>, ms: number) =>
    within(work, [], ms).then(
      () => true,
      () => false,
    )
  if (await endsWithin(ended, GRACE)) return
  const cancelling =
    client.canCancelQuery &&
    endsWithin(
      client.cancelQuery(connection).then(() => ended),
      PATIENCE,
    )
  if (!(await cancelling)) connection.__knex__disposed = 'A statement could not be cancelled.'
}

/** Runs `work` inside a transaction of its own, on one connection. Gives nothing if it cannot begin one. */
export async function inSnapshot<T>(
  base: Knex.QueryBuilder,
  run: Run,
  { begin, end }: NonNullable<Sessions['snapshot']>,
  work: (connection: object) => Promise<T>,
): Promise<T | undefined> {
  const client = base.client as Client
  const stop = stopper(run.signals, timeoutFor(base, run))
  const connection = await acquire(client, stop.stopped).finally(stop.clear)
  const send = (sql: string) =>
    within(client._query(connection, { sql, bindings: [] }), [], timeoutFor(base, run) ?? PATIENCE * 15)
  const giveUp = (error: unknown) => {
    connection.__knex__disposed = error
  }
  try {
    // An app may have sent BEGIN by hand on its only connection. PostgreSQL's driver tells; MySQL refuses with 1568.
    if ((connection.getTransactionStatus?.() ?? 'I') !== 'I') return undefined
    try {
      for (const sql of begin) await send(sql)
    } catch (error) {
      if (Object(error).errno !== 1568) giveUp(error)
      return undefined
    }
    try {
      return await work(connection)
    } finally {
      if (!connection.__knex__disposed) await send(end).catch(giveUp)
    }
  } finally {
    client.releaseConnection(connection)
  }
}
