import type { Text } from '../dialect.js'
import { foldsBeyondAscii, toLike, toRegex, wrapped } from '../patterns.js'
import { raw, sql } from '../sql.js'
import { standardText } from '../standard.js'
import { asText } from './values.js'

export const text: Text = {
  asText,
  fold: (column) => sql`lower(${asText(column)})`,
  // COALESCE lends the value the column's collation, and with it the same idea of case. The planner folds it away.
  foldValue: (value, column) => sql`lower(coalesce(cast(${value} as text), ${asText(column)}))`,
  amongInAnyCase: (text, values) => standardText.amongInAnyCase(sql`${text} collate "default"`, values),
  // LIKE and regular expressions refuse a nondeterministic collation. The default one never is.
  matchable: (text) => sql`${text} collate "default"`,
  match(text, pattern) {
    if (foldsBeyondAscii(pattern)) return sql`${text} ~ ${toRegex(pattern, '$')}`
    const like = raw(pattern.caseSensitive ? 'like' : 'ilike')
    return sql`${wrapped(pattern, text)} ${like} ${wrapped(pattern, sql`${toLike(pattern)}`)} escape '!'`
  },
}
