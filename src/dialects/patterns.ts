import type { Pattern } from '../core/filter.js'
import { raw, type Sql, sql } from '../sql-text/tag.js'
import { marksFor, withoutAccents } from '../text/accents.js'
import { lettersLike } from '../text/letters.js'
import { folded } from '../text/text-set.js'
import { SEPARATOR } from '../text/words.js'

/** Each piece with its letters as classes such as `[éÉ]`, which match alike under any locale or collation. */
function spell(pattern: Pattern, literal: (character: string) => string, afterEach = ''): string[] {
  const { pieces, ignoreAccents } = pattern
  return pieces.map((piece) =>
    Array.from(ignoreAccents ? withoutAccents(piece) : piece, (character) => {
      const letters = lettersLike(character, pattern)
      return (letters.length > 1 ? `[${letters.join('')}]` : literal(character)) + afterEach
    }).join(''),
  )
}

/** To ignore accents, it must be matched against text that has no combining marks. */
export const toGlob = (pattern: Pattern): string => spell(pattern, (c) => ('*?['.includes(c) ? `[${c}]` : c)).join('*')

/** A regular expression for each piece, and one for the combining marks that may stand before the first. */
export function regexParts(pattern: Pattern): { marks: string; pieces: string[] } {
  const marks = pattern.ignoreAccents ? `[${marksFor(pattern.pieces)}]*` : ''
  return { marks, pieces: spell(pattern, (c) => ('\\^$.|?*+()[]{}'.includes(c) ? `\\${c}` : c), marks) }
}

/** A regular expression in which `.` must match newlines, and `end` matches only at the very end. */
export function toRegex(pattern: Pattern, end: string): string {
  const { marks, pieces } = regexParts(pattern)
  if (pattern.atWordStart) return `(^|${SEPARATOR})${marks}${pieces.join('')}`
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

/** Whether a pattern asks more than LIKE can tell. */
export const needsRegex = (pattern: Pattern): boolean =>
  Boolean(pattern.atWordStart || pattern.anyApostrophe) || foldsBeyondAscii(pattern)

/** A pattern as it is for text that is all ASCII, where accents cannot occur and a plain LIKE is far quicker. */
export const forAscii = (pattern: Pattern): Pattern => ({
  ...pattern,
  pieces: pattern.pieces.map((piece) => folded(piece, { ...pattern, ignoreAccents: true })),
  ignoreAccents: false,
  anyApostrophe: false,
})
