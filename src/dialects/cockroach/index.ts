import { sql } from '../../sql-text/tag.js'
import type { Dialect } from '../dialect.js'
import { postgres } from '../postgres/index.js'
import { standardText } from '../standard.js'

export const cockroach: Dialect = {
  ...postgres,
  name: 'CockroachDB',
  syntax: { ...postgres.syntax, nullsAreLargest: false },
  plans: { ...postgres.plans, selectsBeforeSorting: false, liftsCtes: false, amongFew: undefined, explain: undefined },
  text: { ...postgres.text, matchable: undefined, inSet: undefined, amongInAnyCase: standardText.amongInAnyCase },
  prefixes: undefined,
  fullText: undefined,
  values: {
    ...postgres.values,
    // Its COALESCE wants one type, but it compares numbers of different types.
    bindFloat: (value) => sql`cast(${value} as double precision)`,
  },
}
