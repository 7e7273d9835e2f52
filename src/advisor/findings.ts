/** How much each finding matters. An `error` gives wrong rows or none, `advice` comes with an index, and a `note` needs no change. */
export const LEVELS = {
  missing_column: 'error',
  wrong_type: 'error',
  nullable_column: 'error',
  key_not_unique: 'error',
  unindexed_sort: 'advice',
  unindexed_search: 'advice',
  unindexed_relation: 'advice',
  outdated_index: 'advice',
  unindexable_sort: 'note',
  unverified: 'note',
} as const

/** One thing that the advisor has to say of a list. */
export interface Finding {
  code: keyof typeof LEVELS
  /** The field or relation that it is about. One of a related list has its path: `album.title`. */
  field: string
  /** What is wrong, and how to mend it. */
  message: string
}

/** What `adviseList` found, and the indexes that it advises. */
export interface Advice {
  findings: Finding[]
  /** Statements that make the missing indexes. Run each in order: with `db.raw` for a Knex query, or else on the driver. */
  up: string[]
  /** Statements that undo `up`. */
  down: string[]
}
