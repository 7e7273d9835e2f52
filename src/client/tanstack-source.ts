import type { SourceOptions } from './post-source.js'
import { createRangeReader } from './range-reader.js'

/** The parts of a table's state that decide its rows. */
interface TanstackState {
  pagination?: { pageIndex: number; pageSize: number }
  sorting?: readonly { id: string; desc: boolean }[]
  columnFilters?: readonly { id: string; value: unknown }[]
  globalFilter?: unknown
  grouping?: readonly string[]
}

interface TanstackRows<Row> {
  rows: Row[]
  rowCount: number | null
  pageCount: number
}

/** Loads the rows of a TanStack Table. */
export interface TanstackSource<Row = Record<string, unknown>> {
  /** The rows for a state, or all of them if it has no `pagination`. A call still under way rejects with an `AbortError`. */
  getRows(state: TanstackState): Promise<TanstackRows<Row>>
}

const EVERY_ROW = { pageIndex: 0, pageSize: Number.POSITIVE_INFINITY }

/**
 * Feeds one TanStack Table from a list with the `tanstackTable()` protocol.
 * @example const { rows, pageCount } = await tanstackSource('/tracks').getRows(table.state)
 */
export function tanstackSource<Row = Record<string, unknown>>(
  url: string,
  options: SourceOptions = {},
): TanstackSource<Row> {
  const reader = createRangeReader<TanstackRows<Row>>(url, options)

  return {
    async getRows({ pagination: { pageIndex, pageSize } = EVERY_ROW, sorting, columnFilters, globalFilter, grouping }) {
      reader.abort()
      const isPaged = Number.isFinite(pageSize) && pageSize > 0
      const { rows, rowCount, pageCount } = await reader.read({
        state: { sorting, columnFilters, globalFilter, grouping },
        offset: isPaged ? pageIndex * pageSize : 0,
        size: isPaged ? pageSize : 0,
        paramsAt: (offset) => ({ pagination: { pageIndex: isPaged ? offset / pageSize : 0, pageSize } }),
      })
      return { rows, rowCount, pageCount }
    },
  }
}
