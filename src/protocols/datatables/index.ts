import { checkOptions } from '../../core/check-options.js'
import { RequestError } from '../../core/errors.js'
import type { Protocol } from '../../core/protocol.js'
import type { Params } from '../../core/query.js'
import { readWhole } from '../../parse/page.js'
import { given, givenAs } from '../../request/param-values.js'
import { isName, isNameOrFunction } from '../common.js'
import { fallbackTotal } from '../grid/reply.js'
import { readColumnControl } from './column-control.js'
import { readColumns, readOrder } from './columns.js'
import { describe } from './describe.js'
import { type DataTablesOptions, escapeMarkup, rowWriter } from './rows.js'
import { readSearchBuilder } from './search-builder.js'
import { readSearches } from './searches.js'

/** The reply of `dataTables()`. */
export interface DataTablesReply<Row = unknown> {
  draw: number
  /** Rows in the base query. */
  recordsTotal: number
  /** Rows that match the request. */
  recordsFiltered: number
  data: Row[]
}

const isListOf = (test: (value: unknown) => boolean) => (value: unknown) => Array.isArray(value) && value.every(test)

/**
 * Backs a DataTable with `serverSide: true, ajax: url` and nothing more, SearchBuilder and ColumnControl included.
 * @example tracks.with({ protocol: dataTables({ rowId: 'id' }) })
 */
export function dataTables(options?: DataTablesOptions & { columns?: undefined }): Protocol<DataTablesReply>
/** Backs a DataTable whose columns have no `data`: each row holds its cells by position, as `columns` lists them. */
export function dataTables(options: DataTablesOptions): Protocol<DataTablesReply<Record<number, unknown>>>
export function dataTables(options: DataTablesOptions = {}): Protocol<DataTablesReply> {
  checkOptions('dataTables()', options, {
    columns: [isListOf((name) => name === null || isName(name)), 'a list of names and nulls'],
    rowId: [isNameOrFunction, "a field's name or a function"],
    html: [isListOf(isName), 'a list of names'],
    escape: [(value) => typeof value === 'boolean', 'true or false'],
  })
  const writeRow = rowWriter(options)

  return {
    name: 'dataTables',
    params: { size: ['length'], page: [], order: [], search: [] },
    offsetParam: 'start',
    // jQuery adds it to get round caches.
    ignoredParams: ['_'],
    countsBase: true,
    links: false,
    describe: (item) => describe(item, options),
    read(params, list) {
      readDraw(params)
      const columns = readColumns(params, options.columns)
      const { filters, ...search } = readSearches(params, columns, list)
      return {
        ...search,
        reads: [...(options.columns ?? []), ...columns.all.flatMap(({ name, data }) => [name, data])].filter(
          (path) => typeof path === 'string',
        ),
        sort: { param: 'order', keys: readOrder(params, columns) },
        filters: [...filters, ...readColumnControl(columns, list), ...readSearchBuilder(params, columns, list)],
      }
    },
    write(page, query) {
      const { list, params } = query
      const matching = page.exact ? Number(page.total) : fallbackTotal(page, query, page.total)
      const length = given(params, list, 'size')
      if (Number(length.values[0]) < 0 && (!page.last || matching > list.maxSize)) {
        const message = `All rows were asked for, but more than ${list.maxSize} match. Narrow the search, or show a page at a time.`
        throw new RequestError('limit_exceeded', length.param, message)
      }
      return {
        draw: readDraw(params),
        recordsTotal: Math.max(page.baseTotal ?? 0, matching),
        recordsFiltered: matching,
        data: page.items.map(writeRow),
      }
    },
    // The widget shows `error` only in a reply that succeeded.
    refuse: (error, params) => ({
      status: 200,
      body: {
        draw: drawIfReadable(params),
        recordsTotal: 0,
        recordsFiltered: 0,
        data: [],
        error: escapeMarkup(error.message),
      },
    }),
  }
}

function readDraw(params: Params): number {
  return Math.min(readWhole(givenAs(params, 'draw'), 'invalid_value') ?? 0, Number.MAX_SAFE_INTEGER)
}

function drawIfReadable(params: Params): number {
  try {
    return readDraw(params)
  } catch {
    return 0
  }
}
