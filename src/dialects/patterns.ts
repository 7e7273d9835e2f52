import type { Pattern } from '../core/filter.js'
import { accentsOn, MARKS, withoutAccents } from './accents.js'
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
function spell(pattern: Pattern, literal: (character: string) => string, afterEach = ''): string[] {
  const { pieces, caseSensitive, ignoreAccents } = pattern
  return pieces.map((piece) =>
    Array.from(ignoreAccents ? withoutAccents(piece) : piece, (character) => {
      const cases = caseSensitive ? [character] : casesOf(character)
      const letters = ignoreAccents ? [...new Set([...cases, ...cases.flatMap(accentsOn)])] : cases
      return (letters.length > 1 ? `[${letters.join('')}]` : literal(character)) + afterEach
    }).join(''),
  )
}

/** To ignore accents, it must be matched against text that has no combining marks. */
export const toGlob = (pattern: Pattern): string => spell(pattern, (c) => ('*?['.includes(c) ? `[${c}]` : c)).join('*')

/** A regular expression in which `.` must match newlines, and `end` matches only at the very end. */
export function toRegex(pattern: Pattern, end: string): string {
  const marks = pattern.ignoreAccents ? `[${MARKS}]*` : ''
  const pieces = spell(pattern, (c) => ('\\^$.|?*+()[]{}'.includes(c) ? `\\${c}` : c), marks)
  if (pieces.length === 1) return `^${marks}${pieces[0]}${end}`
  return (pieces[0] ? `^${marks}` : '') + pieces.filter(Boolean).join('.*') + (pieces.at(-1) ? end : '')
}

/** A LIKE pattern, for use with `escape '!'`. */
export const toLike = ({ pieces }: Pattern, wildcards = /[!%_]/g): string =>
  pieces.map((piece) => piece.replace(wildcards, '!$&')).join('%')

/** Whether matching needs more folding than every locale has. */
export const foldsBeyondAscii = ({ pieces, caseSensitive, ignoreAccents, wrap }: Pattern): boolean =>
  ignoreAccents || (!caseSensitive && !wrap && pieces.some((piece) => /(?!\p{ASCII})\p{Cased}/u.test(piece)))

export const wrapped = ({ wrap }: Pattern, text: Sql): Sql => (wrap ? sql`${raw(wrap)}(${text})` : text)
