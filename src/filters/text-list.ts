// A grid's list of values is an OR of whole-text patterns. A long one is tested as a set, at the cost of one lookup.
import type { Field } from '../core/field.js'
import type { Filter, Match, Pattern } from '../core/filter.js'
import { type TextSet, textSet } from '../text/text-set.js'

/** The field that a list tests, and the texts that pass. */
export interface TextList {
  readonly field: Field
  readonly matches: readonly Match[]
  readonly set: TextSet
  /** Whether spaces at the ends of the field's text are left out. */
  readonly trim?: boolean
}

// An array asks once for each of its rows.
const known = new WeakMap<Filter, TextList | undefined>()

/** Returns `undefined` unless the filter is an OR of patterns that differ only in their one whole text. */
export function asTextList(filter: Filter): TextList | undefined {
  if (filter.kind !== 'or' || filter.filters.length < 2) return undefined
  if (!known.has(filter)) known.set(filter, gather(filter.filters))
  return known.get(filter)
}

function gather(parts: readonly Filter[]): TextList | undefined {
  const [first] = parts
  if (first?.kind !== 'match' || (first.field.type !== 'string' && first.field.type !== 'enum')) return undefined
  const matches: Match[] = []
  for (const part of parts) {
    if (part.kind !== 'match' || part.field !== first.field || !isWholeLike(part.pattern, first.pattern))
      return undefined
    matches.push(part)
  }
  const texts = matches.flatMap(({ pattern }) => pattern.pieces)
  return { field: first.field, matches, set: textSet(texts, first.pattern), trim: first.pattern.trim }
}

const isWholeLike = (pattern: Pattern, model: Pattern) =>
  pattern.pieces.length === 1 &&
  !pattern.wrap &&
  !pattern.atWordStart &&
  !pattern.anyApostrophe &&
  pattern.caseSensitive === model.caseSensitive &&
  pattern.ignoreAccents === model.ignoreAccents &&
  pattern.trim === model.trim

/** About how many index ranges a list may ask for. Each letter of a start doubles its spellings. */
const RANGES = 128

/** Patterns for the starts of a list's texts, for an index to narrow by. The more texts there are, the shorter each start. */
export function startsOf({ field, matches, set, trim }: TextList): Match[] {
  const { caseSensitive, ignoreAccents } = set
  const texts = matches.flatMap(({ pattern }) => pattern.pieces)
  const cut = (letters: number) =>
    new Set(texts.map((text) => [...text.slice(0, 2 * letters)].slice(0, letters).join('')))
  // After its first letter, decomposed text may have any accent.
  let letters = ignoreAccents ? 1 : Math.log2(RANGES)
  while (letters > 2 && cut(letters).size * 2 ** letters > RANGES) letters--
  return Array.from(cut(letters), (start) => ({
    kind: 'match',
    field,
    pattern: { pieces: [start, ''], caseSensitive, ignoreAccents, trim },
  }))
}
