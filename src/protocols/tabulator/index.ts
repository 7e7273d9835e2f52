import { z } from 'zod'
import type { ListSettings } from '../../core/list.js'
import type { Protocol, ProtocolRequest } from '../../core/protocol.js'
import type { Params } from '../../core/query.js'
import { overLimit } from '../../parse/param-context.js'
import { given } from '../../request/param-values.js'
import { countMatches, partsAllowed } from '../../request/parts.js'
import { arrayOf, INTEGER, objectOf, parameter, STRING } from '../../response/schemas.js'
import { isRecord } from '../../util/values.js'
import { requireColumn } from '../grid/columns.js'
import { allOf, anyOf, type Test } from '../grid/filters.js'
import { fallbackTotal, knownTotal } from '../grid/reply.js'
import { checkShape, gridSortKey, membersOf, misshapen, nestedParam } from '../grid/request.js'
import { condition, PARAM } from './conditions.js'

const SORTER = z.object({ field: z.string(), dir: z.enum(['asc', 'desc']) })
const SORTER_NEEDS = 'a "field" and a "dir" of asc or desc'
const FILTER = z.object({ field: z.string(), type: z.string(), value: z.unknown().optional() })
const FILTER_NEEDS = 'a "field", a "type" and a "value"'

/** The reply of `tabulator()`. */
export interface TabulatorReply {
  data: unknown[]
  /** Without an exact total, the furthest page that is known to exist. */
  last_page: number
  /** The total, if it is known exactly. */
  last_row?: number
}

/**
 * Backs a Tabulator whose pagination, sort and filter modes are `remote`, by GET or POST.
 * @example tracks.with({ protocol: tabulator() })
 */
export function tabulator(): Protocol<TabulatorReply> {
  return {
    name: 'tabulator',
    params: { sort: [], order: [] },
    fixed: { firstPage: 1, oversize: 'reject' },
    links: false,
    nullsSmallest: true,
    read: (params, list) => ({
      range: readShowAll(params, list),
      sort: readSorters(params),
      filters: [{ param: PARAM, filters: readFilters(params, list) }],
    }),
    write(page, query) {
      const total = knownTotal(page, query)
      // An estimate could lead to pages that do not exist.
      const rows = total ?? fallbackTotal(page, query, page.last || query.list.count === 'estimate' ? 0 : page.total)
      return {
        data: page.items,
        last_page: Math.max(1, Math.ceil(rows / query.size)),
        ...(total !== undefined && { last_row: total }),
      }
    },
    describe: (item) => ({
      reply: objectOf({ data: arrayOf(item), last_page: INTEGER }, { last_row: INTEGER }),
      parameters: [
        parameter('sort', 'A list of { field, dir }, as JSON or in brackets. The last is the main one.', STRING),
        parameter(PARAM, 'A list of { field, type, value }, as JSON or in brackets. An inner list is an OR.', STRING),
      ],
    }),
  }
}

/** The size selector's "All" sends `true`. */
function readShowAll(params: Params, list: ListSettings): ProtocolRequest['range'] {
  const { param, values } = given(params, list, 'size')
  const wantsAll = values.length === 1 && (values[0] === true || values[0] === 'true')
  return wantsAll ? { param, offset: 0, size: 'all' } : undefined
}

function readSorters(params: Params): ProtocolRequest['sort'] {
  const param = 'sort'
  const keys = membersOf(nestedParam(params, param, 'invalid_sort'), param, 'invalid_sort').map((sent) => {
    const sorter = checkShape(sent, SORTER, () => misshapen('invalid_sort', param, sent, SORTER_NEEDS))
    return gridSortKey(sorter.field, sorter.dir)
  })
  // Tabulator's last sorter is the main one.
  return { param, keys: keys.reverse() }
}

/** The filter types that make a condition of each word. */
const BY_WORD = ['keywords', 'smart', 'smarter']

function readFilters(params: Params, list: ListSettings): Test {
  const mostWords = partsAllowed(list.limits)
  let words = 0

  /** `indexed` is the same part with the indexes that its brackets had. */
  function readEach(part: unknown, indexed: unknown, depth: number): Test[] {
    if (depth > list.limits.nesting) throw overLimit(PARAM, 'levels of nesting', list.limits.nesting)
    const indexedMembers = isRecord(indexed) ? Object.values(indexed) : []
    return membersOf(part, PARAM, 'invalid_filter').map((sent, i) => {
      const withIndexes = indexedMembers[i]
      if (Array.isArray(sent) && sent.length > 0) return anyOf(readEach(sent, withIndexes, depth + 1))
      const filter = checkShape(sent, FILTER, () => misshapen('invalid_filter', PARAM, sent, FILTER_NEEDS))
      // In a URL, null leaves no trace but a missing key, or a gap in a list's indexes.
      const { value = null } = filter
      if (BY_WORD.includes(filter.type) && typeof value === 'string') words += countMatches(value, /\s/g, mostWords)
      if (words > mostWords) throw overLimit(PARAM, 'conditions', list.limits.conditions)
      const hasGap = Array.isArray(value) && isRecord(withIndexes) && skipsIndex(withIndexes.value)
      return condition(requireColumn(filter.field, list, PARAM), filter.type, hasGap ? [...value, null] : value)
    })
  }
  return allOf(readEach(nestedParam(params, PARAM, 'invalid_filter'), params.nested(PARAM), 0))
}

const skipsIndex = (list: unknown) => isRecord(list) && Object.keys(list).some((key, i) => Number(key) > i)
