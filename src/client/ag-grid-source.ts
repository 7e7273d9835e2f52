import { createPoster, type SourceOptions } from './post-source.js'

interface BlockRequest {
  startRow?: number | undefined
  endRow?: number | undefined
  sortModel?: unknown
  filterModel?: unknown
}

// The grid's own types say what a row is, so any kind of row must fit here.
type Rows = never[]

interface Block {
  rowData: Rows
  rowCount?: number
  nextCursor?: string | null
}

interface InfiniteParams extends BlockRequest {
  successCallback(rows: Rows, lastRow?: number): void
  failCallback(): void
}

interface ServerSideParams {
  request: BlockRequest
  success(result: { rowData: Rows; rowCount?: number }): void
  fail(): void
}

/** Fits AG Grid's `datasource` and `serverSideDatasource` options. */
export interface AgGridSource {
  getRows(params: InfiniteParams | ServerSideParams): void
  destroy(): void
}

/**
 * The data source for a list with the `agGrid()` protocol. The grid shows no message of its own, so give `onError`.
 * @example createGrid(element, { columnDefs, rowModelType: 'infinite', datasource: agGridSource('/tracks') })
 */
export function agGridSource(url: string, options?: SourceOptions): AgGridSource {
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
    const asked = JSON.stringify([request.sortModel, request.filterModel])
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

  return {
    // A dropped request fails too, as the grid counts it against its limit of requests until it ends.
    getRows(params) {
      if ('request' in params) {
        load(params.request).then(
          ({ rowData, rowCount }) => params.success({ rowData, rowCount }),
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
    destroy: dropRequests,
  }
}
