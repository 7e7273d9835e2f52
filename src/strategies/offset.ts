import type { ListQuery } from '../core/query.js'
import type { Table } from '../core/source.js'
import { fullOrder } from '../parse/order.js'
import type { Needs, RowPage } from './types.js'

/** Reads a page by skipping rows. One row more than the page tells whether it is the last. */
export async function offsetPage(table: Table, query: ListQuery, { fields, links }: Needs): Promise<RowPage> {
  const { list, filter, offset, size } = query
  const found = await table.read({ filter, order: fullOrder(query, table), offset, limit: size + 1, fields, links })
  const rows = found.slice(0, size)
  const total = list.count === 'none' ? null : await table.count(filter)
  const pages = total === null ? null : Math.ceil(total / size)
  const baseTotal =
    total === null || !list.protocol.countsBase ? undefined : filter ? await table.count(undefined) : total
  return {
    rows,
    total,
    pages,
    baseTotal,
    first: offset === 0,
    last: found.length <= size,
    effort: { iterations: 1, examined: rows.length },
  }
}
