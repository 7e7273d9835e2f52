import { groupOf } from './group-row.js'
import type { SourceOptions } from './post-source.js'
import { createRangeReader } from './range-reader.js'

/** What the grid gives `getRows`, as far as the source looks at it. The rest is sent on as it is. */
interface MuiRowsParams {
  start: number | string
  end: number
  paginationModel?: { page: number; pageSize: number }
  groupFields?: readonly string[]
  groupKeys?: readonly unknown[]
}

type Cells = Record<string, unknown>

interface MuiRows<Row> {
  rows: Row[]
  /** Absent for the children of a group, as the grid would show their number in its pager. */
  rowCount: number
  pageInfo: { hasNextPage: boolean }
  aggregateRow?: Cells
}

interface Reply<Row> extends MuiRows<Row> {
  dates?: { key: boolean; values: string[] }
}

/** `key` is set where the grid needs a `Date` in place of the last of the group's keys. */
const muiGroupOf = groupOf<{ values: Cells; key?: unknown }>

/** A value for the `dataSource` prop of an MUI X Data Grid. */
export interface MuiDataSource<Row = Record<string, unknown>> {
  getRows(params: MuiRowsParams): Promise<MuiRows<Row>>
  /** A group's key. The grid's types call it text, but it has its column's type. */
  getGroupKey(row: object): string
  /** A group's number of rows, or 0 for an ordinary row. */
  getChildrenCount(row: object): number
  /** An aggregate of a group or of the footer. The grid's types call it text, but it may be a number or a `Date`. */
  getAggregatedValue(row: object, field: string): string
}

/**
 * A `Date`, as a date column needs, which stays the server's own text when the grid compares it or sends it back.
 * A plain one would lose microseconds, and move a day to UTC.
 */
function asDate(text: unknown): unknown {
  if (typeof text !== 'string' || text === '') return text
  const exact = { value: () => text }
  return Object.defineProperties(new Date(text.includes('T') ? text : `${text}T00:00`), {
    toJSON: exact,
    toString: exact,
  })
}

function reviveDates({ rows, aggregateRow, dates }: Reply<unknown>): void {
  if (!dates) return
  const groups = rows.flatMap((row) => muiGroupOf(row) ?? [])
  if (dates.key) for (const group of groups) group.key = asDate(group.keys.at(-1))
  for (const values of [aggregateRow, ...groups.map((group) => group.values)])
    if (values) for (const field of dates.values) values[field] = asDate(values[field])
}

/**
 * Feeds an MUI X Data Grid from a list with the `muiDataGrid()` protocol. Make it once, not in each render.
 * @param options.lazyLoading Repeats the grid's prop of that name, which its requests leave out. It matters only to groups.
 * @example <DataGrid columns={columns} dataSource={dataSource} />, with `const dataSource = muiDataSource('/tracks')`
 */
export function muiDataSource<Row = Record<string, unknown>>(
  url: string,
  options: SourceOptions & { lazyLoading?: boolean } = {},
): MuiDataSource<Row> {
  const reader = createRangeReader<Reply<Row>>(url, options)
  let latestView: string | undefined

  function readRange({ start, end, paginationModel, ...state }: MuiRowsParams): Promise<Reply<Row>> {
    const depth = state.groupKeys?.length ?? 0
    // A grid that loads while it scrolls wants several ranges of one view at once, and any grid several groups.
    const view = depth > 0 ? latestView : JSON.stringify([state, paginationModel])
    if (view !== latestView) reader.abort()
    latestView = view

    const size = end - Number(start) + 1
    const paramsAt = (offset: number) => ({ paginationModel, start: offset, end: offset + size - 1 })
    if (!Number.isInteger(size)) throw new TypeError(`muiDataSource reads rows by number, not from "${start}".`)
    const byNumber = depth < (state.groupFields?.length ?? 0)
    return reader.read({ state, offset: Number(start), size, paramsAt, byNumber })
  }

  /** The grid wants every child of a group, though it names the range of its top level. */
  const readChildren = ({ start, end, paginationModel, ...state }: MuiRowsParams) =>
    reader.readAll(state, ({ pageInfo }) => pageInfo.hasNextPage)

  return {
    async getRows(params) {
      const isWholeGroup = Boolean(params.groupKeys?.length) && !options.lazyLoading
      const reply = await (isWholeGroup ? readChildren(params) : readRange(params))
      reviveDates(reply)
      const { rows, rowCount, pageInfo, aggregateRow } = reply
      return {
        rows,
        ...(!isWholeGroup && { rowCount }),
        pageInfo,
        ...(aggregateRow && { aggregateRow }),
      } as MuiRows<Row>
    },
    getGroupKey(row) {
      const group = muiGroupOf(row)
      return (group?.key ?? group?.keys.at(-1)) as string
    },
    getChildrenCount: (row) => groupOf(row)?.count ?? 0,
    getAggregatedValue: (row, field) => (muiGroupOf(row)?.values ?? (row as Cells | undefined))?.[field] as string,
  }
}
