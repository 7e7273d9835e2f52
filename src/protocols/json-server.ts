import { RequestError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { Protocol, ProtocolRequest } from '../core/protocol.js'
import type { Params } from '../core/query.js'
import { withoutBlanks } from '../parse/filter-objects.js'
import { readWhole } from '../parse/page.js'
import { splitNames } from '../parse/param-context.js'
import { offered, resolveField } from '../parse/whitelist.js'
import { given, givenAs, refuseAny, treeOf } from '../request/param-values.js'
import { arrayOf, INTEGER, parameter, STRING } from '../response/schemas.js'
import { choices, show } from '../util/wording.js'
import { ADMIN_REFUSAL, adminProtocol, SUFFIXES, sortKey, splitSuffix, suffixFilter } from './admin.js'

const OWN_PARAMS = ['_start', '_end', '_sort', '_order', '_embed']

/**
 * Backs `ra-data-json-server` and Refine's simple REST provider: reads `_start`, `_end`, `_sort`, `_order`, `_embed`,
 * `q` and a param for each filter, and writes an array with an `X-Total-Count` header.
 * @example app.get('/api/tracks', listRoute(tracks.with({ protocol: jsonServer() }), () => db('track')))
 */
export function jsonServer(): Protocol<unknown[]> {
  return {
    ...adminProtocol('jsonServer'),
    // Any other name is a filter, so the standard ones that a field might well have are given up.
    params: { page: ['_page'], size: ['_limit'], search: ['q'], sort: [], order: [], after: [], before: [] },
    fixed: { firstPage: 1, oversize: 'reject' },
    read(params, list) {
      for (const name of OWN_PARAMS) refuseNamedBrackets(params, name)
      const paths = splitNames(params.all('_embed'), '_embed')
      return {
        range: readRange(params, list),
        sort: readSort(params),
        filters: readFilters(params, list),
        includes: paths.length > 0 ? { param: '_embed', paths } : undefined,
      }
    },
    headers: () => ({ 'Access-Control-Expose-Headers': 'X-Total-Count' }),
    describe: (item, list) => ({
      reply: arrayOf(item),
      refusal: ADMIN_REFUSAL,
      parameters: [
        parameter('_start', 'The first row, from 0.', { ...INTEGER, minimum: 0 }),
        parameter('_end', `The row after the last. Default: every row, up to ${list.maxSize}.`, INTEGER),
        parameter('_sort', 'Fields to sort by, separated by commas.', STRING),
        parameter('_order', '`asc` or `desc` for each field of `_sort`, separated by commas.', STRING),
        ...(list.relations.size > 0 ? [parameter('_embed', 'Relations to include.', STRING)] : []),
        ...offered('filter', list).map(([path]) =>
          parameter(
            path,
            `Rows with this value; repeat it for any of several. The name may end in ${SUFFIXES}.`,
            STRING,
          ),
        ),
      ],
    }),
  }
}

function refuseNamedBrackets(params: Params, name: string): void {
  const tree = treeOf(params, name, 'invalid_value') ?? []
  if (!Array.isArray(tree) || tree.some((member) => typeof member === 'object'))
    throw new RequestError('invalid_value', name, `"${name}" takes no names in brackets. Send ${name}=… instead.`)
}

function readRange(params: Params, list: ListSettings): ProtocolRequest['range'] {
  const [start, end] = ['_start', '_end'].map((name) => readWhole(givenAs(params, name), 'invalid_page'))
  const [page, limit] = [given(params, list, 'page'), given(params, list, 'size')]
  if (start === undefined && end === undefined)
    return page.values.length + limit.values.length > 0 ? undefined : { param: '_end', offset: 0, size: 'all' }

  refuseAny(page, 'invalid_page', '"_start" and "_end" say which rows to give')
  const offset = start ?? 0
  if (end === undefined) return { param: '_start', offset, size: readWhole(limit, 'invalid_size') ?? 'all' }
  refuseAny(limit, 'invalid_size', '"_end" says how many rows to give')
  return { param: offset < 0 ? '_start' : '_end', offset, size: end - offset }
}

function readSort(params: Params): ProtocolRequest['sort'] {
  const partsOf = (name: string) =>
    params
      .all(name)
      .flatMap((value) => (typeof value === 'string' ? value.split(',').map((part) => part.trim()) : [value]))
  const [names, directions] = [partsOf('_sort'), partsOf('_order')]
  if (directions.length > names.length)
    throw new RequestError('invalid_sort', '_order', '"_order" has more directions than "_sort" has fields.')
  return { param: '_sort', keys: names.map((name, i) => sortKey(name, directions[i], '_order')) }
}

function readFilters(params: Params, list: ListSettings): ProtocolRequest['filters'] {
  const appsOwn = Array.isArray(list.strict) ? list.strict : []
  const names = params
    .names()
    .filter((name) => !list.paramNames.has(name) && !OWN_PARAMS.includes(name) && !appsOwn.includes(name))
  return names.flatMap((param) => {
    if (list.strict) checkKnown(param, list)
    const tree = withoutBlanks(treeOf(params, param, 'invalid_filter'))
    const values = params.all(param)
    const tests = [
      values.length > 1 ? values : values[0],
      Array.isArray(tree) && tree.length === values.length ? undefined : tree,
    ]
    return tests
      .filter((test) => test !== undefined)
      .map((test) => ({ param, filters: suffixFilter(param, test, list) }))
  })
}

/** A strict list promises `unknown_param`, where the whitelist would say `unknown_field`. */
function checkKnown(param: string, list: ListSettings): void {
  try {
    resolveField(splitSuffix(param, list).name, 'filter', { list, param })
  } catch (error) {
    if (!(error instanceof RequestError)) throw error
    const known = [...offered('filter', list).map(([path]) => path), ...OWN_PARAMS, ...list.paramNames]
    throw new RequestError(
      'unknown_param',
      param.slice(0, 100),
      `There is no param ${show(param)}. ${choices(param, known)}`,
    )
  }
}
