import type { Pattern } from '../../core/filter.js'
import { raw, type Sql, sql } from '../../sql-text/tag.js'
import { APOSTROPHES } from '../../text/letters.js'
import { type TextSet, textSet, translation } from '../../text/text-set.js'
import { SEPARATOR } from '../../text/words.js'
import type { Text } from '../dialect.js'
import { foldsBeyondAscii, needsRegex, toLike, toRegex, wrapped } from '../patterns.js'
import { inList, standardText } from '../standard.js'
import { asText } from './values.js'

const escaped = (text: string) =>
  text.replace(/\P{ASCII}/gu, (letter) => `\\U${letter.codePointAt(0)?.toString(16).padStart(8, '0')}`)

const ESCAPED_SEPARATOR = escaped(SEPARATOR)

// An escape is a number in the database's own encoding. These are the apostrophes of Unicode, of the Windows code pages,
// and of UTF-8 as SQL_ASCII sees it.
const APOSTROPHE = String.raw`(?:['\u2018\u2019\u0091\u0092]|\u00e2\u0080[\u0098\u0099])`

// Capitals of i, k, å, ß and ω that few encodings have.
const RARE_CAPITALS = /[\u0130\u212a\u212b\u1e9e\u2126]/g

/** A database refuses a character that its encoding lacks, so those that the user did not type are sent as escapes. */
function regexFor(pattern: Pattern): string {
  const regex = toRegex(pattern, '$')
  // Ignoring accents needs UTF-8 in any case.
  if (pattern.ignoreAccents) return regex
  const typed = pattern.pieces.join('')
  return regex
    .replace(SEPARATOR, () => ESCAPED_SEPARATOR)
    .replaceAll(`[${APOSTROPHES.join('')}]`, APOSTROPHE)
    .replace(RARE_CAPITALS, (letter) => (typed.includes(letter) ? letter : escaped(letter)))
}

/** A text in the form of a set's keys, as far as it has their letters. */
function foldedFor(text: Sql, set: TextSet): Sql {
  // Under "C", LOWER folds ASCII alone, whatever the database's locale.
  const plain = set.caseSensitive ? sql`(${text}) collate "C"` : sql`lower((${text}) collate "C")`
  const { from, to } = translation(set)
  if (!from) return plain
  // TRANSLATE searches `from` for each character, so the common ones that stay as they are come first.
  const kept = [...new Set([...set.keys].join(''))].filter((one) => !set.folds.has(one)).join('')
  return sql`case when octet_length(convert_to(${text}, 'UTF8')) = length(${text}) then ${plain} else translate(${plain}, ${kept + from}, ${kept + to}) end`
}

/** The server keeps 32 regular expressions compiled, and would compile more anew for each row. This needs just one for all. */
function matchFolded(text: Sql, pattern: Pattern): Sql {
  const set = textSet([pattern.pieces.join('')], pattern)
  const [subject, wanted] = [foldedFor(text, set), sql`cast(${[...set.keys].join('')} as text)`]
  if (pattern.pieces.length === 1) return sql`${subject} = ${wanted}`
  if (!pattern.atWordStart) return sql`strpos(${subject}, ${wanted}) = 1`
  // A capital, which folded text lacks, marks each place where a word may start.
  const marked = (one: Sql) => sql`'W' || regexp_replace(${one}, ${`(${ESCAPED_SEPARATOR})`}, ${'\\1W'}, 'g')`
  return sql`strpos(${marked(subject)}, ${marked(sql`${wanted} collate "C"`)}) > 0`
}

export const text: Text = {
  asText,
  exact: (text) => sql`(${text}) collate "C"`,
  fold: (column) => sql`lower(${asText(column)})`,
  // COALESCE lends the value the column's collation, and with it the same idea of case. The planner folds it away.
  foldValue: (value, column) => sql`lower(coalesce(cast(${value} as text), ${asText(column)}))`,
  amongInAnyCase: (text, values) => standardText.amongInAnyCase(sql`${text} collate "default"`, values),
  // LIKE and regular expressions refuse a nondeterministic collation. The default one never is.
  matchable: (text) => sql`${text} collate "default"`,
  inSet: (text, set) => inList(foldedFor(text, set), [...set.keys]),
  match(text, pattern, forCacheKey) {
    if (pattern.amongMany && foldsBeyondAscii(pattern)) return matchFolded(text, pattern)
    if (needsRegex(pattern)) return sql`${text} ~ ${forCacheKey ? toRegex(pattern, '$') : regexFor(pattern)}`
    const like = raw(pattern.caseSensitive ? 'like' : 'ilike')
    return sql`${wrapped(pattern, text)} ${like} ${wrapped(pattern, sql`${toLike(pattern)}`)} escape '!'`
  },
}
