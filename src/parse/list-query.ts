import { RequestError } from '../core/errors.js'

import type { List } from '../core/list.js'
import type { Asked } from '../core/protocol.js'
import type { ListQuery, Params, SortKey } from '../core/query.js'
import { positionOf, readCursor } from '../cursors/content.js'
import { fullOrder } from '../cursors/order.js'
import { given, givenAs, refuseAny } from '../request/param-values.js'
import { readAllFilters } from './all-filters.js'
import { readShape } from './fields-and-includes.js'
import { readOffset, readSize, readSkip } from './page.js'
import { readOrder, readSort, resolveSort } from './sort.js'

/** Checks params against a list. */
export function readQuery(params: Params, list: List, context: unknown): ListQuery {
  const asked = list.protocol.read?.(params, list) ?? {}

  const query = {
    list,
    params,
    context,
    ...readPosition(params, list, asked),
    ...readOrdering(params, list, asked),
    ...readAllFilters(params, list, asked),
    ...readShape(params, list, asked),
  }
  if (list.strategy === 'cursor') return withCursor(query)
  refuseAny(given(params, list, 'after'), 'invalid_cursor', 'this list is paged by number')
  refuseAny(given(params, list, 'before'), 'invalid_cursor', 'this list is paged by number')
  return query
}

function withCursor(query: ListQuery): ListQuery {
  const { params, list, offset } = query
  if (offset > 0) {
    const skip = list.protocol.offsetParam ? givenAs(params, list.protocol.offsetParam) : given(params, list, 'page')
    refuseAny(
      skip,
      'invalid_page',
      `this list is paged by cursor: send a reply's next cursor as "${list.params.after[0]}"`,
    )
  }
  const [after, before] = (['after', 'before'] as const).map((name) =>
    readCursor(given(params, list, name), list, query.filterIdentity),
  )
  if (after && before)
    throw new RequestError('invalid_cursor', before.param, `Send "${after.param}" or "${before.param}", not both.`)
  const cursor = after ?? before
  // With no sort, the order is the base query's, and is checked when that is known.
  if (cursor && query.sort.length > 0) positionOf(cursor, fullOrder(query), list)
  return { ...query, after, before }
}

function readPosition(params: Params, list: List, asked: Asked): Pick<ListQuery, 'page' | 'size' | 'offset'> {
  const sent = given(params, list, 'size')
  const size = readSize(asked.size === undefined ? sent : { ...sent, values: [asked.size] }, list)
  const { offsetParam } = list.protocol
  const offset = offsetParam
    ? readSkip(givenAs(params, offsetParam), list)
    : readOffset(given(params, list, 'page'), size, list)
  return { page: list.firstPage + Math.floor(offset / size), size, offset }
}

function readOrdering(params: Params, list: List, asked: Asked): { sort: SortKey[]; descending: boolean } {
  const order = given(params, list, 'order')
  const descending = readOrder(order.values, order.param)
  const { param, values } = given(params, list, 'sort')
  const sort = asked.sort?.keys.length
    ? resolveSort(asked.sort.keys, descending, { list, param: asked.sort.param })
    : readSort(values, descending, { list, param })
  if (sort.length > 0) return { sort, descending }
  return { sort: readSort(list.defaultSort, descending, { list, param: 'defaultSort', trusted: true }), descending }
}
