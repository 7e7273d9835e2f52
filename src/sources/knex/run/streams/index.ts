import type { Batches, Run } from '../../../../core/source.js'
import type { Sql } from '../../../../dialects/sql.js'
import type { StoredRow } from '../../../rows.js'
import type { Base } from '../../base/describe.js'
import { isPinned } from '../connection.js'
import { fromCopy } from './copy.js'
import { fromCursor } from './cursor.js'
import { takeSeat } from './seats.js'
import { fromWire } from './wire.js'

/** Runs a statement and gives its rows in batches; nothing if its connection is needed for other work meanwhile. */
export async function openStream(
  statement: Sql,
  base: Base,
  run: Run,
  size: number,
): Promise<Batches<StoredRow> | undefined> {
  const { streams } = base.dialect.sessions
  if (streams === 'copy') return fromCopy(statement, base, run, size)
  if (!streams) return undefined
  // Between two fetches, a cursor leaves its connection free for the transaction's other work.
  if (isPinned(base.builder)) return streams === 'cursor' ? fromCursor(statement, base, run, size) : undefined

  const leave = await takeSeat(base.builder, run)
  if (!leave) return undefined
  let batches: Batches<StoredRow> | undefined
  try {
    batches = await (streams === 'cursor' ? fromCursor : fromWire)(statement, base, run, size)
  } finally {
    if (!batches) leave()
  }
  const opened = batches
  return opened && { next: () => opened.next(), close: () => opened.close().finally(leave) }
}
