import { RequestError } from '../core/errors.js'
import type { ListQuery } from '../core/query.js'
import type { Row, Table } from '../core/source.js'
import { fullOrder } from '../cursors/order.js'
import { sift } from '../strategies/fill.js'
import type { Needs } from '../strategies/types.js'
import { stopper } from '../util/stopping.js'
import { BatchReader } from './reader.js'

/** Rows that `keep` has let through. */
export interface RowBatch {
  readonly rows: readonly Row[]
  /** How many rows were read to find them. */
  readonly examined: number
  /** Tells that the batch is still being read, so that a slow reader is not taken for a stalled one. */
  stillReading(): void
}

// The largest limit that leaves room for the rows that are read beyond it.
const UNLIMITED = Number.MAX_SAFE_INTEGER - 2

const tooMany = ({ list, grouping }: ListQuery) =>
  new RequestError(
    'limit_exceeded',
    'filters',
    `More than ${list.limits.exportRows} ${grouping ? 'groups' : 'rows'} match, which is the most that can be exported. Narrow the filters.`,
  )

/**
 * Every matching row, or every group of them, in batches. A reader who pauses for long has the connection given back,
 * and loses no row.
 */
export async function* everyRow(table: Table, query: ListQuery, needs: Needs): AsyncGenerator<RowBatch> {
  const { list, filter, includes, grouping } = query
  const { fields, joinColumns, keep } = needs
  const { exportRows, exportIdle } = list.limits
  const { batch: size } = list.thresholds
  // The limit must tell nothing of the rows that `keep` withholds, so those are counted only as they pass.
  const most = keep ? UNLIMITED : Math.min(exportRows, UNLIMITED)
  // Groups have an order of their own, and no key to seek by.
  const source = grouping ? table.grouped(grouping) : table
  const order = grouping ? [] : fullOrder(query, table)
  const window = { filter, fields, joinColumns, order, offset: 0, limit: most + 1 }
  const withSortValues = !grouping && list.key.length > 0 && table.database?.repeatable
  // Includes are read on a second connection, while the first holds the open statement.
  const reader = new BatchReader(
    source,
    { ...window, withSortValues },
    { size, connections: includes.length > 0 ? 2 : 1 },
  )

  /** All the rows, if they fit one batch and so need no open statement. */
  async function readFew(): Promise<Row[] | undefined> {
    await reader.reserve()
    const total = await source.count(filter, keep ? size + 1 : window.limit)
    if (total > most) throw tooMany(query)
    const rows = total <= size ? await source.read({ ...window, limit: total + 1 }) : undefined
    return rows && rows.length <= total ? rows : undefined
  }

  try {
    const few = await readFew()
    for (let kept = 0, isLast = false; !isLast; ) {
      const found = few ?? (await reader.next())
      isLast = few !== undefined || reader.done
      if (isLast && includes.length === 0) await reader.release()

      const idle = stopper(table.database?.call.signals ?? [], table.database && Math.max(1, exportIdle))
      idle.stopped.catch(() => reader.release())
      try {
        const rows = keep ? await sift(found, keep, list) : found
        kept += rows.length
        if (kept > exportRows) throw tooMany(query)
        yield { rows, examined: found.length, stillReading: idle.restart }
      } finally {
        idle.clear()
      }
    }
  } finally {
    await reader.release()
  }
}
