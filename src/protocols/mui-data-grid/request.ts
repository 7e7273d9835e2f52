// Reads the params that the grid gives its data source.
import { z } from 'zod'
import { RequestError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import type { ProtocolRequest } from '../../core/protocol.js'
import type { Params } from '../../core/query.js'
import { codecs } from '../../fields/index.js'
import { checkPhrases } from '../../parse/search.js'
import { findField } from '../../parse/whitelist.js'
import { isNumeric, requireColumn } from '../grid/columns.js'
import { allOf, anyOf, type Test } from '../grid/filters.js'
import { atLevel } from '../grid/groups.js'
import { gridSortKey, listOf, readState, refuseGrouping } from '../grid/request.js'
import { columnBehind, readLevel } from './groups.js'
import { itemTest, type MuiColumnType } from './operators.js'

const LOGIC = z.enum(['and', 'or']).nullish()
const PAGINATION = z.object({ page: z.int().min(0), pageSize: z.int() })
const SORT = listOf(z.object({ field: z.string(), sort: z.enum(['asc', 'desc']).nullish() }))
const FILTER = z.object({
  items: listOf(z.object({ field: z.string(), operator: z.string(), value: z.unknown().optional() })).default([]),
  logicOperator: LOGIC,
  quickFilterValues: listOf(z.union([z.string(), z.number()], 'expected text')).nullish(),
  quickFilterLogicOperator: LOGIC,
})

/** The page size of the grid's "All" option. */
const ALL = -1

export function readRequest(
  params: Params,
  list: ListSettings,
  types: ReadonlyMap<string, MuiColumnType>,
): ProtocolRequest {
  const level = readLevel(params, list)
  const nameOf = (field: string) => (level ? columnBehind(field) : field)
  if (!level) refuseGrouping(params, ['groupKeys', 'groupFields', 'aggregationModel', 'pivotModel'])
  const sorts = readState(params, 'sortModel', SORT, 'invalid_sort') ?? []
  const model = readState(params, 'filterModel', FILTER, 'invalid_filter')
  const param = 'filterModel'
  const tests = (model?.items ?? []).map(({ field, operator, value }) =>
    itemTest({ ...requireColumn(nameOf(field), list, param), type: types.get(nameOf(field)) }, operator, value),
  )
  const words = (model?.quickFilterValues ?? []).map(String).filter((word) => word !== '')
  const quick = quickFilter(words, model?.quickFilterLogicOperator === 'or', list)
  const request = {
    range: readRange(params, level?.keys.length ? list.maxSize : undefined),
    sort: {
      param: 'sortModel',
      keys: sorts.flatMap(({ field, sort }) => (sort ? [gridSortKey(nameOf(field), sort)] : [])),
    },
    filters: [
      { param, filters: model?.logicOperator === 'or' ? anyOf(tests) : allOf(tests) },
      ...(quick.filters ?? []),
    ],
    phrases: quick.phrases,
    rankBy: quick.rankBy,
  }
  return level ? atLevel(level, request, list) : request
}

/**
 * `start` and `end` beat the page, as a grid that loads rows while it scrolls moves only them.
 * @param openSize How many rows a `start` with no `end` gives. It is how the data source reads the whole of a group.
 */
function readRange(params: Params, openSize?: number): ProtocolRequest['range'] {
  const pagination = readState(params, 'paginationModel', PAGINATION, 'invalid_page')
  const [start, end] = ['start', 'end'].map((param) => readState(params, param, z.int(), 'invalid_page'))
  if (pagination?.pageSize === ALL) return { param: 'paginationModel', offset: 0, size: 'all' }
  if (start !== undefined && end !== undefined)
    return { param: start < 0 || !pagination ? 'start' : 'paginationModel', offset: start, size: end - start + 1 }
  if (start !== undefined && openSize) return { param: 'start', offset: start, size: openSize }
  if (start !== undefined || end !== undefined)
    throw new RequestError('invalid_page', start === undefined ? 'start' : 'end', 'Send both "start" and "end".')
  if (!pagination) return undefined
  return { param: 'paginationModel', offset: pagination.page * pagination.pageSize, size: pagination.pageSize }
}

/** The list's search, unless that covers a number: the grid wants a number to equal the word, not to contain it. */
function quickFilter(
  words: readonly string[],
  any: boolean,
  list: ListSettings,
): Pick<ProtocolRequest, 'filters' | 'phrases' | 'rankBy'> {
  const param = 'filterModel'
  const numberField = (name: string) => {
    const field = findField(name, list)
    return field && isNumeric(field) ? field : undefined
  }
  // Only the search can look inside an array.
  if (!list.search.some(numberField) || list.search.some((name) => findField(name, list)?.type === 'array'))
    return { phrases: { param, values: words, any } }

  checkPhrases(words, { list, param })
  const found = (word: string, name: string): Test => {
    const field = numberField(name)
    if (!field) return [name, 'like', word, { caseSensitive: false, anyApostrophe: true }]
    const number = codecs[field.type].read(word, field)
    const isPossible = number !== undefined && field.schema?.safeParse(number).success !== false
    return [name, 'in', isPossible ? [number] : []]
  }
  const tests = words.map((word) => anyOf(list.search.map((name) => found(word, name))))
  return {
    filters: [{ param, filters: any ? anyOf(tests) : allOf(tests), trusted: true }],
    rankBy: { param, values: words },
  }
}
