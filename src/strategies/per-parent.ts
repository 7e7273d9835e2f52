import type { ListSettings } from '../core/list.js'
import type { JoinKey, ParentKeys, Row, Table } from '../core/source.js'
import { readByJoinKey } from '../rows/join-keys.js'
import { checkUnique } from '../rows/values.js'

/**
 * Each parent's own rows, as a table. The first read of any of them reads that window for all, and so does the first
 * count; so every parent must be read with the same window and filter.
 */
export function perParent(table: Table, parents: ParentKeys, list: ListSettings): (parent: JoinKey | null) => Table {
  let rows: Promise<(parent: JoinKey) => Row[]> | undefined
  let counts: Promise<(parent: JoinKey) => Pick<Row, 'total'>[]> | undefined
  return (parent) => ({
    baseOrder: () => table.baseOrder(),
    readPerParent: (...args) => table.readPerParent(...args),
    countPerParent: (...args) => table.countPerParent(...args),
    countFacet: (...args) => table.countFacet(...args),
    summarize: (...args) => table.summarize(...args),
    grouped: (grouping) => table.grouped(grouping),
    related: (relation) => table.related(relation),
    async read(window) {
      if (parent === null) return []
      rows ??= readByJoinKey(parents, (some) => table.readPerParent(window, some))
      return checkUnique(
        (await rows)(parent).map((row) => ({ ...row, values: { ...row.values } })),
        list,
      )
    },
    async count(filter) {
      if (parent === null) return 0
      counts ??= readByJoinKey(parents, (some) => table.countPerParent(filter, some))
      return (await counts)(parent).reduce((sum, { total = 0 }) => sum + total, 0)
    },
  })
}
