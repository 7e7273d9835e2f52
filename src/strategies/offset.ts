import type { Field } from '../core/field.js'
import type { Page } from '../core/page.js'
import type { ListQuery } from '../core/query.js'
import type { Row, Table } from '../core/source.js'
import { fullOrder } from './order.js'

/** A page whose rows are not yet items. */
export interface RowPage extends Omit<Page, 'items'> {
  readonly rows: readonly Row[]
}

/** Reads a page by skipping rows. One row more than the page tells whether it is the last. */
export async function offsetPage(table: Table, query: ListQuery, fields?: readonly Field[]): Promise<RowPage> {
  const { list, filter, offset, size } = query
  const rows = await table.read({ filter, order: fullOrder(query, table), offset, limit: size + 1, fields })
  const total = list.count === 'none' ? null : await table.count(filter)
  const pages = total === null ? null : Math.ceil(total / size)
  const baseTotal =
    total === null || !list.protocol.countsBase ? undefined : filter ? await table.count(undefined) : total
  return { rows: rows.slice(0, size), total, pages, baseTotal, first: offset === 0, last: rows.length <= size }
}
