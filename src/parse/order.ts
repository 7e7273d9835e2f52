import type { Position } from '../core/position.js'
import type { ListQuery, SortKey } from '../core/query.js'
import type { Table } from '../core/source.js'

/** The order in force. It ends in the list's key, so that no two rows tie. */
export function fullOrder(query: ListQuery, table?: Table): SortKey[] {
  const sort = query.sort.length > 0 || !table ? query.sort : table.baseOrder()
  const descending = sort.at(-1)?.descending ?? query.descending
  const order = [...sort, ...query.list.key.map((field) => ({ name: field.name, field, descending }))]
  // SQL Server refuses a column that is named twice, as two fields may name it.
  return order.filter((key, i) => order.findIndex((other) => other.field.column === key.field.column) === i)
}

/** The same rows, from the other end. */
export const reversed = (order: readonly SortKey[]): SortKey[] =>
  order.map((key) => ({
    ...key,
    descending: !key.descending,
    nulls: key.nulls && (key.nulls === 'first' ? 'last' : 'first'),
  }))

/** The same place, in the reversed order. */
export const mirrored = ({ marks, side }: Position): Position => ({ marks, side: side && (side === 1 ? -1 : 1) })
