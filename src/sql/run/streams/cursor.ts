import { randomBytes } from 'node:crypto'
import type { Batches } from '../../../core/source.js'
import type { StoredRow } from '../../../rows/values.js'
import { raw, type Sql, sql } from '../../../sql-text/tag.js'
import { borrow, execute, inSnapshot, type Session } from '../session.js'

async function declare(statement: Sql, session: Session, size: number): Promise<Batches<StoredRow>> {
  const name = raw(`pw${randomBytes(6).toString('hex')}`)
  await execute(sql`declare ${name} no scroll cursor for ${statement}`, session)
  return {
    next: async () => (await execute(sql`fetch ${raw(size)} from ${name}`, session)).rows,
    async close() {
      // If this fails, the transaction has ended or failed, and the cursor goes with it.
      await execute(sql`close ${name}`, { ...session, call: { ...session.call, signals: [] } }).catch(() => {})
    },
  }
}

/** PostgreSQL's cursors live in a transaction: the app's if the base is in one, else a snapshot of ours. */
export async function fromCursor(
  statement: Sql,
  session: Session,
  size: number,
): Promise<Batches<StoredRow> | undefined> {
  if (session.driver.pinned) {
    const connection = await borrow(session)
    connection.release()
    return connection.inTransaction?.() ? declare(statement, session, size) : undefined
  }

  return new Promise((opened, failed) => {
    const ended = inSnapshot(session, async (held) => {
      const { next } = await declare(statement, held, size)
      await new Promise<void>((finish) =>
        opened({
          next,
          close() {
            finish()
            return ended
          },
        }),
      )
    }).then(() => opened(undefined), failed)
  })
}
