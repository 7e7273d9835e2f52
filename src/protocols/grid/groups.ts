// Row grouping as grids ask for it: one level of a tree at a time, reached by the keys of the groups above it.
import { RequestError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import type { ProtocolRequest } from '../../core/protocol.js'
import { COUNT, checkGroupNames, pathOfGroup, resolveGroup } from '../../parse/groups.js'
import { findAllowed, findField, resolveField } from '../../parse/whitelist.js'
import { choices, show } from '../../util/wording.js'
import { isText } from './columns.js'
import { allOf, type Test } from './filters.js'
import { daysOfPeriod } from './periods.js'
import { gridSortKey, misshapen } from './request.js'

/** A group's value as a grid holds it. NULL and empty text are both `''`, as neither grid can open a `null`. */
export type GroupKey = string | number | boolean

/** What a grid's request asks of its groups, checked. */
export interface Level {
  /** The param that names the groups. */
  readonly param: string
  /** Every column that the grid groups by, outermost first. */
  readonly groups: readonly string[]
  /** The keys of the open groups above this level. */
  readonly keys: readonly GroupKey[]
  /** The group that this level shows, or `undefined` if it shows rows. */
  readonly group: string | undefined
  /** For each aggregated column, the name of its summary, or `count`. */
  readonly values: ReadonlyMap<string, string>
  /** Whether the reply is to hold the aggregates of all the matching rows. */
  readonly hasTotals: boolean
}

const KEYS = 'groupKeys'

/** Checks the groups and the keys of a request. */
export function readPath(
  param: string,
  groups: readonly string[],
  sent: readonly unknown[],
  list: ListSettings,
): Omit<Level, 'values' | 'hasTotals'> {
  checkGroupNames(groups, param, list)
  if (sent.length > groups.length)
    throw new RequestError('invalid_value', KEYS, `"${KEYS}" has more keys than "${param}" has groups.`)
  const keys = sent.map((key) => {
    if (typeof key === 'object' && key) throw misshapen('invalid_value', KEYS, key, 'text, a number or a boolean')
    return (key ?? '') as GroupKey
  })
  return { param, groups, keys, group: groups[keys.length] }
}

/**
 * Finds the summary for each pair of a column and an aggregate.
 * @param countsRows The grid's name for the aggregate that counts rows, NULLs too. It needs no summary.
 */
export function readValues(
  param: string,
  pairs: readonly (readonly [column: string, aggregate: string])[],
  countsRows: string,
  list: ListSettings,
): Level['values'] {
  const declared = [...list.summary].filter(([, [, aggregate]]) => aggregate !== countsRows)
  function summaryOf(column: string, aggregate: string): string {
    if (aggregate === countsRows) {
      if (!list.groups.has(column) && !findAllowed(column, list)) resolveField(column, 'select', { list, param })
      return COUNT
    }
    const [name] = declared.find(([, pair]) => pair[0] === column && pair[1] === aggregate) ?? []
    if (name !== undefined) return name
    const shown = declared.filter(([, [path]]) => !findField(path, list)?.hidden)
    const allowed = [...shown.map(([, [path, one]]) => `${one}(${path})`), `${countsRows}(any field)`]
    const message = `Cannot aggregate ${show(column)} with ${show(aggregate)}. ${choices('', allowed)}`
    throw new RequestError('unknown_field', param, message)
  }
  return new Map(pairs.map(([column, aggregate]) => [column, summaryOf(column, aggregate)]))
}

/** Matches the rows of one group. */
function inGroup(name: string, key: GroupKey, list: ListSettings): Test {
  const { field, period } = resolveGroup(name, list)
  const path = pathOfGroup(name, list)
  const mayBeEmpty = isText(field) && field.values?.includes('') !== false
  if (key === '' && !mayBeEmpty) return [path, 'is', null]
  if (isText(field)) return [path, '=', key, { caseSensitive: true, orNull: key === '' }]
  if (!period) return [path, '=', key]
  const days = daysOfPeriod(String(key), period)
  if (!days) throw misshapen('invalid_value', KEYS, key, `a ${period}`)
  return [path, 'between', days]
}

type Sort = NonNullable<ProtocolRequest['sort']>

/** A grid sends one sort for all its levels. Groups go by their key and their aggregates, and rows by the other columns. */
function sortAt({ groups, group, values }: Level, { param, keys }: Sort, list: ListSettings): Sort {
  if (group === undefined) return { param, keys: keys.filter(({ name }) => !groups.includes(name)) }
  const own = keys.flatMap((key) => {
    const name = key.name === group ? group : values.get(key.name)
    if (name !== undefined) return [{ ...key, name }]
    if (!groups.includes(key.name)) resolveField(key.name, 'sort', { list, param })
    return []
  })
  return { param, keys: [...own, gridSortKey(group, 'asc')] }
}

/** Narrows a request for rows to one level of its groups. */
export function atLevel(level: Level, request: ProtocolRequest & { sort: Sort }, list: ListSettings): ProtocolRequest {
  const { param, groups, keys, group, values, hasTotals } = level
  const path = allOf(keys.map((key, i) => inGroup(groups[i] as string, key, list)))
  const summary = group !== undefined || hasTotals ? [...new Set(values.values())] : []
  return {
    ...request,
    sort: sortAt(level, request.sort, list),
    // A declared group can be opened, even if its field takes no filters.
    filters: [...(request.filters ?? []), { param: KEYS, filters: path, trusted: true }],
    group: {
      param,
      names: group === undefined ? [] : [group],
      summary: summary.length > 0 ? summary : undefined,
      exact: true,
    },
  }
}
