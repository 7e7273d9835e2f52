import type { Filter } from '../core/filter.js'
import type { ListSettings } from '../core/list.js'
import type { ProtocolRequest } from '../core/protocol.js'
import type { ListQuery, Params } from '../core/query.js'
import { conditionsOf, identityOf, joinPresent } from '../filters/ast.js'
import { cameAsArray, given, refuseAny, treeOf } from '../request/param-values.js'
import { isBlank, toArray } from '../util/values.js'
import { readAggregations } from './aggregations.js'
import { readFieldParams } from './field-params.js'
import { listFromBrackets } from './filter-objects.js'
import { readFilters, readFiltersParam } from './filters.js'
import { readNamedFilter } from './named-filters.js'
import { overLimit } from './param-context.js'
import { relevanceKey } from './relevance.js'
import { checkPhrases, readTerms, searchedFields, searchFilter } from './search.js'
import type { ProtocolReading } from './unread-params.js'

/** `filters`, the protocol's own, the search and the named filters, ANDed. They share one allowance of conditions. */
export function readAllFilters(
  { rest: params, fromProtocol, taken }: ProtocolReading,
  list: ListSettings,
  ranked = false,
): Pick<ListQuery, 'filter' | 'relevance' | 'filterIdentity' | 'facets' | 'measures'> {
  const spent = { conditions: 0, values: 0 }
  const { param, sent } = sentFilters(params, list)
  const filters = sent.map((value) => readFiltersParam(value, { list, param, spent }))
  const checkLongTexts = longTextChecker(list)
  for (const { filters: input, param, trusted } of fromProtocol.filters ?? []) {
    const filter = readFilters(input, { list, param, trusted, spent, fromProtocol: true }, 'and')
    checkLongTexts(filter, param)
    filters.push(filter)
  }
  for (const { filters: input, param } of readFieldParams(params, list, taken))
    filters.push(readFilters(input, { list, param, spent }, 'and'))
  const search = readSearch(params, list, fromProtocol)
  const named = [...list.namedFilters].flatMap(([name, rule]) => {
    const nested = fromProtocol.named?.get(name)
    const values = isBlank(nested)
      ? params.all(name)
      : [...params.all(name), ...toArray(nested).filter((one) => !isBlank(one))]
    if (values.length === 0) return []
    const isArray = values.length > 1 || Array.isArray(nested) || cameAsArray(params, name)
    return [{ name, values, filter: readNamedFilter(rule, { values, isArray }, { list, param: name, spent }) }]
  })
  const ofNamed = named.map(({ filter }) => filter)
  return {
    ...readAggregations(
      params,
      list,
      joinPresent('and', [...filters, ...ofNamed]),
      search?.filter,
      fromProtocol.group?.summary,
    ),
    filter: joinPresent('and', [...filters, search?.filter, ...ofNamed]),
    relevance: ranked ? readRelevance(search, fromProtocol, list) : undefined,
    // A named filter counts by what was sent, as what it stands for may depend on the clock.
    filterIdentity: () =>
      JSON.stringify([
        filters.flatMap((filter) => (filter ? [identityOf(filter)] : [])),
        search?.terms ?? [],
        named.map(({ name, values }) => JSON.stringify([name, values.map(asSent)])).sort(),
      ]),
  }
}

/**
 * A grid's test for equal text has its own rule on letter case, so it becomes a pattern. It may be longer than a
 * search, but PostgreSQL takes over a minute to compile a pattern of 128,000 letters.
 */
function longTextChecker({ limits }: ListSettings): (filter: Filter | undefined, param: string) => void {
  const longest = 10 * limits.searchLength
  let total = 0
  return (filter, param) => {
    for (const condition of conditionsOf(filter)) {
      const length = condition.kind === 'match' ? condition.pattern.pieces.join('').length : 0
      if (length <= limits.searchLength) continue
      total += length
      if (length > longest) throw overLimit(param, 'characters in a text to compare', longest)
      if (total > limits.filters) throw overLimit(param, 'characters in long texts', limits.filters)
    }
  }
}

const asSent = (value: unknown) => (typeof value === 'object' ? value : String(value))

const isJsonText = (value: unknown) => typeof value === 'string' && /^\s*[[{]/.test(value)

/** Each `filters` that was sent, as JSON text or as what that stands for, under the strongest of the param's names. */
function sentFilters(params: Params, list: ListSettings): { param: string; sent: unknown[] } {
  for (const param of list.params.filters) {
    const tree = treeOf(params, param, 'invalid_filter')
    // A repeated param may come as a list of texts, from `filters[]` or from a framework's parsed query.
    const isRepeat = (value: unknown) => Array.isArray(value) && isJsonText(value.find((member) => !isBlank(member)))
    const bracketed = tree === undefined ? [] : [isRepeat(tree) ? tree : listFromBrackets(tree, param)]
    const sent = [...params.bare(param), ...bracketed].flatMap((value) =>
      isRepeat(value) ? (value as unknown[]).filter((member) => !isBlank(member)) : [value],
    )
    if (sent.length > 0) return { param, sent }
  }
  return { param: 'filters', sent: [] }
}

function readSearch(params: Params, list: ListSettings, { search = [], phrases, searchIn }: ProtocolRequest) {
  const { param: own, values: sent } = given(params, list, 'search')
  const values = [...sent, ...search]
  const literal = phrases?.values.filter((phrase) => phrase !== '') ?? []
  if (values.length + literal.length === 0) return undefined
  const param = phrases && values.length === 0 ? phrases.param : own
  if (list.search.length === 0 && !searchIn)
    refuseAny({ param, values: [...values, ...literal] }, 'unknown_field', 'this list has no fields to search')

  const reading = { list, param }
  const terms = readTerms(values, reading)
  checkPhrases(literal, reading)
  const all = [...terms, ...literal]
  const fields = all.length > 0 ? searchedFields(searchIn ?? list.search, reading) : []
  const filterOf = (some: readonly string[]) => searchFilter(some, fields, reading)
  const ofPhrases = phrases?.any
    ? joinPresent(
        'or',
        literal.map((phrase) => filterOf([phrase])),
      )
    : filterOf(literal)
  return {
    terms: literal.length > 0 ? [terms, literal, phrases?.any] : terms,
    filter: joinPresent('and', [filterOf(terms), ofPhrases]),
    all,
    fields,
  }
}

function readRelevance(search: ReturnType<typeof readSearch>, { rankBy }: ProtocolRequest, list: ListSettings) {
  const terms = [...(search?.all ?? []), ...(rankBy?.values ?? [])]
  if (terms.length === 0) return undefined
  const fields = rankBy ? searchedFields(list.search, { list, param: rankBy.param }) : (search?.fields ?? [])
  return fields.length > 0 ? relevanceKey(terms, fields, list) : undefined
}
