import { RequestError } from '../core/errors.js'

import type { ListSettings } from '../core/list.js'
import type { Asked } from '../core/protocol.js'
import type { ListQuery, Params } from '../core/query.js'
import { isRecord } from '../core/values.js'
import { identityOf, joinPresent } from '../filters/ast.js'
import { cameAsArray, given, refuseAny } from '../request/param-values.js'
import { readFilters, readFiltersParam } from './filters.js'
import { readNamedFilter } from './named-filters.js'
import { readTerms, searchFilter } from './search.js'

/** `filters`, the protocol's own, the search and the named filters, ANDed. They share one allowance of conditions. */
export function readAllFilters(
  params: Params,
  list: ListSettings,
  asked: Asked,
): Pick<ListQuery, 'filter' | 'filterIdentity'> {
  const spent = { conditions: 0, values: 0 }
  const { param } = given(params, list, 'filters')
  const filters = sentFilters(params, list, param).map((value) => readFiltersParam(value, { list, param, spent }))
  for (const { filters: input, param, trusted } of asked.filters ?? []) {
    filters.push(readFilters(input, { list, param, trusted, spent }, 'and'))
  }
  const search = readSearch(params, list, asked)
  const named = [...list.namedFilters].flatMap(([name, rule]) => {
    const values = params.all(name)
    if (values.length === 0) return []
    const isArray = values.length > 1 || cameAsArray(params, name)
    return [{ name, values, filter: readNamedFilter(rule, { values, isArray }, { list, param: name, spent }) }]
  })
  return {
    filter: joinPresent('and', [...filters, search?.filter, ...named.map(({ filter }) => filter)]),
    // A named filter counts by what was sent, as what it stands for may depend on the clock.
    filterIdentity: () =>
      JSON.stringify([
        filters.flatMap((filter) => (filter ? [identityOf(filter)] : [])),
        search?.terms ?? [],
        named.map(({ name, values }) => JSON.stringify([name, values.map(asSent)])).sort(),
      ]),
  }
}

const asSent = (value: unknown) => (typeof value === 'object' ? value : String(value))

function sentFilters(params: Params, list: ListSettings, param: string): unknown[] {
  const sent = list.params.filters.length > 0 ? params.sent(param) : []
  if (sent.length === 0 && list.params.filters.some((name) => isRecord(params.nested(name)))) {
    throw new RequestError('invalid_filter', param, `"${param}" came as bracketed params. Send it as JSON text.`)
  }
  // A framework's parsed query holds a repeated param as a list of texts.
  const isRepeat = (value: unknown) => Array.isArray(value) && typeof value[0] === 'string' && /^\s*\[/.test(value[0])
  return sent.flatMap((value) => (isRepeat(value) ? value : [value]))
}

function readSearch(params: Params, list: ListSettings, asked: Asked) {
  const { param, values: sent } = given(params, list, 'search')
  const values = [...sent, ...(asked.search ?? [])]
  if (values.length === 0) return undefined
  if (list.search.length === 0 && !asked.searchIn) {
    refuseAny({ param, values }, 'unknown_field', 'this list has no fields to search')
  }
  const terms = readTerms(values, { list, param })
  return { terms, filter: searchFilter(terms, asked.searchIn ?? list.search, { list, param }) }
}
