import { RequestError, type RequestErrorCode } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { Protocol, ProtocolRequest } from '../core/protocol.js'
import type { Params } from '../core/query.js'
import { overLimit, splitNames } from '../parse/param-context.js'
import { follow, stepsOf } from '../parse/whitelist.js'
import { exceedsBytes, jsonAdvice } from '../request/json.js'
import { treeOf } from '../request/param-values.js'
import { arrayOf, parameter, STRING } from '../response/schemas.js'
import { isBlank, isRecord, toArray } from '../util/values.js'
import { show } from '../util/wording.js'
import { ADMIN_REFUSAL, adminProtocol, SUFFIXES, sortKey, suffixFilter } from './admin.js'
import type { Test } from './grid/filters.js'

/**
 * Backs react-admin's `ra-data-simple-rest`: reads `range`, `sort`, `filter` and `embed`, and writes an array with a
 * `Content-Range` header.
 * @example app.get('/api/tracks', listRoute(tracks.with({ protocol: reactAdmin() }), () => db('track')))
 */
export function reactAdmin(): Protocol<unknown[]> {
  return {
    ...adminProtocol('reactAdmin'),
    params: { page: [], size: [], sort: [], order: [] },
    read: (params, list) => ({
      range: readRange(readJson(params, 'range', 'invalid_page')),
      sort: readSort(readJson(params, 'sort', 'invalid_sort')),
      includes: readEmbed(readJson(params, 'embed', 'unknown_field')),
      ...readFilter(readJson(params, 'filter', 'invalid_filter'), list),
    }),
    headers({ items, total }, { offset }) {
      const rows = items.length > 0 ? `${offset}-${offset + items.length - 1}` : '*'
      return { 'Content-Range': `items ${rows}/${total}`, 'Access-Control-Expose-Headers': 'Content-Range' }
    },
    describe: (item, { maxSize, relations }) => ({
      reply: arrayOf(item),
      refusal: ADMIN_REFUSAL,
      headers: { 'Content-Range': { description: 'The rows given and the total: `items 0-9/120`.', schema: STRING } },
      parameters: [
        parameter('range', `The first and last row, as JSON: \`[0,9]\`. Default: every row, up to ${maxSize}.`, STRING),
        parameter('sort', 'A field and a direction, as JSON: `["id","DESC"]`.', STRING),
        parameter(
          'filter',
          `A JSON object of fields and values, with \`q\` to search. A name may end in ${SUFFIXES}.`,
          STRING,
        ),
        ...(relations.size > 0 ? [parameter('embed', 'Relations to include, as a JSON list.', STRING)] : []),
      ],
    }),
  }
}

function readJson(params: Params, param: string, code: RequestErrorCode): unknown {
  const [value, ...others] = params.sent(param)
  if (others.length > 0 || treeOf(params, param, code) !== undefined)
    throw new RequestError(code, param, `"${param}" takes one JSON value, with no repeats and no brackets in its name.`)
  if (typeof value !== 'string') return value
  try {
    return JSON.parse(value) ?? undefined
  } catch (error) {
    throw new RequestError(code, param, `"${param}" is not JSON. ${jsonAdvice(value, error)}`)
  }
}

function readRange(range: unknown): ProtocolRequest['range'] {
  if (range === undefined) return { param: 'range', offset: 0, size: 'all' }
  if (!Array.isArray(range) || range.length !== 2 || !range.every(Number.isInteger))
    throw new RequestError(
      'invalid_page',
      'range',
      `"range" takes a first and a last row, such as [0,9], not ${show(range)}.`,
    )
  const [first, last] = range
  return { param: 'range', offset: first, size: last - first + 1 }
}

function readSort(sort: unknown = []): ProtocolRequest['sort'] {
  if (!Array.isArray(sort) || sort.length > 2)
    throw new RequestError(
      'invalid_sort',
      'sort',
      `"sort" takes a field and a direction, such as ["id","ASC"], not ${show(sort)}.`,
    )
  const [name, direction] = sort
  return isBlank(name) ? undefined : { param: 'sort', keys: [sortKey(name, direction, 'sort')] }
}

const readEmbed = (embed: unknown): ProtocolRequest['includes'] =>
  embed === undefined ? undefined : { param: 'embed', paths: splitNames(toArray(embed), 'embed') }

function readFilter(filter: unknown = {}, list: ListSettings): Pick<ProtocolRequest, 'filters' | 'named' | 'search'> {
  if (!isRecord(filter))
    throw new RequestError(
      'invalid_filter',
      'filter',
      `"filter" takes an object, such as {"id":1}, not ${show(filter)}.`,
    )
  const most = list.limits.filters
  if (exceedsBytes(filter, most)) throw overLimit('filter', 'bytes', most)
  const { q, ...others } = filter
  const named = new Map(Object.entries(others).filter(([key]) => list.namedFilters.has(key)))
  const fields = Object.fromEntries(Object.entries(others).filter(([key]) => !named.has(key)))
  return {
    named,
    search: isBlank(q) ? [] : [q],
    filters: testsIn(fields, list).map((filters) => ({ param: 'filter', filters })),
  }
}

/** An input whose source is `album.title_like` is sent as `{ album: { title_like } }`. */
function testsIn(object: Record<string, unknown>, list: ListSettings, prefix = ''): Test[] {
  return Object.entries(object).flatMap(([key, value]) => {
    const path = prefix + key
    const isRelation = follow(stepsOf(path), 'filter', { list, param: 'filter' }).length === path.split('.').length
    return isRelation && isRecord(value) ? testsIn(value, list, `${path}.`) : [suffixFilter(path, value, list)]
  })
}
