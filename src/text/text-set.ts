// Tests a text against many whole texts at once: both sides are folded, and one is looked up among the others.
import { everyMark, marksFor, withoutAccents } from './accents.js'
import { APOSTROPHES, foldText, lettersLike, type Sensitivity } from './letters.js'

/** Up to this many texts are each matched as a pattern. More become a `TextSet`. */
export const MOST_PATTERNS = 12

/** Texts of which a value must equal one. */
export interface TextSet extends Sensitivity {
  /** The texts, folded. */
  readonly keys: ReadonlySet<string>
  /** Each letter beyond ASCII that folds to a letter of the keys, such as `É` to `é`. No other can make a text match. */
  readonly folds: ReadonlyMap<string, string>
}

const APOSTROPHE = new RegExp(`[${APOSTROPHES.join('')}]`, 'g')

/** Gives one spelling for all the texts that count as equal. */
export function folded(text: string, { caseSensitive, ignoreAccents, anyApostrophe }: Sensitivity): string {
  const straight = anyApostrophe ? text.replace(APOSTROPHE, "'") : text
  const bare = ignoreAccents ? withoutAccents(straight) : straight
  return caseSensitive ? bare : foldText(bare)
}

export function textSet(
  texts: readonly string[],
  { caseSensitive, ignoreAccents, anyApostrophe }: Sensitivity,
): TextSet {
  const sensitivity = { caseSensitive, ignoreAccents, anyApostrophe }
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

/** A set's folds as the arguments of SQL's `translate`, which drops the characters of `from` that lie beyond `to`. */
export const translation = ({ keys, folds, ignoreAccents }: TextSet): { from: string; to: string } => ({
  from: [...folds.keys()].join('') + (ignoreAccents ? everyMark(marksFor([...keys])) : ''),
  to: [...folds.values()].join(''),
})
