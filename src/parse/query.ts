import type { Field } from '../core/field.js'
import type { List } from '../core/list.js'
import type { Asked } from '../core/protocol.js'
import type { ListQuery, Params, SortKey } from '../core/query.js'
import { readAllFilters } from './all-filters.js'
import { given, givenAs, refuseAny } from './given.js'
import { readOffset, readSize, readSkip } from './position.js'
import { resolveField, splitNames } from './reading.js'
import { readOrder, readSort, resolveSort } from './sort.js'

/** Checks params against a list. */
export function readQuery(params: Params, list: List, context: unknown): ListQuery {
  const asked = list.protocol.read?.(params, list) ?? {}
  refuseAny(given(params, list, 'after'), 'invalid_cursor', 'this list is paged by number')
  refuseAny(given(params, list, 'before'), 'invalid_cursor', 'this list is paged by number')
  refuseAny(given(params, list, 'includes'), 'unknown_field', 'this list has no relations')
  return {
    list,
    params,
    context,
    ...readPosition(params, list, asked),
    ...readOrdering(params, list, asked),
    filter: readAllFilters(params, list, asked),
    fields: readFields(params, list, asked),
  }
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

function readFields(params: Params, list: List, asked: Asked): Field[] | undefined {
  const { param, values } = given(params, list, 'fields')
  const names = asked.fields ?? splitNames(values, param)
  const reading = { list, param, trusted: asked.fields !== undefined }
  return names.length > 0 ? names.map((name) => resolveField(name, 'select', reading)) : undefined
}
