// MySQL matches with ICU, which gives up on a text after about 320,000 steps (`regexp_time_limit`). So these regular
// expressions take steps only where a match could start, and never go back. MariaDB reads them alike.
import type { Pattern } from '../../core/filter.js'
import { separators } from '../../text/words.js'
import type { Text } from '../dialect.js'
import { matchingBy, text as shared } from '../mariadb/text.js'
import { regexParts } from '../patterns.js'
import { matchingInParts } from './long-text.js'

// ICU takes a bare `[` inside a class for the start of another.
const escaped = (code: number) => `\\x{${code.toString(16)}}`

const AT_WORD_START = `(?<![^${separators(escaped).slice(1)})`

/** Matches up to the end of the first `piece`, leaping from one of its first letter to the next: `(?>(?>[^z]*)(?:.(?>[^z]*))*?zola)`. */
function upToFirst(piece: string): string {
  const [, letters, letter] = /^\[(.+?)\]|^\\?(.)/su.exec(piece) ?? []
  // ICU would take a step for each character of `[^z]*+`.
  const leap = `(?>[^${letters ?? escaped(Number(letter?.codePointAt(0)))}]*)`
  return `(?>${leap}(?:.${leap})*?${piece})`
}

function toRegex(pattern: Pattern): string {
  const { marks, pieces } = regexParts(pattern)
  if (pattern.atWordStart) return AT_WORD_START + marks + pieces.join('')
  const [first = '', ...middle] = pieces
  const last = middle.pop()
  const start = first && `^${marks}${first}`
  if (last === undefined) return `^${marks}${first}\\z`
  const later = [...middle, last && `${last}\\z`].filter(Boolean)
  if (!start && later.length < 2) return later.join('')
  return (start || '^') + later.map(upToFirst).join('')
}

export const text: Text = { ...shared, match: matchingInParts(matchingBy(toRegex)) }
