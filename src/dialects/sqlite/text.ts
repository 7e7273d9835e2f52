import type { Text } from '../dialect.js'
import { toGlob, toLike, wrapped } from '../patterns.js'
import { sql } from '../sql.js'
import { booleanAsText } from '../standard.js'
import { timeAsText } from './time.js'

export const text: Text = {
  asText(column, type) {
    if (type === 'boolean') return booleanAsText(column)
    if (type === 'date') return sql`substr(${timeAsText(column)}, 1, 10)`
    if (type === 'datetime') return timeAsText(column)
    if (type !== 'number' && type !== 'decimal') return column
    return sql`case when typeof(${column}) = 'real' and ${column} = cast(${column} as integer) then cast(${column} as integer) else ${column} end`
  },
  // LIKE folds ASCII only, and GLOB's classes would not survive a wrapping function.
  match(text, pattern) {
    if (!pattern.wrap) return sql`${text} glob ${toGlob(pattern)}`
    const subject = wrapped(pattern, text)
    if (pattern.caseSensitive) return sql`${subject} glob ${wrapped(pattern, sql`${toGlob(pattern)}`)}`
    return sql`(${text} glob ${toGlob(pattern)} or ${subject} like ${wrapped(pattern, sql`${toLike(pattern)}`)} escape '!')`
  },
}
