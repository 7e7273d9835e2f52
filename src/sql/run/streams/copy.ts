// An open statement would keep SQLite's one connection from all other work. So the rows are sorted once into a
// temporary table, which is read by short statements.
import { randomBytes } from 'node:crypto'
import { setImmediate as otherWork } from 'node:timers/promises'
import type { Batches } from '../../../core/source.js'
import type { StoredRow } from '../../../rows/values.js'
import { raw, type Sql, sql } from '../../../sql-text/tag.js'
import type { Connection } from '../../driver.js'
import { borrow, control, execute, type Session } from '../session.js'

/** Drops a table now. Whoever has the connection may roll that back, so it is dropped again when they return it. */
async function drop(table: Sql, connection: Connection): Promise<void> {
  const send = () => control(connection, `drop table if exists ${table.text}`).catch(() => {})
  connection.whenReturned?.(send)
  await send()
}

/** Returns `undefined` on a connection that may not write even temporary tables. */
export async function fromCopy(
  statement: Sql,
  session: Session,
  size: number,
): Promise<Batches<StoredRow> | undefined> {
  const held = await borrow(session)
  // Only this connection can see the table. Reading it disturbs nobody, so the pool may lend the connection out meanwhile.
  const own = { ...session, held }
  const table = raw(`temp.pw${randomBytes(6).toString('hex')}`)
  let position = 0
  async function read(): Promise<StoredRow[]> {
    const batch = sql`select * from ${table} where _rowid_ > ${position} order by _rowid_ limit ${raw(size)}`
    position += size
    return (await execute(batch, own)).rows
  }

  let first: StoredRow[] | undefined
  try {
    await execute(sql`create table ${table} as ${statement}`, own)
    first = await read()
  } catch (error) {
    await drop(table, held)
    if (/^SQLITE_(READONLY|AUTH)/.test(session.driver.readError(error).code)) return undefined
    throw error
  } finally {
    held.release()
  }

  return {
    async next() {
      const ready = first
      first = undefined
      if (ready) return ready
      await otherWork()
      // The pool closes a connection that is idle or old, and the table goes with it.
      return read().catch((error) => (held.isClosed?.() ? undefined : Promise.reject(error)))
    },
    close: () => drop(table, held),
  }
}
