import type { Field } from '../core/field.js'
import type { ListSettings } from '../core/list.js'
import type { Position } from '../core/position.js'
import type { ListQuery, SortKey } from '../core/query.js'
import { pathName } from '../core/relation.js'
import type { Table } from '../core/source.js'

/** The order in force. It ends in the list's key, so that no two rows tie. */
export function fullOrder(query: ListQuery, table?: Table): SortKey[] {
  const sort = query.sort.length > 0 || !table ? query.sort : table.baseOrder()
  const order = endInKey(sort, query.list, query.descending)
  return query.relevance ? [query.relevance, ...order] : order
}

/** A copy of `field` that sorts with regard to letter case. */
export const asStored = (field: Field): Field => (field.ignoreCase ? { ...field, ignoreCase: false } : field)

/** What tells rows apart: the key, or if there is none, all that can be sorted on. */
function tieBreakers({ key, fields }: ListSettings): readonly Field[] {
  const chosen = key.length > 0 ? key : [...fields.values()].filter((field) => field.sortable)
  return [...chosen, ...chosen.filter((field) => field.ignoreCase).map(asStored)]
}

/** Adds the list's key in the direction of the last sort key, or if there is none, as `turned` says. */
export function endInKey(sort: readonly SortKey[], list: ListSettings, turned: boolean): SortKey[] {
  const descending = sort.at(-1)?.descending ?? turned
  const order: SortKey[] = [...sort, ...tieBreakers(list).map((field) => ({ name: field.name, field, descending }))]
  // SQL Server refuses a column that is named twice, as two fields may name it.
  const columns = order.map(({ via, field: { name, column, path, type, ignoreCase, aggregate } }) =>
    via || path || ignoreCase || aggregate
      ? JSON.stringify([via && pathName(via), column, path && [path, type], !ignoreCase, aggregate && name])
      : column,
  )
  const distinct = order.filter((_, i) => columns.indexOf(columns[i] as string) === i)
  if (list.key.length < 2) return distinct
  // A unique index lets a part of a composite key hold NULL, and a seek that ruled it out would lose those rows.
  return distinct.map((key) =>
    list.key.includes(key.field) ? { ...key, field: { ...key.field, nullable: true } } : key,
  )
}

/** The order that gives the rows from last to first. */
export const reversed = (order: readonly SortKey[]): SortKey[] =>
  order.map((key) => ({
    ...key,
    descending: !key.descending,
    nulls: key.nulls && (key.nulls === 'first' ? 'last' : 'first'),
  }))

/** Converts a position for use in the reversed order, where before and after are swapped. */
export const mirrored = ({ sortValues, side }: Position): Position => ({
  sortValues,
  side: side && (side === 1 ? -1 : 1),
})
