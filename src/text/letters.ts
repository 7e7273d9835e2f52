// Which letters count as one when case or accents are ignored.
import type { Pattern } from '../core/filter.js'
import { accentsOn } from './accents.js'

// Letters that are another case of a letter whose own upper case is not them.
const STRAYS: Readonly<Record<string, string>> = { i: 'İ', k: '\u212A', å: '\u212B', ß: 'ẞ', σ: 'ς', ω: '\u2126' }

/** One letter for all the cases of `letter`. Accents stay. */
function foldCase(letter: string): string {
  const [lower = letter] = letter.toLowerCase()
  return lower === 'ς' ? 'σ' : lower
}

/** One spelling for all the cases of `text`. */
export const foldText = (text: string): string => text.replace(/\P{ASCII}/gu, foldCase).toLowerCase()

function casesOf(letter: string): string[] {
  const lower = foldCase(letter)
  const upper = lower.toUpperCase()
  const paired = [...upper].length === 1 && foldCase(upper) === lower
  return [...new Set(letter + lower + (paired ? upper : '') + (STRAYS[lower] ?? ''))]
}

/** Keeps the answers for ASCII letters, which are few, and have the most accented forms to work through. */
export function keptForAscii(find: (letter: string) => readonly string[]): (letter: string) => readonly string[] {
  const kept: Record<string, readonly string[]> = {}
  return (letter) => {
    if (letter > '~') return find(letter)
    kept[letter] ??= find(letter)
    return kept[letter]
  }
}

const withAccents = (cases: readonly string[]) => [...new Set([...cases, ...cases.flatMap(accentsOn)])]

const inAnyForm = keptForAscii((letter) => withAccents(casesOf(letter)))

/** Every letter that matches this one, which must have no accent if accents are ignored. */
export function lettersLike(
  letter: string,
  { caseSensitive, ignoreAccents }: Pick<Pattern, 'caseSensitive' | 'ignoreAccents'>,
): readonly string[] {
  if (caseSensitive) return ignoreAccents ? withAccents([letter]) : [letter]
  return ignoreAccents ? inAnyForm(letter) : casesOf(letter)
}

/** Every spelling of the longest start of `text` that has no more than `most`, given each letter's own spellings. */
export function spellingsOf(text: string, ways: (letter: string) => readonly string[], most: number): string[] {
  let spellings = ['']
  for (const letter of text) {
    const next = ways(letter)
    if (next.length === 0 || spellings.length * next.length > most) break
    spellings = spellings.flatMap((start) => next.map((one) => start + one))
  }
  return spellings[0] ? spellings : []
}
