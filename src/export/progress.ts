import { QueryError } from '../core/errors.js'
import type { Position } from '../core/position.js'
import type { Row, Window } from '../core/source.js'
import { checkProgress, positionOfRow } from '../strategies/fill.js'

// MySQL and MariaDB sort by only the start of a longer text, but compare all of it, so a seek from one can skip rows.
const LONGEST_SORT_VALUE = 250

/** The row's position in the order, if a seek from there is sure to find just the rows that follow it. */
function surePosition(row: Row): Position | undefined {
  try {
    const position = positionOfRow(row)
    const isSure = position.sortValues.every(({ value, stored = value }) => String(stored).length <= LONGEST_SORT_VALUE)
    return isSure && position.sortValues.length > 0 ? position : undefined
  } catch {
    // A position cannot hold bytes.
    return undefined
  }
}

const textOf = ({ values }: Row) =>
  JSON.stringify(values, (_, value) => (typeof value === 'bigint' ? String(value) : value))

/**
 * How far an export has read, so that a new statement can go on from there. That statement seeks past the last row.
 * Where it cannot, it skips by offset to the last row itself, and finding that row there proves that none was lost.
 */
export class Progress {
  private count = 0
  private after?: Position
  private lastRow?: string
  private readonly start: Window

  constructor(start: Window) {
    this.start = start
  }

  /** Notes a batch that has been read. */
  pass(rows: readonly Row[]): void {
    const row = rows.at(-1)
    if (!row) return
    this.count += rows.length
    this.after = surePosition(row)
    this.lastRow = this.after ? undefined : textOf(row)
  }

  /** The window of the next `limit` rows. */
  window(limit = this.start.limit): Window {
    if (this.lastRow === undefined) return { ...this.start, after: this.after, limit }
    return { ...this.start, offset: this.count - 1, limit: limit + 1 }
  }

  /** The new rows in the first batch of such a window. Throws unless they follow the last row. */
  following(rows: Row[]): Row[] {
    checkProgress(rows, this.window())
    if (this.lastRow === undefined) return rows
    if (rows[0] && textOf(rows[0]) === this.lastRow) return rows.slice(1)
    throw new QueryError('query_failed', new Error('The rows moved while an export was reading them.'))
  }
}
