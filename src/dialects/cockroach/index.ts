import type { Dialect } from '../dialect.js'
import { postgres } from '../postgres/index.js'
import { sql } from '../sql.js'

export const cockroach: Dialect = {
  ...postgres,
  nullsAreLargest: false,
  selectsBeforeSorting: false,
  explain: undefined,
  // Its COALESCE wants one type, but it compares numbers of different types.
  bindFloat: (value) => sql`cast(${value} as double precision)`,
}
