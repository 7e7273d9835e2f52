// MySQL sends a whole result unasked, and is held back only by a socket that nobody reads.
import type { EventEmitter } from 'node:events'
import type { Readable } from 'node:stream'
import type { Batches, Run } from '../../../../core/source.js'
import type { Sql } from '../../../../dialects/sql.js'
import type { StoredRow } from '../../../rows.js'
import { type Base, onConnection } from '../../base/describe.js'
import { borrow, guarded } from '../connection.js'
import { type Client, type Connection, control, isInTransaction } from '../drivers.js'
import { flatOptions } from '../execute.js'

/** A connection of `mysql`, `mysql2` or `mariadb`. */
interface Streaming extends Connection, EventEmitter {
  query(options: object, values: unknown): { stream(options: object): Readable }
  queryStream?(options: object, values: unknown): Readable
  destroy(): void
}

export async function fromWire(
  statement: Sql,
  base: Base,
  run: Run,
  size: number,
): Promise<Batches<StoredRow> | undefined> {
  const client = base.builder.client as Client
  const connection = (await borrow(base.builder, run)) as Streaming
  const { builder } = onConnection(base, connection)
  // The only way to stop reading midway is to close the connection, so it must hold none of the app's work.
  const isSpare = await guarded(builder, run, () => control(client, connection, 'do 0')).then(
    () => isInTransaction(connection) === false,
    () => false,
  )
  if (!isSpare) {
    await client.releaseConnection(connection)
    return undefined
  }

  const [options, bindings] = [{ ...flatOptions(base), sql: statement.text }, client.prepBindings(statement.bindings)]
  client.emit('query', { method: 'select', sql: statement.text, bindings })
  run.statements?.push({ sql: statement.text, bindings, ms: 0 })
  const rows =
    connection.queryStream?.(options, bindings) ?? connection.query(options, bindings).stream({ highWaterMark: size })

  let batch: StoredRow[] = []
  let ended = false
  let failure: { error: unknown } | undefined
  let wake = () => {}
  function fail(error: unknown): void {
    failure ??= { error }
    wake()
  }
  const lost = () => fail(new Error('The server closed the connection.'))
  connection.on('error', fail).on('end', lost)
  rows.on('error', fail).on('data', (row) => {
    if (batch.push(row) < size) return
    rows.pause()
    wake()
  })
  rows.on('end', () => {
    ended = true
    wake()
  })

  async function take(): Promise<StoredRow[]> {
    if (!failure && !ended && batch.length < size) {
      await new Promise<void>((resolve) => {
        wake = resolve
      })
    }
    if (failure) throw failure.error
    const taken = batch
    batch = []
    rows.resume()
    return taken
  }

  return {
    next: () => guarded(builder, run, take),
    async close() {
      connection.removeListener('error', fail).removeListener('end', lost)
      if (!ended || failure) {
        connection.__knex__disposed ??= 'An export ended before its last row.'
        connection.destroy()
        connection.stream?.destroy()
      }
      await client.releaseConnection(connection)
    },
  }
}
