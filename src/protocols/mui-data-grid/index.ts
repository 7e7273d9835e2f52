import { checkOptions } from '../../core/check-options.js'
import type { Protocol } from '../../core/protocol.js'
import { checkPath } from '../../parse/whitelist.js'
import { arrayOf, BOOLEAN, INTEGER, objectOf } from '../../response/schemas.js'
import { isRecord } from '../../util/values.js'
import { describeNextCursor, knownTotal, nextCursorOf } from '../grid/reply.js'
import { BESIDE_GROUPS, GROUP_ROW, readLevel, writeLevel } from './groups.js'
import { COLUMN_TYPES, type MuiColumnType } from './operators.js'
import { readRequest } from './request.js'

/** The options of `muiDataGrid()`. */
export interface MuiDataGridOptions {
  /**
   * The grid's `type` for some columns, which its requests leave out.
   * @example { state: 'singleSelect', paid_at: 'dateTime' }
   */
  columnTypes?: Readonly<Record<string, MuiColumnType>>
}

/** The reply of `muiDataGrid()`. */
export interface MuiDataGridReply {
  rows: unknown[]
  /** -1 until the last page, if the list has no exact total. */
  rowCount: number
  pageInfo: { hasNextPage: boolean }
  /** On a cursor list, the `after` of the next page. In `pageInfo` it would upset the grid's cache. */
  nextCursor?: string
  /** The aggregates of all the matching rows, if the grid asked for any. */
  aggregateRow?: Record<string, unknown>
  /** Whether the groups' keys are dates, and which aggregated columns are. The data source makes a `Date` of each. */
  dates?: { key: boolean; values: string[] }
}

/**
 * Backs an MUI X Data Grid whose `dataSource` is `muiDataSource(url)`.
 * @example tracks.with({ protocol: muiDataGrid() })
 */
export function muiDataGrid(options: MuiDataGridOptions = {}): Protocol<MuiDataGridReply> {
  checkOptions('muiDataGrid()', options, {
    columnTypes: [
      (types) => isRecord(types) && Object.values(types).every((type) => COLUMN_TYPES.includes(type as MuiColumnType)),
      `an object that gives fields one of ${COLUMN_TYPES.join(', ')}`,
    ],
  })
  const types = new Map(Object.entries(options.columnTypes ?? {}))

  return {
    name: 'muiDataGrid',
    params: { page: [], size: [], group: [] },
    groups: true,
    defaults: { defaultSize: 100 },
    cursors: true,
    links: false,
    nullsSmallest: true,
    check(list) {
      for (const name of types.keys()) checkPath('muiDataGrid()', name, 'filter', list)
    },
    read: (params, list) => readRequest(params, list, types),
    describe: (item, list) => ({
      reply: objectOf(
        {
          rows: arrayOf(list.groups.size > 0 ? { anyOf: [GROUP_ROW, item] } : item),
          rowCount: { ...INTEGER, description: '-1 while it is unknown.' },
          pageInfo: objectOf({ hasNextPage: BOOLEAN }),
        },
        { ...describeNextCursor(list), ...(list.groups.size > 0 && BESIDE_GROUPS) },
      ),
    }),
    write: (page, query) => {
      const level = readLevel(query.params, query.list)
      return {
        rows: page.items,
        rowCount: knownTotal(page, query) ?? -1,
        pageInfo: { hasNextPage: !page.last },
        ...nextCursorOf(page),
        ...(level && writeLevel(level, page, query.list)),
      }
    },
  }
}
