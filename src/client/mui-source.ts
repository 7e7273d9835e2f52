import type { SourceOptions } from './post-source.js'
import { createRangeReader } from './range-reader.js'

/** What the grid gives `getRows`, as far as the source looks at it. The rest is sent on as it is. */
interface MuiRowsParams {
  start: number | string
  end: number
  paginationModel?: { page: number; pageSize: number }
}

interface MuiRows<Row> {
  rows: Row[]
  rowCount: number
  pageInfo: { hasNextPage: boolean }
}

/** A value for the `dataSource` prop of an MUI X Data Grid. */
export interface MuiDataSource<Row = Record<string, unknown>> {
  getRows(params: MuiRowsParams): Promise<MuiRows<Row>>
}

/**
 * Feeds an MUI X Data Grid from a list with the `muiDataGrid()` protocol. Make it once, not in each render.
 * @example <DataGrid columns={columns} dataSource={dataSource} />, with `const dataSource = muiDataSource('/tracks')`
 */
export function muiDataSource<Row = Record<string, unknown>>(
  url: string,
  options: SourceOptions = {},
): MuiDataSource<Row> {
  const reader = createRangeReader<MuiRows<Row>>(url, options)
  let latestView: string | undefined

  return {
    async getRows({ start, end, paginationModel, ...state }) {
      // A grid that loads while it scrolls wants several ranges of one view at once.
      const view = JSON.stringify([state, paginationModel])
      if (view !== latestView) reader.abort()
      latestView = view

      const size = end - Number(start) + 1
      const paramsAt = (offset: number) => ({ paginationModel, start: offset, end: offset + size - 1 })
      if (!Number.isInteger(size)) throw new TypeError(`muiDataSource reads rows by number, not from "${start}".`)
      const { rows, rowCount, pageInfo } = await reader.read({ state, offset: Number(start), size, paramsAt })
      return { rows, rowCount, pageInfo }
    },
  }
}
