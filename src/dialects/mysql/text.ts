import type { Pattern } from '../../core/filter.js'
import type { Text } from '../dialect.js'
import { foldsBeyondAscii, forAscii, toLike, toRegex, wrapped } from '../patterns.js'
import { type Sql, sql } from '../sql.js'
import { booleanAsText, standardText } from '../standard.js'

// Under any other collation, "e" would match "é".
export const binary = (text: Sql) => sql`convert(${text} using utf8mb4) collate utf8mb4_bin`

function like(text: Sql, pattern: Pattern): Sql {
  const side = (value: Sql) => {
    const exact = binary(wrapped(pattern, value))
    return pattern.caseSensitive ? exact : sql`lower(${exact})`
  }
  return sql`${side(text)} like ${side(sql`${toLike(pattern)}`)} escape '!'`
}

export const text: Text = {
  ...standardText,
  asText: (column, type) => (type === 'boolean' ? booleanAsText(column) : column),
  match(text, pattern) {
    if (!foldsBeyondAscii(pattern)) return like(text, pattern)
    const regex = sql`${binary(text)} regexp ${`(?s)${toRegex(pattern, '\\z')}`}`
    if (!pattern.ignoreAccents) return regex
    // LIKE is far quicker, and decides for text that is all ASCII, or that starts with the word.
    const plain = forAscii(pattern)
    if (pattern.atWordStart) return sql`(${like(text, { ...plain, pieces: plain.pieces.slice(1) })} or ${regex})`
    return sql`if(length(${binary(text)}) = char_length(${text}), ${like(text, plain)}, ${regex})`
  },
}
