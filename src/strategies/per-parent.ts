import type { ListSettings } from '../core/list.js'
import type { Groups, Link, Row, Table } from '../core/source.js'
import { distribute } from '../sources/links.js'
import { checkUnique } from '../sources/rows.js'

/**
 * Each parent's own rows, as a table. The first read of any of them reads that window for all, and so does the first
 * count; so they must all be asked the same.
 */
export function perParent(table: Table, groups: Groups, list: ListSettings): (parent: Link | null) => Table {
  let rows: Promise<(parent: Link) => Row[]> | undefined
  let counts: Promise<(parent: Link) => Pick<Row, 'total'>[]> | undefined
  return (parent) => ({
    ...table,
    database: undefined,
    async read(window) {
      if (parent === null) return []
      rows ??= table.readGroups(window, groups).then((found) => distribute(found, groups))
      return checkUnique(
        (await rows)(parent).map((row) => ({ ...row, values: { ...row.values } })),
        list,
      )
    },
    async count(filter) {
      if (parent === null) return 0
      counts ??= table.countGroups(filter, groups).then((found) => distribute(found, groups))
      return (await counts)(parent).reduce((sum, { total = 0 }) => sum + total, 0)
    },
  })
}
