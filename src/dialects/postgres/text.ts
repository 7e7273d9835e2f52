import type { Text } from '../dialect.js'
import { foldsBeyondAscii, toLike, toRegex, wrapped } from '../patterns.js'
import { raw, sql } from '../sql.js'
import { asText } from './values.js'

export const text: Text = {
  asText,
  match(text, pattern) {
    if (foldsBeyondAscii(pattern)) return sql`${text} ~ ${toRegex(pattern, '$')}`
    const like = raw(pattern.caseSensitive ? 'like' : 'ilike')
    return sql`${wrapped(pattern, text)} ${like} ${wrapped(pattern, sql`${toLike(pattern)}`)} escape '!'`
  },
}
