// MySQL sends a whole result unasked, and is held back only by a socket that nobody reads.
import type { Readable } from 'node:stream'
import type { Batches } from '../../../core/source.js'
import type { StoredRow } from '../../../rows/values.js'
import { raw, type Sql } from '../../../sql-text/tag.js'
import { within } from '../../../util/stopping.js'
import { abandon, borrow, execute, isPinned, restore, type Session, timeoutOf } from '../session.js'

// The server hangs up when a write has been blocked for `net_write_timeout`. Sockets hold megabytes, so a slow reader
// blocks it for minutes without ever pausing. A year is the most that the setting takes.
const WAIT_FOR_READER = 'set @pagewright_timeout = @@net_write_timeout, net_write_timeout = 31536000'
const WAIT_AS_BEFORE = 'set net_write_timeout = @pagewright_timeout, @pagewright_timeout = null'

/** Gathers a driver's rows into batches, and pauses the driver while a full one waits. */
function inBatches(rows: Readable, size: number) {
  let batch: StoredRow[] = []
  let outcome: { error?: unknown } | undefined
  let wake = () => {}
  const ended = new Promise<void>((resolve) => {
    function end(error?: unknown): void {
      outcome ??= { error }
      wake()
      resolve()
    }
    rows.on('error', end).on('end', end)
  })
  function collect(row: StoredRow): void {
    if (batch.push(row) < size) return
    rows.pause()
    wake()
  }
  rows.on('data', collect)

  return {
    async take(): Promise<StoredRow[]> {
      if (!outcome && batch.length < size) {
        await new Promise<void>((resolve) => {
          wake = resolve
        })
      }
      if (outcome?.error) throw outcome.error
      const taken = batch
      batch = []
      rows.resume()
      return taken
    },
    /** Throws away the rows that still come, and resolves when the statement has ended. */
    discard(): Promise<void> {
      rows.removeListener('data', collect).resume()
      return ended
    },
  }
}

/** Returns `undefined` if the connection is in a transaction, whose other statements would have to wait. */
export async function fromWire(
  statement: Sql,
  session: Session,
  size: number,
): Promise<Batches<StoredRow> | undefined> {
  if (isPinned(session)) return undefined
  const held = await borrow(session)
  if (!held.stream) return void held.release()
  const giveBack = () => restore(session, held, WAIT_AS_BEFORE)
  const isSpare = await execute(raw(WAIT_FOR_READER), { ...session, held }, { quiet: true }).then(
    () => held.inTransaction?.() === false,
    () => false,
  )
  if (!isSpare) return giveBack().then(() => undefined)

  try {
    const { signals, statements } = session.call
    statements?.push({ sql: statement.text, bindings: statement.bindings, ms: 0 })
    const { take, discard } = inBatches(held.stream(statement, size), size)
    return {
      next: () => within(take(), signals, timeoutOf(session)),
      close: () => abandon(session, held, discard()).then(giveBack),
    }
  } catch (error) {
    await giveBack()
    throw error
  }
}
