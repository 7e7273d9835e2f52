// What the grids' protocols put in a row that stands for a group.

export type GroupKey = string | number | boolean

interface Group {
  /** The keys of the groups above it, and then its own. */
  keys: GroupKey[]
  count: number
}

/** A row's `_group`, or `undefined` for an ordinary row. `More` is what one grid's protocol adds to it. */
export const groupOf = <More = unknown>(row: unknown): (Group & More) | undefined =>
  (row as { _group?: Group & More } | undefined)?._group
