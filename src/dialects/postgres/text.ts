import type { Text } from '../dialect.js'
import { foldsBeyondAscii, toLike, toRegex, wrapped } from '../patterns.js'
import { raw, sql } from '../sql.js'
import { asText } from './values.js'

export const text: Text = {
  asText,
  // LIKE and regular expressions refuse a nondeterministic collation. The default one never is.
  matchable: (text) => sql`${text} collate "default"`,
  match(text, pattern) {
    if (foldsBeyondAscii(pattern)) return sql`${text} ~ ${toRegex(pattern, '$')}`
    const like = raw(pattern.caseSensitive ? 'like' : 'ilike')
    return sql`${wrapped(pattern, text)} ${like} ${wrapped(pattern, sql`${toLike(pattern)}`)} escape '!'`
  },
}
