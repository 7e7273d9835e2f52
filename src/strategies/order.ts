import type { ListQuery, SortKey } from '../core/query.js'
import type { Table } from '../core/source.js'

/** The order in force. It ends in the list's key, so that no two rows tie. */
export function fullOrder(query: ListQuery, table?: Table): SortKey[] {
  const sort = query.sort.length > 0 || !table ? query.sort : table.baseOrder()
  const descending = sort.at(-1)?.descending ?? query.descending
  const unused = query.list.key.filter((field) => !sort.some((key) => key.name === field.name))
  const order = [...sort, ...unused.map((field) => ({ name: field.name, field, descending }))]
  // SQL Server refuses a column that is named twice, as two fields may name it.
  return order.filter((key, i) => order.findIndex((other) => other.field.column === key.field.column) === i)
}
