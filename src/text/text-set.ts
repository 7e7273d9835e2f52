// Tests a text against many whole texts at once: both sides are folded, and one is looked up among the others.
import type { Pattern } from '../core/filter.js'
import { withoutAccents } from './accents.js'
import { foldText, lettersLike } from './letters.js'

/** Which differences between two texts count. */
export type Sensitivity = Pick<Pattern, 'caseSensitive' | 'ignoreAccents'>

/** Up to this many texts are each matched as a pattern. More become a `TextSet`. */
export const MOST_PATTERNS = 12

/** Texts of which a value must equal one. */
export interface TextSet extends Sensitivity {
  /** The texts, folded. */
  readonly keys: ReadonlySet<string>
  /** Each letter beyond ASCII that folds to a letter of the keys, such as `É` to `é`. No other can make a text match. */
  readonly folds: ReadonlyMap<string, string>
}

/** Gives one spelling for all the texts that count as equal. */
export function folded(text: string, { caseSensitive, ignoreAccents }: Sensitivity): string {
  const bare = ignoreAccents ? withoutAccents(text) : text
  return caseSensitive ? bare : foldText(bare)
}

export function textSet(texts: readonly string[], { caseSensitive, ignoreAccents }: Sensitivity): TextSet {
  const sensitivity = { caseSensitive, ignoreAccents }
  const keys = new Set(texts.map((text) => folded(text, sensitivity)))
  const folds = new Map<string, string>()
  for (const letter of new Set(texts.join(''))) {
    const key = folded(letter, sensitivity)
    if (key === '') continue
    for (const other of [letter, ...lettersLike(key, sensitivity)])
      if (other > '~' && other !== key && folded(other, sensitivity) === key) folds.set(other, key)
  }
  return { ...sensitivity, keys, folds }
}

const EVERY_MARK = String.fromCodePoint(...Array.from({ length: 0x70 }, (_, i) => 0x300 + i))

/** A set's folds as the arguments of SQL's `translate`, which drops the characters of `from` that lie beyond `to`. */
export const translation = ({ folds, ignoreAccents }: TextSet): { from: string; to: string } => ({
  from: [...folds.keys()].join('') + (ignoreAccents ? EVERY_MARK : ''),
  to: [...folds.values()].join(''),
})
