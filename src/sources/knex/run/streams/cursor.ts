import { randomBytes } from 'node:crypto'
import type { Batches, Run } from '../../../../core/source.js'
import { raw, type Sql, sql } from '../../../../dialects/sql.js'
import type { StoredRow } from '../../../rows.js'
import { connectionOf } from '../../base/builder.js'
import { type Base, onConnection } from '../../base/describe.js'
import { inSnapshot } from '../connection.js'
import { type Client, isInTransaction } from '../drivers.js'
import { execute } from '../execute.js'

async function declare(statement: Sql, base: Base, run: Run, size: number): Promise<Batches<StoredRow>> {
  const name = raw(`pw${randomBytes(6).toString('hex')}`)
  await execute(sql`declare ${name} no scroll cursor for ${statement}`, base, run)
  return {
    async next() {
      const { response } = await execute(sql`fetch ${raw(size)} from ${name}`, base, run)
      return (response as { rows: StoredRow[] }).rows
    },
    // If this fails, the transaction has ended or failed, and the cursor goes with it.
    close: () =>
      execute(sql`close ${name}`, base, { ...run, signals: [] }).then(
        () => {},
        () => {},
      ),
  }
}

/** PostgreSQL's cursors live in a transaction: the app's if the base is in one, else a snapshot of ours. */
export function fromCursor(
  statement: Sql,
  base: Base,
  run: Run,
  size: number,
): Promise<Batches<StoredRow> | undefined> {
  const given = connectionOf(base.builder)
  if ((base.builder.client as Client).transacting || (given && isInTransaction(given)))
    return declare(statement, base, run, size)
  const { snapshot } = base.dialect.sessions
  if (given || !snapshot) return Promise.resolve(undefined)

  return new Promise((opened, failed) => {
    const ended = inSnapshot(base.builder, run, snapshot, async (connection) => {
      const { next } = await declare(statement, onConnection(base, connection), run, size)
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
