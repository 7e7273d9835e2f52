import { RequestError } from '../core/errors.js'
import type { List } from '../core/list.js'
import type { ProtocolRequest } from '../core/protocol.js'
import type { ListQuery, Params } from '../core/query.js'
import { positionOf, readCursor } from '../cursors/content.js'
import { fullOrder } from '../cursors/order.js'
import { listIfNumbered } from '../request/brackets.js'
import { given, givenAs, type ParamValues, refuseAny, treeOf } from '../request/param-values.js'
import { limitParts } from '../request/parts.js'
import { isBlank } from '../util/values.js'
import { readAllFilters } from './all-filters.js'
import { readShape } from './fields-and-includes.js'
import { readGroups, toGrouping } from './groups.js'
import { pageParams, readOffset, readRange, readSize, readSkip } from './page.js'
import { readOrder, readSort, readSortTerms, resolveSort, type SortRequest } from './sort.js'
import { type ProtocolReading, readProtocol, refuseUnread } from './unread-params.js'

/** Checks params against a list. For `everyPage`, the params that choose a page are not looked at. */
export function readQuery(sent: Params, list: List, context: unknown, everyPage = false): ListQuery {
  const params = limitParts(sent, list.limits)
  const reading = readProtocol(params, list, everyPage)
  const { fromProtocol, rest } = reading
  refuseUnread(reading, list)

  const common = {
    list,
    params: sent,
    context,
    ...(everyPage ? { page: list.firstPage, size: list.maxSize, offset: 0 } : readPosition(rest, list, fromProtocol)),
  }
  const sort = readSortRequest(rest, list, fromProtocol)
  const groups = readGroups(rest, list, fromProtocol)
  if (groups.length > 0) {
    const { measures = [], facets = [], ...filters } = readAllFilters(reading, list)
    return {
      ...common,
      ...filters,
      sort: [],
      descending: false,
      includes: [],
      facets,
      grouping: toGrouping(groups, measures, sort, list),
    }
  }

  // A spread of so many properties is slow enough to show in each call.
  const query = Object.assign(
    common,
    toOrdering(sort, list),
    readAllFilters(reading, list, list.rank && sort.terms.length === 0),
    readShape(params, list, fromProtocol),
  )
  if (everyPage) return query
  if (list.strategy === 'cursor') return withCursor(query, reading)
  refuseAny(given(params, list, 'after'), 'invalid_cursor', 'this list is paged by number')
  refuseAny(given(params, list, 'before'), 'invalid_cursor', 'this list is paged by number')
  return query
}

function withCursor(query: ListQuery, { fromProtocol: { range }, rest }: ProtocolReading): ListQuery {
  const { params, list, offset } = query
  const [after, before] = (['after', 'before'] as const).map((name) =>
    readCursor(given(params, list, name), list, query.filterIdentity),
  )
  // A grid counts its rows even while it follows cursors.
  if (offset > 0 && !(range && (after || before))) {
    const { offsetParam } = list.protocol
    const skip = offsetParam ? givenAs(params, offsetParam) : pageParams(rest, list).number
    const reason = `this list is paged by cursor: send a reply's next cursor as "${list.params.after[0]}"`
    refuseAny(range ? { param: range.param, values: [offset] } : skip, 'invalid_page', reason)
  }
  if (after && before)
    throw new RequestError('invalid_cursor', before.param, `Send "${after.param}" or "${before.param}", not both.`)
  const cursor = after ?? before
  // With no sort, the order is the base query's, and is checked when that is known.
  if (cursor && query.sort.length > 0) positionOf(cursor, fullOrder(query), list)
  return { ...query, after, before }
}

function readPosition(
  params: Params,
  list: List,
  fromProtocol: ProtocolRequest,
): Pick<ListQuery, 'page' | 'size' | 'offset' | 'everyRow'> {
  const rows = fromProtocol.range ? readRange(fromProtocol.range, list) : readPage(params, list, fromProtocol)
  return { page: list.firstPage + Math.floor(rows.offset / rows.size), ...rows }
}

function readPage(params: Params, list: List, fromProtocol: ProtocolRequest): Pick<ListQuery, 'size' | 'offset'> {
  const sent = pageParams(params, list)
  const size = readSize(
    fromProtocol.size === undefined ? sent.size : { ...sent.size, values: [fromProtocol.size] },
    list,
  )
  const { offsetParam } = list.protocol
  return {
    size,
    offset: offsetParam ? readSkip(givenAs(params, offsetParam), list) : readOffset(sent.number, size, list),
  }
}

/** The sort param's values, with those in brackets in their order. */
function sentSort(params: Params, list: List): ParamValues {
  for (const param of list.params.sort) {
    const sent = [...params.bare(param), treeOf(params, param, 'invalid_sort')]
    const values = sent.flatMap(listIfNumbered).filter((value) => !isBlank(value))
    if (values.length > 0) return { param, values }
  }
  return { param: 'sort', values: [] }
}

function readSortRequest(params: Params, list: List, { sort }: ProtocolRequest): SortRequest {
  const order = given(params, list, 'order')
  const descending = readOrder(order.values, order.param)
  const { param, values } = sentSort(params, list)
  if (sort?.keys.length) return { param: sort.param, terms: sort.keys, descending }
  return { param, terms: readSortTerms(values, { list, param }), descending }
}

function toOrdering({ param, terms, descending }: SortRequest, list: List): Pick<ListQuery, 'sort' | 'descending'> {
  if (terms.length > 0) return { sort: resolveSort(terms, descending, { list, param }), descending }
  return { sort: readSort(list.defaultSort, descending, { list, param: 'defaultSort', trusted: true }), descending }
}
