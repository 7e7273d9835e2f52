import type { Dialect } from '../dialect.js'
import { postgres } from '../postgres/index.js'
import { sql } from '../sql.js'
import { standardText } from '../standard.js'

export const cockroach: Dialect = {
  ...postgres,
  syntax: { ...postgres.syntax, nullsAreLargest: false },
  plans: { ...postgres.plans, selectsBeforeSorting: false, amongFew: undefined, explain: undefined },
  text: { ...postgres.text, matchable: undefined, inSet: undefined, amongInAnyCase: standardText.amongInAnyCase },
  prefixes: undefined,
  fullText: undefined,
  values: {
    ...postgres.values,
    // Its COALESCE wants one type, but it compares numbers of different types.
    bindFloat: (value) => sql`cast(${value} as double precision)`,
  },
}
