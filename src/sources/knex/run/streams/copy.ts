// An open statement would keep SQLite's one connection from all other work. So the rows are sorted once into a
// temporary table, which is read by short statements.
import { randomBytes } from 'node:crypto'
import { setImmediate as otherWork } from 'node:timers/promises'
import type { Batches, Run } from '../../../../core/source.js'
import { raw, type Sql, sql } from '../../../../dialects/sql.js'
import type { StoredRow } from '../../../rows.js'
import { connectionOf } from '../../base/builder.js'
import { type Base, onConnection } from '../../base/describe.js'
import { borrow } from '../connection.js'
import { execute } from '../execute.js'

/** Gives nothing on a connection that may not write even temporary tables. */
export async function fromCopy(
  statement: Sql,
  base: Base,
  run: Run,
  size: number,
): Promise<Batches<StoredRow> | undefined> {
  const given = connectionOf(base.builder)
  const connection = given ?? (await borrow(base.builder, run))
  // Only this connection can see the table. Reading it disturbs nobody, so the pool may lend the connection out meanwhile.
  const own = onConnection(base, connection)
  const table = raw(`temp.pw${randomBytes(6).toString('hex')}`)
  const drop = () =>
    execute(sql`drop table if exists ${table}`, own, { ...run, signals: [] }).then(
      () => {},
      () => {},
    )
  try {
    await execute(sql`create table ${table} as ${statement}`, own, run)
  } catch (error) {
    await drop()
    if (/^SQLITE_(READONLY|AUTH)/.test(Object(error).code)) return undefined
    throw error
  } finally {
    if (!given) await base.builder.client.releaseConnection(connection)
  }

  let read = 0
  return {
    async next() {
      await otherWork()
      const { rows } = await execute(
        sql`select * from ${table} where _rowid_ > ${read} order by _rowid_ limit ${raw(size)}`,
        own,
        run,
      )
      read += rows.length
      return rows
    },
    close: drop,
  }
}
