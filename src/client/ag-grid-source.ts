import { type GroupKey, groupOf } from './group-row.js'
import { createPoster, type SourceOptions } from './post-source.js'

interface BlockRequest {
  startRow?: number | undefined
  endRow?: number | undefined
  sortModel?: unknown
  filterModel?: unknown
  rowGroupCols?: readonly { id: string }[]
  groupKeys?: readonly GroupKey[]
  needsGrandTotal?: boolean
}

// The grid's own types say what a row is, so any kind of row must fit here.
type Rows = never[]

interface Block {
  rowData: Rows
  rowCount?: number
  nextCursor?: string | null
  grandTotalData?: never
}

interface InfiniteParams extends BlockRequest {
  successCallback(rows: Rows, lastRow?: number): void
  failCallback(): void
}

interface ServerSideParams {
  request: BlockRequest
  parentNode?: { data?: unknown }
  needsGrandTotal?: boolean
  success(result: Omit<Block, 'nextCursor'>): void
  fail(): void
}

/** Fits AG Grid's `datasource` and `serverSideDatasource` options. */
export interface AgGridSource {
  getRows(params: InfiniteParams | ServerSideParams): void
  destroy(): void
  /** For the grid's option of this name: a group's number of rows. */
  getChildCount(data: unknown): number
  /** For the grid's option of this name: a group's keys as JSON, or a row's `id`, or else the whole row as JSON. */
  getRowId(params: { data: unknown }): string
}

/** The sort that bears on a level's cursors. The grid keeps a group's rows when only the groups' order changes. */
function sortOf({ sortModel, rowGroupCols = [], groupKeys = [] }: BlockRequest): unknown {
  if (groupKeys.length < rowGroupCols.length || !Array.isArray(sortModel)) return sortModel
  const isOfGroups = (colId: string) => /^ag-Grid-AutoColumn/.test(colId) || rowGroupCols.some(({ id }) => id === colId)
  return sortModel.filter(({ colId }) => !isOfGroups(colId))
}

/** Loads the blocks of one level: the top of the grid, or what one group holds. */
function createLevel(url: string, options?: SourceOptions) {
  const poster = createPoster(url, options)
  let view = ''
  let byCursor: boolean | undefined
  /** Each block's next cursor and row count under the current sort and filters, keyed by its `endRow`. */
  let endings = new Map<number | undefined, Promise<Omit<Block, 'rowData'> | undefined>>()

  async function fetchBlock(request: BlockRequest): Promise<Block> {
    const { startRow = 0, endRow = Number.POSITIVE_INFINITY } = request
    const ours = endings
    const before = byCursor === false ? undefined : await ours.get(startRow)
    if (ours !== endings) throw new DOMException('The sort or the filters have changed.', 'AbortError')
    if (before?.nextCursor === null) return { ...before, rowData: [] }

    let block: Block = { rowData: [], nextCursor: before?.nextCursor }
    // A list with `keep` may give fewer rows than were asked for, and the grid would leave the rest empty.
    do {
      const rest = { ...request, startRow: startRow + block.rowData.length, after: block.nextCursor }
      const reply = (await poster.post(rest)) as Block
      block = { ...reply, rowData: [...block.rowData, ...reply.rowData] }
    } while (block.nextCursor && startRow + block.rowData.length < endRow)
    byCursor = block.nextCursor !== undefined
    return block
  }

  function dropRequests(): void {
    poster.abort()
    endings = new Map()
  }

  function load(request: BlockRequest): Promise<Block> {
    const asked = JSON.stringify([sortOf(request), request.filterModel])
    if (asked !== view) dropRequests()
    view = asked
    const block = fetchBlock(request)
    endings.set(
      request.endRow,
      block.then(
        ({ rowCount, nextCursor }) => ({ rowCount, nextCursor }),
        () => undefined,
      ),
    )
    return block
  }

  return { load, dropRequests }
}

/**
 * The data source for a list with the `agGrid()` protocol. The grid shows no message of its own, so give `onError`.
 * @example createGrid(element, { columnDefs, rowModelType: 'infinite', datasource: agGridSource('/tracks') })
 */
export function agGridSource(url: string, options?: SourceOptions): AgGridSource {
  const levels = new Map<string, ReturnType<typeof createLevel>>()

  function load(request: BlockRequest): Promise<Block> {
    const path = JSON.stringify([request.rowGroupCols?.map(({ id }) => id), request.groupKeys])
    const level = levels.get(path) ?? createLevel(url, options)
    levels.set(path, level)
    return level.load(request)
  }

  return {
    // A dropped request fails too, as the grid counts it against its limit of requests until it ends.
    getRows(params) {
      if ('request' in params) {
        const { request, parentNode, needsGrandTotal } = params
        // The grid's own keys have been through the column's `valueGetter`, which may lose blanks and microseconds.
        const groupKeys = groupOf(parentNode?.data)?.keys ?? request.groupKeys
        load({ ...request, groupKeys, ...(needsGrandTotal && { needsGrandTotal }) }).then(
          ({ rowData, rowCount, grandTotalData }) =>
            params.success({ rowData, rowCount, ...(grandTotalData ? { grandTotalData } : {}) }),
          () => params.fail(),
        )
      } else {
        const { startRow, endRow, sortModel, filterModel } = params
        load({ startRow, endRow, sortModel, filterModel }).then(
          ({ rowData, rowCount }) => params.successCallback(rowData, rowCount),
          () => params.failCallback(),
        )
      }
    },
    destroy() {
      for (const level of levels.values()) level.dropRequests()
      levels.clear()
    },
    getChildCount: (data) => groupOf(data)?.count ?? 0,
    getRowId({ data }) {
      const id = groupOf(data)?.keys ?? (data as { id?: unknown }).id ?? data
      return typeof id === 'object' ? JSON.stringify(id) : String(id)
    },
  }
}
