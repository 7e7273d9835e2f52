import type { Pattern } from '../core/filter.js'
import { raw, type Sql, sql } from './sql.js'

// Letters that are another case of a letter whose own upper case is not them.
const STRAYS: Readonly<Record<string, string>> = { i: 'İ', k: '\u212A', å: '\u212B', ß: 'ẞ', σ: 'ς', ω: '\u2126' }

/** One letter for all the cases of `letter`. Accents stay. */
function foldCase(letter: string): string {
  const [lower = letter] = letter.toLowerCase()
  return lower === 'ς' ? 'σ' : lower
}

/** The same text for all the cases of `text`. */
export const foldText = (text: string): string => text.replace(/\P{ASCII}/gu, foldCase).toLowerCase()

function casesOf(letter: string): string[] {
  const lower = foldCase(letter)
  const upper = lower.toUpperCase()
  const paired = [...upper].length === 1 && foldCase(upper) === lower
  return [...new Set(letter + lower + (paired ? upper : '') + (STRAYS[lower] ?? ''))]
}

/** Each piece with its letters as classes such as `[éÉ]`, which match alike under any locale or collation. */
function spell({ pieces, caseSensitive }: Pattern, literal: (character: string) => string): string[] {
  return pieces.map((piece) =>
    Array.from(piece, (character) => {
      const cases = caseSensitive ? [] : casesOf(character)
      return cases.length > 1 ? `[${cases.join('')}]` : literal(character)
    }).join(''),
  )
}

export const toGlob = (pattern: Pattern): string => spell(pattern, (c) => ('*?['.includes(c) ? `[${c}]` : c)).join('*')

/** A regular expression in which `.` must match newlines, and `end` matches only at the very end. */
export function toRegex(pattern: Pattern, end: string): string {
  const pieces = spell(pattern, (c) => ('\\^$.|?*+()[]{}'.includes(c) ? `\\${c}` : c))
  return (pieces[0] ? '^' : '') + pieces.filter(Boolean).join('.*') + (pieces.at(-1) ? end : '')
}

/** A LIKE pattern, for use with `escape '!'`. */
export const toLike = ({ pieces }: Pattern, wildcards = /[!%_]/g): string =>
  pieces.map((piece) => piece.replace(wildcards, '!$&')).join('%')

/** Whether matching needs more case folding than every locale has. */
export const foldsBeyondAscii = ({ pieces, caseSensitive, wrap }: Pattern): boolean =>
  !caseSensitive && !wrap && pieces.some((piece) => /(?!\p{ASCII})\p{Cased}/u.test(piece))

export const wrapped = ({ wrap }: Pattern, text: Sql): Sql => (wrap ? sql`${raw(wrap)}(${text})` : text)
