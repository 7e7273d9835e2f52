// MySQL sends a whole result unasked, and is held back only by a socket that nobody reads.
import type { EventEmitter } from 'node:events'
import type { Readable } from 'node:stream'
import type { Batches, Run } from '../../../../core/source.js'
import { within } from '../../../../core/stopping.js'
import type { Sql } from '../../../../dialects/sql.js'
import type { StoredRow } from '../../../rows.js'
import { type Base, onConnection } from '../../base/describe.js'
import { abandon, borrow, guarded, isPinned, restore, timeoutFor } from '../connection.js'
import { type Client, type Connection, control, isInTransaction, noteFailure } from '../drivers.js'
import { flatOptions } from '../execute.js'

/** A connection of `mysql`, `mysql2` or `mariadb`. */
interface Streaming extends Connection, EventEmitter {
  query(options: object, values: unknown): { stream(options: object): Readable }
  queryStream?(options: object, values: unknown): Readable
}

// The server hangs up when a write has been blocked for `net_write_timeout`. Sockets hold megabytes, so a slow reader
// blocks it for minutes without ever pausing. A year is the most that the setting takes.
const WAIT_FOR_READER = 'set @pagewright_timeout = @@net_write_timeout, net_write_timeout = 31536000'
const WAIT_AS_BEFORE = 'set net_write_timeout = @pagewright_timeout, @pagewright_timeout = null'

/** Gathers a driver's rows into batches, and pauses the driver while a full one waits. */
function inBatches(rows: Readable, connection: Streaming, size: number) {
  let batch: StoredRow[] = []
  let outcome: { error?: unknown } | undefined
  let wake = () => {}
  const ended = new Promise<void>((resolve) => {
    const fail = (error: unknown = new Error('The server closed the connection.')) => end(error)
    function end(error?: unknown): void {
      outcome ??= { error: error && noteFailure(connection, error) }
      connection.removeListener('error', fail).removeListener('end', fail)
      wake()
      resolve()
    }
    connection.on('error', fail).on('end', fail)
    rows.on('error', fail).on('end', end)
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
  base: Base,
  run: Run,
  size: number,
): Promise<Batches<StoredRow> | undefined> {
  if (isPinned(base.builder)) return undefined
  const client = base.builder.client as Client
  const connection = (await borrow(base.builder, run)) as Streaming
  const giveBack = () => restore(base.builder, connection, WAIT_AS_BEFORE)
  const isSpare = await guarded(onConnection(base, connection).builder, run, () =>
    control(client, connection, WAIT_FOR_READER),
  ).then(
    () => isInTransaction(connection) === false,
    () => false,
  )
  if (!isSpare) return giveBack().then(() => undefined)

  try {
    const options = { ...flatOptions(base), sql: statement.text }
    const bindings = client.prepBindings(statement.bindings)
    client.emit('query', { method: 'select', sql: statement.text, bindings })
    run.statements?.push({ sql: statement.text, bindings, ms: 0 })
    const rows =
      connection.queryStream?.(options, bindings) ?? connection.query(options, bindings).stream({ highWaterMark: size })
    const { take, discard } = inBatches(rows, connection, size)
    return {
      next: () => within(take(), run.signals, timeoutFor(base.builder, run)),
      close: () => abandon(base.builder, connection, discard()).then(giveBack),
    }
  } catch (error) {
    await giveBack()
    throw error
  }
}
