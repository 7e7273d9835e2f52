import { z } from 'zod'
import { checkOptions } from '../../core/check-options.js'
import type { ListSettings } from '../../core/list.js'
import type { Protocol, ProtocolRequest } from '../../core/protocol.js'
import type { Params } from '../../core/query.js'
import { checkPath, findAllowed, offered, type Use } from '../../parse/whitelist.js'
import { arrayOf, INTEGER, objectOf, orNull } from '../../response/schemas.js'
import { isRecord } from '../../util/values.js'
import { requireColumn } from '../grid/columns.js'
import { allOf } from '../grid/filters.js'
import { describeNextCursor, knownTotal, nextCursorOf } from '../grid/reply.js'
import { gridSortKey, listOf, readState, refuseGrouping } from '../grid/request.js'
import { columnTest, FILTER_FNS, type TanstackFilterFn } from './filter-fns.js'

/** The options of `tanstackTable()`. */
export interface TanstackTableOptions {
  /**
   * The `filterFn` of some columns, by field, as the table's state leaves it out. Default: the field's type decides.
   * @example { genre_id: 'arrHas', status: 'equalsString' }
   */
  filterFns?: Readonly<Record<string, TanstackFilterFn>>
}

/** The reply of `tanstackTable()`. */
export interface TanstackTableReply {
  rows: unknown[]
  /** `null` until the last page, if the list has no exact total. */
  rowCount: number | null
  /** -1 while `rowCount` is `null`. */
  pageCount: number
  /** On a cursor list, the `after` of the next page. */
  nextCursor?: string
}

// JSON writes a `pageSize` of Infinity as null.
const PAGINATION = z.object({ pageIndex: z.int().min(0), pageSize: z.int().nullable() })
const SORTING = listOf(z.object({ id: z.string(), desc: z.boolean().default(false) }))
const COLUMN_FILTERS = listOf(z.object({ id: z.string(), value: z.unknown().optional() }))
const GLOBAL_FILTER = z.union([z.string(), z.number()], 'expected text')

/** The parts of a table's state that change only how it looks. */
const VIEW_STATE = [
  'cellSelection',
  'columnOrder',
  'columnPinning',
  'columnResizing',
  'columnSizing',
  'columnSizingInfo',
  'columnVisibility',
  'expanded',
  'rowPinning',
  'rowSelection',
]

/**
 * Backs a TanStack Table that loads its rows with `tanstackSource(url)`.
 * @example tracks.with({ protocol: tanstackTable() })
 */
export function tanstackTable(options: TanstackTableOptions = {}): Protocol<TanstackTableReply> {
  const isFilterFn = (name: unknown) => typeof name === 'string' && Object.hasOwn(FILTER_FNS, name)
  checkOptions('tanstackTable()', options, {
    filterFns: [
      (names) => isRecord(names) && Object.values(names).every(isFilterFn),
      `an object that gives fields one of ${Object.keys(FILTER_FNS).join(', ')}`,
    ],
  })
  const filterFns = new Map(Object.entries(options.filterFns ?? {}))

  return {
    name: 'tanstackTable',
    params: { page: [], size: [] },
    ignoredParams: VIEW_STATE,
    cursors: true,
    links: false,
    nullsSmallest: true,
    check(list) {
      for (const name of filterFns.keys()) checkPath('tanstackTable()', name, 'filter', list)
    },
    read: (params, list) => readRequest(params, list, filterFns),
    describe: (item, list) => ({
      reply: objectOf(
        {
          rows: arrayOf(item),
          rowCount: orNull(INTEGER),
          pageCount: { ...INTEGER, description: '-1 while it is unknown.' },
        },
        describeNextCursor(list),
      ),
    }),
    write(page, query) {
      const rowCount = knownTotal(page, query) ?? null
      const pageCount = rowCount === null ? -1 : Math.ceil(rowCount / query.size)
      return { rows: page.items, rowCount, pageCount, ...nextCursorOf(page) }
    },
  }
}

function readRequest(
  params: Params,
  list: ListSettings,
  filterFns: ReadonlyMap<string, TanstackFilterFn>,
): ProtocolRequest {
  refuseGrouping(params, ['grouping'])
  const pagination = readState(params, 'pagination', PAGINATION, 'invalid_page')
  const sorting = readState(params, 'sorting', SORTING, 'invalid_sort') ?? []
  const columnFilters = readState(params, 'columnFilters', COLUMN_FILTERS, 'invalid_filter') ?? []
  const globalFilter = readState(params, 'globalFilter', GLOBAL_FILTER, 'invalid_value') ?? ''
  const tests = columnFilters.map(({ id, value }) => {
    const name = pathOf(id, 'filter', list)
    return columnTest(requireColumn(name, list, 'columnFilters'), value, filterFns.get(name))
  })
  return {
    range: pagination && {
      param: 'pagination',
      offset: pagination.pageIndex * (pagination.pageSize === null ? 0 : Math.max(0, pagination.pageSize)),
      size: pagination.pageSize ?? 'all',
    },
    sort: {
      param: 'sorting',
      keys: sorting.map(({ id, desc }) => gridSortKey(pathOf(id, 'sort', list), desc ? 'desc' : 'asc')),
    },
    filters: [{ param: 'columnFilters', filters: allOf(tests) }],
    phrases: { param: 'globalFilter', values: [String(globalFilter)] },
  }
}

/** The table gives the column with `accessorKey: 'album.title'` the id `album_title`. */
function pathOf(id: string, use: Use, list: ListSettings): string {
  if (findAllowed(id, list, use)) return id
  return offered(use, list).find(([path]) => path.replaceAll('.', '_') === id)?.[0] ?? id
}
