// The `facets` and `summary` params.

import type { Aggregate, Facet, Measure } from '../core/aggregations.js'
import { ConfigError, RequestError } from '../core/errors.js'
import { type FieldType, NUMBERS, ORDERED, type Value } from '../core/field.js'
import type { Filter } from '../core/filter.js'
import type { ListSettings } from '../core/list.js'
import type { ListQuery, Params } from '../core/query.js'
import { codecOf } from '../fields/index.js'
import { elementOf } from '../fields/json.js'
import { joinPresent, withoutField } from '../filters/ast.js'
import { given, refuseAny } from '../request/param-values.js'
import { choices, show } from '../util/wording.js'
import { splitNames } from './param-context.js'
import { resolveField } from './whitelist.js'

export const SCALARS: readonly FieldType[] = [...ORDERED, 'boolean', 'uuid', 'enum']

const TYPES_FOR: Readonly<Record<Aggregate, readonly FieldType[]>> = {
  sum: NUMBERS,
  avg: NUMBERS,
  min: ORDERED,
  max: ORDERED,
  count: SCALARS,
  distinct: SCALARS,
}

export function checkType(option: string, what: string, type: FieldType, allowed: readonly FieldType[]): void {
  if (!allowed.includes(type))
    throw new ConfigError(`${option}: ${what} needs a field of type ${allowed.join(', ')}, but this one is '${type}'.`)
}

export function resolveFacet(name: string, list: ListSettings): Facet {
  const option = `facets.${name}`
  const { via, field } = resolveField(name, 'filter', { list, param: option, trusted: true })
  const counted = field.type === 'array' ? elementOf(field) : field
  const spec = list.facets.get(name)
  const options = typeof spec === 'object' ? spec : { limit: undefined }
  if ('by' in options) {
    checkType(option, '`by`', counted.type, ['date', 'datetime'])
    return { name, via, field, kind: 'calendar', period: options.by }
  }
  if (!('ranges' in options)) {
    checkType(option, 'a facet', counted.type, SCALARS)
    return { name, via, field, kind: 'values', limit: options.limit ?? 20 }
  }

  checkType(option, '`ranges`', counted.type, ORDERED)
  const codec = codecOf(counted)
  const bounds = options.ranges.map((bound) => codec.read(bound, counted))
  const rises = (bound: Value | undefined, i: number): bound is Value =>
    bound !== undefined && (i === 0 || codec.order(bounds[i - 1] as Value, bound) < 0)
  if (bounds.every(rises)) return { name, via, field, kind: 'ranges', bounds }
  throw new ConfigError(
    `${option}: \`ranges\` must rise, and each must be ${codec.expected}, unlike ${show(options.ranges)}.`,
  )
}

/** The name under which an item holds its number of rows. */
export const COUNT = 'count'

/** A declared summary or, for a protocol that asks for `count`, the number of rows. */
export function resolveMeasure(name: string, list: ListSettings): Measure {
  const [anyField] = name === COUNT && !list.summary.has(name) ? list.fields.values() : []
  if (anyField) return { name, via: [], field: anyField, aggregate: 'count', ofRows: true }
  const option = `summary.${name}`
  const [path = '', aggregate = 'count'] = list.summary.get(name) ?? []
  const { via, field } = resolveField(path, 'filter', { list, param: option, trusted: true })
  if (via.some((relation) => relation.many))
    throw new ConfigError(
      `${option}: "${path}" has many values for each row. Select their sum or count in the base query, and declare that.`,
    )
  checkType(option, `'${aggregate}'`, field.type, TYPES_FOR[aggregate])
  return { name, via, field, aggregate }
}

function namesIn(params: Params, list: ListSettings, kind: 'facets' | 'summary'): string[] {
  const sent = given(params, list, kind)
  if (list.protocol.overview === false) refuseAny(sent, 'unknown_field', "this list's replies have no room for that")
  const names = splitNames(sent.values, sent.param)
  const unknown = names.find((name) => !list[kind].has(name))
  if (unknown === undefined) return names
  const message = `There is no ${kind === 'facets' ? 'facet' : 'summary'} ${show(unknown)}. ${choices(unknown, [...list[kind].keys()])}`
  throw new RequestError('unknown_field', sent.param, message)
}

/** `conditions` are all of the request's filters but its `search`, which no facet leaves out. `summary` is a protocol's own choice. */
export function readAggregations(
  params: Params,
  list: ListSettings,
  conditions: Filter | undefined,
  search: Filter | undefined,
  summary?: readonly string[],
): Pick<ListQuery, 'facets' | 'measures'> | undefined {
  if (list.facets.size + list.summary.size === 0 && !summary) return undefined
  const facets = namesIn(params, list, 'facets').map((name) => ({
    facet: resolveFacet(name, list),
    filter: joinPresent('and', [withoutField(conditions, name), search]),
  }))
  const measures = (summary ?? namesIn(params, list, 'summary')).map((name) => resolveMeasure(name, list))
  return facets.length + measures.length > 0 ? { facets, measures } : undefined
}
