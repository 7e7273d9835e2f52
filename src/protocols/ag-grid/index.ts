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
import { AGGREGATES, describeGroupRow } from '../grid/group-rows.js'
import { atLevel } from '../grid/groups.js'
import { knownTotal } from '../grid/reply.js'
import { checkShape, gridSortKey, membersOf, misshapen, nestedParam, refuseGrouping } from '../grid/request.js'
import { type AgGridOptions, PARAM } from './conditions.js'
import { readFilterModel } from './filter-model.js'
import { groupParameters, isAutoColumn, readLevel, writeLevel } from './groups.js'

/** The reply of `agGrid()`. */
export interface AgGridReply {
  rowData: unknown[]
  /** Absent until it is known exactly, as the grid takes it for the end of the list. */
  rowCount?: number
  /** On a cursor list, what the next block sends as `after`. */
  nextCursor?: string | null
  /** The aggregates of all the matching rows, if the grid asked for them. */
  grandTotalData?: Record<string, unknown>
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
    params: { page: [], size: [], sort: [], order: [], before: [], group: [] },
    // The grid sends the last three even where they have no effect.
    ignoredParams: ['api', 'context', 'valueCols', 'pivotCols', 'needsGrandTotal'],
    groups: true,
    cursors: true,
    links: false,
    nullsSmallest: true,
    read(params, list) {
      const level = readLevel(params, list)
      if (!level) refuseGrouping(params, ['rowGroupCols', 'groupKeys', 'pivotMode'], 'any')
      const filters = readFilterModel(nestedParam(params, PARAM, 'invalid_filter'), list, options)
      const request = {
        range: readBlock(params, list),
        sort: readSortModel(params),
        filters: [{ param: PARAM, filters }],
      }
      if (!level) return request
      const keys = request.sort.keys.filter(({ name }) => !isAutoColumn(name))
      return atLevel(level, { ...request, sort: { ...request.sort, keys } }, list)
    },
    write(page, query) {
      // Told of a total, the grid lets users jump to rows that no cursor leads to yet.
      const rowCount = page.cursors && !page.last ? undefined : knownTotal(page, query)
      const level = readLevel(query.params, query.list)
      return {
        rowData: page.items,
        ...(rowCount !== undefined && { rowCount }),
        ...(page.cursors && { nextCursor: page.cursors.next }),
        ...(level && writeLevel(level, page)),
      }
    },
    describe: (item, list) => ({
      reply: objectOf(
        { rowData: arrayOf(list.groups.size > 0 ? { anyOf: [describeGroupRow(), item] } : item) },
        {
          rowCount: INTEGER,
          ...(list.strategy === 'cursor' && { nextCursor: orNull(STRING) }),
          ...(list.groups.size > 0 && {
            grandTotalData: AGGREGATES,
          }),
        },
      ),
      parameters: [
        parameter('startRow', 'The first row, counted from 0.', { ...INTEGER, minimum: 0 }),
        parameter('endRow', 'The row after the last. Without it, every row is asked for.', { ...INTEGER, minimum: 1 }),
        parameter('sortModel', "The grid's sort model, as JSON.", STRING),
        parameter(PARAM, "The grid's filter model, as JSON.", STRING),
        ...(list.groups.size > 0 ? groupParameters(list) : []),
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

function readSortModel(params: Params): NonNullable<ProtocolRequest['sort']> {
  const param = 'sortModel'
  const keys = membersOf(nestedParam(params, param, 'invalid_sort'), param, 'invalid_sort').map((sent) => {
    const key = checkShape(sent, SORT_KEY, () => misshapen('invalid_sort', param, sent, SORT_KEY_NEEDS))
    if ((key.type ?? 'default') !== 'default')
      throw new RequestError('invalid_sort', param, `Cannot give ${show(key.colId)} the sort type ${show(key.type)}.`)
    return gridSortKey(key.colId, key.sort)
  })
  return { param, keys }
}
