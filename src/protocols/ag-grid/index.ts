import { z } from 'zod'
import { checkOptions } from '../../core/check-options.js'
import { RequestError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import type { Protocol, ProtocolRequest } from '../../core/protocol.js'
import type { Params } from '../../core/query.js'
import { readWhole } from '../../parse/page.js'
import { givenAs } from '../../request/param-values.js'
import { arrayOf, INTEGER, objectOf, orNull, parameter, STRING } from '../../response/schemas.js'
import { show } from '../../util/wording.js'
import { knownTotal } from '../grid/reply.js'
import { checkShape, gridSortKey, membersOf, misshapen, nestedParam, refuseGrouping } from '../grid/request.js'
import { type AgGridOptions, PARAM } from './conditions.js'
import { readFilterModel } from './filter-model.js'

/** The reply of `agGrid()`. */
export interface AgGridReply {
  rowData: unknown[]
  /** Absent until it is known exactly, as the grid takes it for the end of the list. */
  rowCount?: number
  /** On a cursor list, what the next block sends as `after`. */
  nextCursor?: string | null
}

/**
 * Backs AG Grid's infinite and server-side row models. In the page, `agGridSource(url)` is the data source.
 * @example tracks.with({ protocol: agGrid() })
 */
export function agGrid(options: AgGridOptions = {}): Protocol<AgGridReply> {
  checkOptions('agGrid()', options, {
    inRangeInclusive: [(value) => typeof value === 'boolean', 'true or false'],
    weekStart: [(value) => [0, 1, 2, 3, 4, 5, 6].includes(value as number), 'from 0 for Sunday to 6 for Saturday'],
  })
  return {
    name: 'agGrid',
    params: { page: [], size: [], sort: [], order: [], before: [] },
    // `valueCols` and `pivotCols` matter only with row groups or pivot mode, which are refused.
    ignoredParams: ['api', 'context', 'valueCols', 'pivotCols'],
    cursors: true,
    links: false,
    nullsSmallest: true,
    read(params, list) {
      refuseGrouping(params, ['rowGroupCols', 'groupKeys', 'pivotMode'], 'any')
      const filters = readFilterModel(nestedParam(params, PARAM, 'invalid_filter'), list, options)
      return { range: readBlock(params, list), sort: readSortModel(params), filters: [{ param: PARAM, filters }] }
    },
    write(page, query) {
      // Told of a total, the grid lets users jump to rows that no cursor leads to yet.
      const rowCount = page.cursors && !page.last ? undefined : knownTotal(page, query)
      return {
        rowData: page.items,
        ...(rowCount !== undefined && { rowCount }),
        ...(page.cursors && { nextCursor: page.cursors.next }),
      }
    },
    describe: (item, { strategy }) => ({
      reply: objectOf(
        { rowData: arrayOf(item) },
        { rowCount: INTEGER, ...(strategy === 'cursor' && { nextCursor: orNull(STRING) }) },
      ),
      parameters: [
        parameter('startRow', 'The first row, counted from 0.', { ...INTEGER, minimum: 0 }),
        parameter('endRow', 'The row after the last. Without it, every row is asked for.', { ...INTEGER, minimum: 1 }),
        parameter('sortModel', "The grid's sort model, as JSON.", STRING),
        parameter(PARAM, "The grid's filter model, as JSON.", STRING),
      ],
    }),
  }
}

function readBlock(params: Params, { maxSize }: ListSettings): ProtocolRequest['range'] {
  const offset = readWhole(givenAs(params, 'startRow'), 'invalid_page') ?? 0
  const end = readWhole(givenAs(params, 'endRow'), 'invalid_size')
  const size = end === undefined ? 'all' : end - offset
  // A refusal names this param, so it must be the one that could be at fault.
  const param = size !== 'all' && size > 0 && size <= maxSize ? 'startRow' : 'endRow'
  return { param, offset, size }
}

const SORT_KEY = z.object({ colId: z.string(), sort: z.enum(['asc', 'desc']), type: z.unknown().optional() })
const SORT_KEY_NEEDS = 'a "colId" and a "sort" of asc or desc'

function readSortModel(params: Params): ProtocolRequest['sort'] {
  const param = 'sortModel'
  const keys = membersOf(nestedParam(params, param, 'invalid_sort'), param, 'invalid_sort').map((sent) => {
    const key = checkShape(sent, SORT_KEY, () => misshapen('invalid_sort', param, sent, SORT_KEY_NEEDS))
    if ((key.type ?? 'default') !== 'default')
      throw new RequestError('invalid_sort', param, `Cannot give ${show(key.colId)} the sort type ${show(key.type)}.`)
    return gridSortKey(key.colId, key.sort)
  })
  return { param, keys }
}
