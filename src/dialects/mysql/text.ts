import type { Text } from '../dialect.js'
import { foldsBeyondAscii, toLike, toRegex, wrapped } from '../patterns.js'
import { type Sql, sql } from '../sql.js'
import { booleanAsText, standardText } from '../standard.js'

// Under any other collation, "e" would match "é".
export const binary = (text: Sql) => sql`convert(${text} using utf8mb4) collate utf8mb4_bin`

export const text: Text = {
  ...standardText,
  asText: (column, type) => (type === 'boolean' ? booleanAsText(column) : column),
  match(text, pattern) {
    if (foldsBeyondAscii(pattern)) return sql`${binary(text)} regexp ${`(?s)${toRegex(pattern, '\\z')}`}`
    const side = (value: Sql) => {
      const exact = binary(wrapped(pattern, value))
      return pattern.caseSensitive ? exact : sql`lower(${exact})`
    }
    return sql`${side(text)} like ${side(sql`${toLike(pattern)}`)} escape '!'`
  },
}
