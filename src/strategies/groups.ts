import type { Grouping } from '../core/aggregations.js'
import type { ListQuery } from '../core/query.js'
import type { Table } from '../core/source.js'
import type { RowPage } from './types.js'

/** Reads a page of groups. One statement gives the items, their number, and nearly always the grand total too. */
export async function groupPage(table: Table, query: ListQuery, grouping: Grouping): Promise<RowPage> {
  const { list, filter, offset, size } = query
  const groups = table.grouped(grouping)
  const window = { filter, order: [], offset, limit: size + 1, counted: true }
  const found = await groups.read(window)
  // A page beyond the last has no row to carry the totals.
  const [first] = found.length > 0 || offset === 0 ? found : await groups.read({ ...window, offset: 0, limit: 1 })

  const summary = Object.fromEntries(grouping.measures.map(({ name }) => [name, first?.summary?.[name]]))
  const lacking = grouping.measures.filter(({ name }) => summary[name] === undefined)
  const values = lacking.length > 0 ? await table.summarize(lacking, filter) : []
  for (const [i, { name }] of lacking.entries()) summary[name] = values[i] ?? null

  const rows = found.slice(0, size)
  const total = list.count === 'none' && list.strategy === 'offset' ? null : (first?.total ?? 0)
  return {
    rows,
    total,
    exact: total !== null,
    pages: total === null ? null : Math.ceil(total / size),
    first: offset === 0,
    last: found.length <= size,
    summary: grouping.measures.length > 0 ? (summary as RowPage['summary']) : undefined,
    effort: { iterations: 1, examined: rows.length },
  }
}
