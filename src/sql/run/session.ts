// Runs statements within their time-outs and signals. A connection is held until its statement has ended or has surely
// been cancelled, so that a cancellation cannot reach the statement of whoever gets the connection next.
import type { CallState } from '../../core/source.js'
import type { Result, Sessions } from '../../dialects/sessions.js'
import { raw, type Sql } from '../../sql-text/tag.js'
import { stopper, within } from '../../util/stopping.js'
import type { Connection, Driver, RunOptions } from '../driver.js'

/** Where a call's statements run, and what stops them. */
export interface Session {
  readonly driver: Driver
  readonly call: CallState
  /** The connection to use, if a snapshot or a stream holds one. Its holder releases it. */
  readonly held?: Connection
}

// Cancelling opens a connection, and most statements end sooner by themselves.
const GRACE = 20
// How long a cancellation, or the end of a snapshot, may take before its connection is given up.
const PATIENCE = 2000
// How long the cancellation for a connection that has been closed may still take. The server has not noticed that.
const LAST_CHANCE = 60_000

/** Connections whose open transaction is a snapshot of ours, and so holds none of the app's work. */
const inOurSnapshot = new WeakSet<Connection>()

const noop = () => {}
const succeedsWithin = (work: Promise<unknown>, ms: number) =>
  within(work, [], ms).then(
    () => true,
    () => false,
  )

export const isPinned = ({ driver, held }: Session): boolean => driver.pinned || held !== undefined

/** Milliseconds for each statement: the query's own time-out or the list's, whichever is shorter. */
export const timeoutOf = ({ driver: { timeout: own }, call: { timeout: list } }: Session): number | undefined =>
  own && list ? Math.min(own, list) : (own ?? list)

/** Sends a statement that only manages the connection, such as BEGIN. */
export const control = (connection: Connection, text: string): Promise<Result> =>
  connection.run(raw(text), { quiet: true })

async function acquire(driver: Driver, stopped: Promise<never>): Promise<Connection> {
  const connecting = driver.connect()
  try {
    return await Promise.race([stopped, connecting])
  } catch (error) {
    connecting.then((late) => late.release(), noop)
    throw error
  }
}

/** Takes a connection within the time-out. The caller must release it. */
export async function borrow(session: Session): Promise<Connection> {
  const stop = stopper(session.call.signals, timeoutOf(session))
  return acquire(session.driver, stop.stopped).finally(stop.clear)
}

/** Has the pool close a connection, but only one that is known to hold neither the database nor the app's work. */
function tryToDiscard(session: Session, connection: Connection, reason: string): boolean {
  const isSpare = inOurSnapshot.has(connection) || (!isPinned(session) && connection.inTransaction?.() === false)
  if (!isSpare || session.driver.dialect.sessions.embedded || !connection.discard) return false
  connection.discard(reason)
  return true
}

/** Runs one statement, and cancels it at the time-out or when a signal aborts. */
export async function execute(statement: Sql, session: Session, options?: RunOptions): Promise<Result> {
  const { driver, call, held } = session
  for (const signal of call.signals) if (signal.aborted) throw signal.reason
  const started = performance.now()
  const stop = stopper(call.signals, timeoutOf(session))
  try {
    const connection = held ?? (await acquire(driver, stop.stopped))
    const release = () => held ?? connection.release()
    const running = connection.run(statement, options)
    try {
      const result = await Promise.race([running, stop.stopped])
      release()
      const { sent = { sql: statement.text, bindings: statement.bindings } } = result
      if (!options?.quiet) call.statements?.push({ ...sent, ms: performance.now() - started })
      return result
    } catch (error) {
      const ended = stop.fired ? abandon(session, connection, running.then(noop, noop)).then(release) : release()
      // The owner of a transaction will use its connection next.
      if (isPinned(session)) await ended
      throw error
    }
  } finally {
    stop.clear()
  }
}

/** Deals with a statement that nobody waits for. Resolves when its connection may go back to its pool or owner. */
export async function abandon(session: Session, connection: Connection, ended: Promise<void>): Promise<void> {
  const { embedded, cancelFailsTransaction } = session.driver.dialect.sessions
  if (embedded) return ended
  if (await succeedsWithin(ended, GRACE)) return
  // The app began this transaction by hand on a pooled connection, and might never learn that it had failed.
  if (cancelFailsTransaction && !isPinned(session) && connection.inTransaction?.()) return ended

  const attempt = new AbortController()
  const cancelled = connection.cancel?.(attempt.signal).then(() => ended)
  if (cancelled && (await succeedsWithin(cancelled, PATIENCE))) return attempt.abort()
  // The cancellation stays on its way for as long as it can reach no other statement than this one.
  if (tryToDiscard(session, connection, 'A statement could not be cancelled.')) {
    setTimeout(() => attempt.abort(), LAST_CHANCE).unref()
    return
  }
  const safe = ended.then(() => attempt.abort())
  // An owner's next statement queues behind this one. The pool must not lend out a busy connection.
  if (!isPinned(session)) await safe
}

/** Runs `work` inside a transaction of its own, on one connection. Returns `undefined` if it cannot begin one. */
export async function inSnapshot<T>(session: Session, work: (held: Session) => Promise<T>): Promise<T | undefined> {
  const { snapshot } = session.driver.dialect.sessions
  if (!snapshot || isPinned(session) || session.driver.connections) return undefined
  const stop = stopper(session.call.signals, timeoutOf(session))
  const held = await acquire(session.driver, stop.stopped).catch((error) => {
    stop.clear()
    throw error
  })
  const beginning = begin(held, snapshot)
  let answered = false
  try {
    const begun = await Promise.race([stop.stopped, beginning]).finally(stop.clear)
    answered = true
    return begun ? await work({ ...session, held }) : undefined
  } finally {
    const end = beginning.then((begun) => (begun ? snapshot.end : undefined))
    const released = restore(session, held, end)
    if (answered) await released
  }
}

async function begin(connection: Connection, snapshot: NonNullable<Sessions['snapshot']>): Promise<boolean> {
  // An app may have sent BEGIN by hand on its only connection.
  if (!snapshot.sparesOpenTransaction && connection.inTransaction?.() !== false) return false
  try {
    for (const text of snapshot.begin) await control(connection, text)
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
  session: Session,
  connection: Connection,
  undo: string | Promise<string | undefined>,
): Promise<void> {
  const undoing = Promise.resolve(undo).then<unknown>(
    (text) => text && !connection.isClosed?.() && control(connection, text),
  )
  const isSettled =
    (await succeedsWithin(undoing, PATIENCE)) || tryToDiscard(session, connection, 'A connection could not be reset.')
  if (!isSettled) await undoing.catch(noop)
  inOurSnapshot.delete(connection)
  connection.release()
}
