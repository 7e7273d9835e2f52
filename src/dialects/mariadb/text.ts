import type { Pattern } from '../../core/filter.js'
import { join, type Sql, sql } from '../../sql-text/tag.js'
import { marksFor } from '../../text/accents.js'
import type { TextSet } from '../../text/text-set.js'
import type { Text } from '../dialect.js'
import { forAscii, needsRegex, toLike, toRegex, wrapped } from '../patterns.js'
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

// Capitals of Latin, Greek and Cyrillic that LOWER knows in every version.
const LOWERED = /[À-ÖØ-ÞĀ-žΑ-ΩЀ-Я]/

/** Folds a text with one call for each letter of the set: `regexp_replace(replace(lower(t), 'ς', 'σ'), '[éè]', 'e')`. */
function translated(lowered: Sql, { keys, folds, caseSensitive, ignoreAccents }: TextSet): Sql {
  const groups = new Map<string, string>(ignoreAccents ? [['', marksFor([...keys])]] : [])
  for (const [other, letter] of folds) {
    const isDone = !caseSensitive && LOWERED.test(other) && other.toLowerCase() === letter
    if (!isDone) groups.set(letter, (groups.get(letter) ?? '') + other)
  }
  return [...groups].reduce(
    (inner, [letter, others]) =>
      [...others].length === 1
        ? sql`replace(${inner}, ${others}, ${letter})`
        : sql`regexp_replace(${inner}, ${`[${others}]`}, ${letter})`,
    lowered,
  )
}

// Even a binary collation ignores spaces at the end.
const bytes = (text: Sql) => sql`cast(convert(${text} using utf8mb4) as binary)`

/** Matches with LIKE where that folds enough, and else with `regexOf`'s expression, in which `.` matches newlines. */
export function matchingBy(regexOf: (pattern: Pattern) => string): Text['match'] {
  return (text, pattern) => {
    if (!needsRegex(pattern)) return like(text, pattern)
    const regex = sql`${binary(text)} regexp ${`(?s)${regexOf(pattern)}`}`
    if (!pattern.ignoreAccents) return regex
    // LIKE is far quicker, and decides for text that is all ASCII, or that starts with the word.
    const plain = forAscii(pattern)
    if (pattern.atWordStart) return sql`(${like(text, { ...plain, pieces: plain.pieces.slice(1) })} or ${regex})`
    return sql`if(length(${binary(text)}) = char_length(${text}), ${like(text, plain)}, ${regex})`
  }
}

export const text: Text = {
  ...standardText,
  exact: bytes,
  inSet(text, set) {
    const plain = set.caseSensitive ? binary(text) : sql`lower(${binary(text)})`
    const key = sql`if(length(${binary(text)}) = char_length(${binary(text)}), ${plain}, ${translated(plain, set)})`
    return sql`${bytes(key)} in (${join(Array.from(set.keys, (one) => bytes(sql`${one}`)))})`
  },
  asText: (column, type) => (type === 'boolean' ? booleanAsText(column) : column),
  match: matchingBy((pattern) => toRegex(pattern, '\\z')),
}
