// Which letters count as one when case or accents are ignored.
import type { Pattern } from '../core/filter.js'
import { accentsOn } from './accents.js'

/** Which differences between two texts count. */
export type Sensitivity = Pick<Pattern, 'caseSensitive' | 'ignoreAccents' | 'anyApostrophe'>

// Letters that are another case of a letter whose own upper case is not them.
const STRAYS: Readonly<Record<string, string>> = { i: 'İ', k: '\u212A', å: '\u212B', ß: 'ẞ', σ: 'ς', ω: '\u2126' }

/** The straight apostrophe, and the two that a phone types in its place. */
export const APOSTROPHES: readonly string[] = ["'", '’', '‘']

/** One letter for all the cases of `letter`. Accents stay. */
function foldCase(letter: string): string {
  const [lower = letter] = letter.toLowerCase()
  return lower === 'ς' ? 'σ' : lower
}

/** One spelling for all the cases of `text`. */
export const foldText = (text: string): string => text.replace(/\P{ASCII}/gu, foldCase).toLowerCase()

// Where the capitals of Unicode 12 lie. Later ones are left out, so that SQL and its cache key do not vary with the runtime.
const CAPITALS = [
  [0xc0, 0x13f5],
  [0x1c90, 0x2c2e],
  [0x2c60, 0x2cf2],
  [0xa640, 0xa7be],
  [0xa7c2, 0xa7c6],
  [0xff21, 0xff3a],
  [0x10400, 0x104d3],
  [0x10c80, 0x10cb2],
  [0x118a0, 0x118bf],
  [0x16e40, 0x16e5f],
  [0x1e900, 0x1e921],
] as const

let caseFolds: { from: string; to: string } | undefined

/** Every letter beyond ASCII that `foldText` changes, and at the same position in `to`, what it becomes. */
export function everyCaseFold(): { from: string; to: string } {
  if (caseFolds) return caseFolds
  caseFolds = { from: '', to: '' }
  for (const [first, last] of CAPITALS)
    for (let code = first; code <= last; code++) {
      const letter = String.fromCodePoint(code)
      if (foldCase(letter) === letter) continue
      caseFolds.from += letter
      caseFolds.to += foldCase(letter)
    }
  return caseFolds
}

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
  { caseSensitive, ignoreAccents, anyApostrophe }: Sensitivity,
): readonly string[] {
  if (anyApostrophe && APOSTROPHES.includes(letter)) return APOSTROPHES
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
