// The `group` param, and the sort of a request that has one.
import type { Group, Grouping, Measure } from '../core/aggregations.js'
import { ConfigError, RequestError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { ProtocolRequest } from '../core/protocol.js'
import type { Params } from '../core/query.js'
import { given, refuseAny } from '../request/param-values.js'
import { choices, show } from '../util/wording.js'
import { COUNT, checkType, SCALARS } from './aggregations.js'
import { overLimit, splitNames } from './param-context.js'
import type { SortRequest } from './sort.js'
import { resolveField } from './whitelist.js'

export { COUNT }

/** The path of the field that a declared group is of. */
export function pathOfGroup(name: string, list: ListSettings): string {
  const options = list.groups.get(name)
  return typeof options === 'object' ? options.field : name
}

export function resolveGroup(name: string, list: ListSettings): Group {
  const [option, path, options] = [`groups.${name}`, pathOfGroup(name, list), list.groups.get(name)]
  const { via, field } = resolveField(path, 'filter', { list, param: option, trusted: true })
  if (via.some((relation) => relation.many))
    throw new ConfigError(
      `${option}: "${path}" has many values for each row, which would be summed once for each. Use a facet.`,
    )
  if (field.hidden) throw new ConfigError(`${option}: "${path}" is hidden, but each group would show its value.`)
  const period = typeof options === 'object' ? options.by : undefined
  checkType(option, period ? '`by`' : 'a group', field.type, period ? ['date', 'datetime'] : SCALARS)
  return { name, via, field, period }
}

/** Throws a `RequestError` for a group that is not declared, or for too many. */
export function checkGroupNames(names: readonly string[], param: string, list: ListSettings): void {
  const unknown = names.find((name) => !list.groups.has(name))
  if (unknown !== undefined)
    throw new RequestError(
      'unknown_field',
      param,
      `There is no group ${show(unknown)}. ${choices(unknown, [...list.groups.keys()])}`,
    )
  if (names.length > list.limits.groups) throw overLimit(param, 'groups', list.limits.groups)
}

/** The groups that a request names, if any. */
export function readGroups(params: Params, list: ListSettings, fromProtocol: ProtocolRequest): Group[] {
  const sent = given(params, list, 'group')
  const { param, names } = fromProtocol.group ?? { param: sent.param, names: splitNames(sent.values, sent.param) }
  checkGroupNames(names, param, list)
  if (names.length === 0) return []
  // A grid sends the same params for every level, and these are for its rows.
  for (const name of fromProtocol.group ? [] : (['fields', 'includes'] as const))
    refuseAny(given(params, list, name), 'unknown_field', "a group's item holds only its groups, count and summary")
  for (const name of ['after', 'before'] as const)
    refuseAny(given(params, list, name), 'invalid_cursor', 'groups are paged by number')
  return [...new Set(names)].map((name) => {
    const group = resolveGroup(name, list)
    return fromProtocol.group?.exact && ['string', 'enum'].includes(group.field.type)
      ? { ...group, exact: true }
      : group
  })
}

/** How a request comes by a summary or a group that the list declares: `Add summary=people to the request.` */
function askingFor(name: string, list: ListSettings): string | undefined {
  const [param] = list.summary.has(name) ? list.params.summary : list.groups.has(name) ? list.params.group : []
  return param && `Add ${param}=${name} to the request.`
}

/** Checks a sort against what the items hold, and ends it in the groups. NULL comes last, unless a field says otherwise. */
export function toGrouping(
  groups: readonly Group[],
  measures: readonly Measure[],
  sort: SortRequest,
  list: ListSettings,
): Grouping {
  const allowed = [...groups.map(({ name }) => name), COUNT, ...measures.map(({ name }) => name)]
  const unknown = sort.terms.find(({ name }) => !allowed.includes(name))?.name
  if (unknown !== undefined) {
    const advice = askingFor(unknown, list) ?? choices(unknown, allowed)
    throw new RequestError('unknown_field', sort.param, `Cannot sort these groups by ${show(unknown)}. ${advice}`)
  }
  const ties = groups.map(({ name }) => ({
    name,
    descending: sort.terms.length === 0 && sort.descending,
    nulls: undefined,
  }))
  const terms = [...sort.terms, ...ties]
  const order = terms
    .filter((term, i) => terms.findIndex(({ name }) => name === term.name) === i)
    .map(({ name, descending = sort.descending, nulls }) => ({
      name,
      descending,
      nulls: groups.find((group) => group.name === name)?.field.nulls ?? nulls ?? 'last',
    }))
  return { groups, measures, order }
}
