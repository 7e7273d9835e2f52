// An open statement would keep SQLite's one connection from all other work. So the rows are sorted once into a
// temporary table, which is read by short statements.
import { randomBytes } from 'node:crypto'
import type { EventEmitter } from 'node:events'
import { setImmediate as otherWork } from 'node:timers/promises'
import type { Batches, Run } from '../../../../core/source.js'
import { raw, type Sql, sql } from '../../../../dialects/sql.js'
import type { StoredRow } from '../../../rows.js'
import { connectionOf } from '../../base/builder.js'
import { type Base, onConnection } from '../../base/describe.js'
import { borrow } from '../connection.js'
import { type Client, type Connection, control, isLentOut } from '../drivers.js'
import { execute } from '../execute.js'

/** Drops a table now. Whoever has the connection may roll that back, so it is dropped again when they return it. */
async function drop(table: Sql, client: Client, connection: Connection): Promise<void> {
  const send = () => control(client, connection, `drop table if exists ${table.text}`).catch(() => {})
  const pool = client.pool as unknown as EventEmitter
  function onRelease(released: unknown): void {
    if (released !== connection) return
    pool.removeListener('release', onRelease)
    send()
  }
  if (isLentOut(client, connection)) pool.on('release', onRelease)
  await send()
}

/** Returns `undefined` on a connection that may not write even temporary tables. */
export async function fromCopy(
  statement: Sql,
  base: Base,
  run: Run,
  size: number,
): Promise<Batches<StoredRow> | undefined> {
  const client = base.builder.client as Client
  const given = connectionOf(base.builder)
  const connection: Connection = given ?? (await borrow(base.builder, run))
  // Only this connection can see the table. Reading it disturbs nobody, so the pool may lend the connection out meanwhile.
  const own = onConnection(base, connection)
  const table = raw(`temp.pw${randomBytes(6).toString('hex')}`)
  let position = 0
  async function read(): Promise<StoredRow[]> {
    const batch = sql`select * from ${table} where _rowid_ > ${position} order by _rowid_ limit ${raw(size)}`
    position += size
    return (await execute(batch, own, run)).rows
  }

  let first: StoredRow[] | undefined
  try {
    await execute(sql`create table ${table} as ${statement}`, own, run)
    first = await read()
  } catch (error) {
    await drop(table, client, connection)
    if (/^SQLITE_(READONLY|AUTH)/.test(Object(error).code)) return undefined
    throw error
  } finally {
    if (!given) await client.releaseConnection(connection)
  }

  return {
    async next() {
      const ready = first
      first = undefined
      if (ready) return ready
      await otherWork()
      // The pool closes a connection that is idle or old, and the table goes with it.
      return read().catch((error) => (connection.open === false ? undefined : Promise.reject(error)))
    },
    close: () => drop(table, client, connection),
  }
}
