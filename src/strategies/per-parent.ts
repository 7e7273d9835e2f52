import type { ListSettings } from '../core/list.js'
import type { Groups, Link, Row, Table } from '../core/source.js'
import { readShares } from '../sources/links.js'
import { checkUnique } from '../sources/rows.js'

/**
 * Each parent's own rows, as a table. The first read of any of them reads that window for all, and so does the first
 * count; so they must all be asked the same.
 */
export function perParent(table: Table, groups: Groups, list: ListSettings): (parent: Link | null) => Table {
  let rows: Promise<(parent: Link) => Row[]> | undefined
  let counts: Promise<(parent: Link) => Pick<Row, 'total'>[]> | undefined
  return (parent) => ({
    baseOrder: () => table.baseOrder(),
    readGroups: (...args) => table.readGroups(...args),
    countGroups: (...args) => table.countGroups(...args),
    tally: (...args) => table.tally(...args),
    summarize: (...args) => table.summarize(...args),
    related: (relation) => table.related(relation),
    async read(window) {
      if (parent === null) return []
      rows ??= readShares(groups, (some) => table.readGroups(window, some))
      return checkUnique(
        (await rows)(parent).map((row) => ({ ...row, values: { ...row.values } })),
        list,
      )
    },
    async count(filter) {
      if (parent === null) return 0
      counts ??= readShares(groups, (some) => table.countGroups(filter, some))
      return (await counts)(parent).reduce((sum, { total = 0 }) => sum + total, 0)
    },
  })
}
