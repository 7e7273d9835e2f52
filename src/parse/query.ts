import { RequestError } from '../core/errors.js'
import type { Filter } from '../core/filter.js'
import type { List, ListSettings } from '../core/list.js'
import type { ListQuery, ParamName, Params } from '../core/query.js'
import { isRecord } from '../core/values.js'
import { show } from '../core/wording.js'
import { joinPresent } from '../filters/ast.js'
import { readFiltersParam } from './filters.js'
import { readNamedFilter } from './named-filters.js'
import { type Given, readOffset, readSize } from './position.js'
import { resolveField, splitNames } from './reading.js'
import { readTerms, searchFilter } from './search.js'
import { readOrder, readSort } from './sort.js'

/** A standard param, under the strongest of its names that was sent. */
export function given(params: Params, list: ListSettings, name: ParamName): Given {
  for (const param of list.params[name]) {
    const values = params.all(param)
    if (values.length > 0) return { param, values }
  }
  return { param: list.params[name][0] ?? name, values: [] }
}

/** Checks params against a list. */
export function readQuery(params: Params, list: List, context: unknown): ListQuery {
  const get = (name: ParamName) => given(params, list, name)
  refuseAny(get('after'), 'invalid_cursor', 'this list is paged by number')
  refuseAny(get('before'), 'invalid_cursor', 'this list is paged by number')
  refuseAny(get('includes'), 'unknown_field', 'this list has no relations')

  const size = readSize(get('size'), list)
  const offset = readOffset(get('page'), size, list)
  const [order, sort, fields] = [get('order'), get('sort'), get('fields')]
  const descending = readOrder(order.values, order.param)
  const requested = readSort(sort.values, descending, { list, param: sort.param })
  const names = splitNames(fields.values, fields.param)

  return {
    list,
    params,
    context,
    page: list.firstPage + Math.floor(offset / size),
    size,
    offset,
    sort:
      requested.length > 0
        ? requested
        : readSort(list.defaultSort, descending, { list, param: 'defaultSort', trusted: true }),
    descending,
    filter: readAllFilters(params, list),
    fields:
      names.length > 0 ? names.map((name) => resolveField(name, 'select', { list, param: fields.param })) : undefined,
  }
}

function refuseAny({ param, values }: Given, code: RequestError['code'], reason: string): void {
  if (values.length > 0) throw new RequestError(code, param, `"${param}" is ${show(values[0])}, but ${reason}.`)
}

function readAllFilters(params: Params, list: List): Filter | undefined {
  const spent = { conditions: 0, values: 0 }
  const { param } = given(params, list, 'filters')
  const sent = list.params.filters.length > 0 ? params.sent(param) : []
  if (sent.length === 0 && list.params.filters.some((name) => isRecord(params.nested(name)))) {
    throw new RequestError('invalid_filter', param, `"${param}" came as bracketed params. Send it as JSON text.`)
  }
  // A framework's parsed query holds a repeated param as a list of texts.
  const each = sent.flatMap((value) =>
    Array.isArray(value) && /^\s*\[/.test(typeof value[0] === 'string' ? value[0] : '') ? value : [value],
  )
  const filters = each.map((value) => readFiltersParam(value, { list, param, spent }))

  const search = given(params, list, 'search')
  if (list.search.length === 0) refuseAny(search, 'unknown_field', 'this list has no fields to search')
  const reading = { list, param: search.param }
  filters.push(searchFilter(readTerms(search.values, reading), list.search, reading))

  for (const [name, named] of list.namedFilters) {
    const values = params.all(name)
    if (values.length > 0) filters.push(readNamedFilter(named, values, { list, param: name, spent }))
  }
  return joinPresent('and', filters)
}
