// Takes a Knex client's connections and gives them back. Holding the connection here, rather than leaving that to
// Knex, means that a cancellation cannot reach the statement of whoever gets it next.
import type { Knex } from 'knex'
import type { Run } from '../../../core/source.js'
import { stopper, within } from '../../../core/stopping.js'
import type { Sessions } from '../../../dialects/dialect.js'
import { dialectFor } from '../../../dialects/index.js'
import { connectionOf, timeoutOf } from '../base/builder.js'
import { requestCancel } from './cancel.js'
import { type Client, type Connection, control, isInTransaction, noteFailure, watchTransactions } from './drivers.js'

// Cancelling opens a connection, and most statements end sooner by themselves.
const GRACE = 20
// How long a cancellation, or the end of a snapshot, may take before its connection is given up.
const PATIENCE = 2000
// How long the cancellation for a connection that has been closed may still take. The server has not noticed that.
const LAST_CHANCE = 60_000

/** Connections whose open transaction is a snapshot of ours, and so holds none of the app's work. */
const inOurSnapshot = new WeakSet<Connection>()

const noop = () => {}
const sessionsOf = (client: Client): Sessions => dialectFor(client.driverName).sessions
const succeedsWithin = (work: Promise<unknown>, ms: number) =>
  within(work, [], ms).then(
    () => true,
    () => false,
  )

export const isPinned = (base: Knex.QueryBuilder): boolean =>
  Boolean((base.client as Client).transacting || connectionOf(base))

export function timeoutFor(base: Knex.QueryBuilder, run: Run): number | undefined {
  const [own, list] = [timeoutOf(base), run.timeout]
  return own && list ? Math.min(own, list) : (own ?? list)
}

async function acquire(client: Client, stopped: Promise<never>): Promise<Connection> {
  const acquiring = client.acquireConnection().then(async (connection: Connection) => {
    // If the connection is broken, the statement that follows will say so.
    await watchTransactions(client, connection)?.catch(noop)
    return connection
  })
  try {
    return await Promise.race([stopped, acquiring])
  } catch (error) {
    acquiring.then((late: Connection) => client.releaseConnection(late), noop)
    throw error
  }
}

/** Takes a connection from the pool, within the time-out. The caller must release it. */
export async function borrow(base: Knex.QueryBuilder, run: Run): Promise<Connection> {
  const stop = stopper(run.signals, timeoutFor(base, run))
  return acquire(base.client as Client, stop.stopped).finally(stop.clear)
}

/** Has the pool close a connection, but only one that is known to hold neither the database nor the app's work. */
function tryToDispose(base: Knex.QueryBuilder, connection: Connection, reason: string): boolean {
  const isSpare = inOurSnapshot.has(connection) || (!isPinned(base) && isInTransaction(connection) === false)
  if (!isSpare || sessionsOf(base.client as Client).embedded) return false
  connection.__knex__disposed = reason
  return true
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
      throw noteFailure(connection, error)
    })
    try {
      const result = await Promise.race([running, stop.stopped])
      release()
      return result
    } catch (error) {
      const ended = stop.fired ? abandon(base, connection, running.then(noop, noop)).then(release) : release()
      // The owner of a transaction will use its connection next.
      if (isPinned(base)) await ended
      throw error
    }
  } finally {
    stop.clear()
  }
}

/** Deals with a statement that nobody waits for. Resolves when its connection may go back to its pool or owner. */
export async function abandon(base: Knex.QueryBuilder, connection: Connection, ended: Promise<void>): Promise<void> {
  const client = base.client as Client
  const { embedded, cancelFailsTransaction } = sessionsOf(client)
  if (embedded) return ended
  if (await succeedsWithin(ended, GRACE)) return
  // The app began this transaction by hand on a pooled connection, and might never learn that it had failed.
  if (cancelFailsTransaction && !isPinned(base) && isInTransaction(connection)) return ended

  const attempt = new AbortController()
  const cancelled = cancel(client, connection, attempt.signal).then(() => ended)
  if (await succeedsWithin(cancelled, PATIENCE)) return attempt.abort()
  // The cancellation stays on its way for as long as it can reach no other statement than this one.
  if (tryToDispose(base, connection, 'A statement could not be cancelled.')) {
    setTimeout(() => attempt.abort(), LAST_CHANCE).unref()
    return
  }
  const safe = ended.then(() => attempt.abort())
  // An owner's next statement queues behind this one. The pool must not lend out a busy connection.
  if (!isPinned(base)) await safe
}

async function cancel(client: Client, connection: Connection, signal: AbortSignal): Promise<void> {
  await (requestCancel(client, connection, signal) ?? Promise.reject(new Error('There is no sure way to the server.')))
}

/** Runs `work` inside a transaction of its own, on one connection. Gives nothing if it cannot begin one. */
export async function inSnapshot<T>(
  base: Knex.QueryBuilder,
  run: Run,
  snapshot: NonNullable<Sessions['snapshot']>,
  work: (connection: object) => Promise<T>,
): Promise<T | undefined> {
  const client = base.client as Client
  const stop = stopper(run.signals, timeoutFor(base, run))
  const connection = await acquire(client, stop.stopped).catch((error) => {
    stop.clear()
    throw error
  })
  const beginning = begin(client, connection, snapshot)
  let answered = false
  try {
    const begun = await Promise.race([stop.stopped, beginning]).finally(stop.clear)
    answered = true
    return begun ? await work(connection) : undefined
  } finally {
    const released = restore(
      base,
      connection,
      beginning.then((begun) => (begun ? snapshot.end : undefined)),
    )
    if (answered) await released
  }
}

async function begin(client: Client, connection: Connection, snapshot: NonNullable<Sessions['snapshot']>) {
  // An app may have sent BEGIN by hand on its only connection.
  if (!snapshot.sparesOpenTransaction && isInTransaction(connection) !== false) return false
  try {
    for (const sql of snapshot.begin) await control(client, connection, sql)
  } catch {
    return false
  }
  inOurSnapshot.add(connection)
  return true
}

/**
 * Gives a connection back to its pool after `undo`, the statement that leaves it as it was found. A connection that
 * does not answer is closed.
 */
export async function restore(
  base: Knex.QueryBuilder,
  connection: Connection,
  undo: string | Promise<string | undefined>,
): Promise<void> {
  const client = base.client as Client
  const undoing = Promise.resolve(undo).then<unknown>(
    (sql) => sql && !connection.__knex__disposed && control(client, connection, sql),
  )
  const isSettled =
    (await succeedsWithin(undoing, PATIENCE)) || tryToDispose(base, connection, 'A connection could not be reset.')
  if (!isSettled) await undoing.catch(noop)
  inOurSnapshot.delete(connection)
  client.releaseConnection(connection)
}
