// What a word is, for full-text search. Every database is told this, as their own ideas of it differ.
import { MARKS, marksFor, withoutAccents } from './accents.js'
import { foldText, lettersLike } from './letters.js'

// Spaces, punctuation and symbols. Whatever else there is belongs to a word.
const SEPARATORS =
  `1-2f 3a-40 5b-60 7b-a9 ab-b1 b4 b6-b8 bb bf d7 f7 2c2-2c5 2d2-2df 37e 384-385 387 55a-55f 589-58a 5be
  5f3-5f4 60c 61b 61f 66a-66d 6d4 964-965 2000-206f 20a0-20cf 2116 2122 2190-245f 2500-2775 2794-2bff 2e00-2e2e 3000-3004
  3008-3020 30fb fe00-fe19 fe30-fe6f feff ff01-ff0f ff1a-ff20 ff3b-ff40 ff5b-ff65 1f000-1f0ff 1f110-1faff`
    .split(/\s+/)
    .map((range) => range.split('-').map((digits) => Number.parseInt(digits, 16)))

/** A class of the characters between words, with each written by `spell`. */
export const separators = (spell: (code: number) => string): string =>
  `[${SEPARATORS.map((range) => range.map(spell).join('-')).join('')}]`

/** A class of the characters between words, with each written as itself. */
export const SEPARATOR = separators((code) => String.fromCodePoint(code))

const BETWEEN_WORDS = new RegExp(`${separators((code) => `\\u{${code.toString(16)}}`)}+`, 'u')

/** The words of a text, in lowercase and without accents. */
export const wordsIn = (text: string): string[] => foldText(withoutAccents(text)).split(BETWEEN_WORDS).filter(Boolean)

/** Whether `start` stands in `text` where a word could begin. */
export function beginsWord(text: string, start: string): boolean {
  for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, at + 1))
    if (at === 0 || BETWEEN_WORDS.test([...text.slice(Math.max(at - 2, 0), at)].at(-1) ?? '')) return true
  return false
}

// Thai, Lao, Tibetan, Myanmar, Khmer, and the scripts of Chinese and Japanese.
const UNSPACED = /[\u0e00-\u109f\u1780-\u17ff\u2e80-\u312f\u31f0-\u9fff\uf900-\ufaff\uff66-\uff9f\u{20000}-\u{3ffff}]/u

/** Whether a word is in a script that puts no spaces between words, so that it may stand anywhere in a sentence. */
export const isUnspaced = (word: string): boolean => UNSPACED.test(word)

// The letters of Latin, Greek, Cyrillic and Armenian that are left when accents and capitals are gone.
const FOLDED = [
  ...'abcdefghijklmnopqrstuvwxyzßæþœŋəαβγδεζηθικλμνξοπρστυφχψωабвгдежзиклмнопрстуфхцчшщъыьэюяђєѕіјљњћџґաբգդեզէըթժիլխծկհձղճմյնշոչպջռսվտրցւփքօֆ',
]

/** Each letter that an index folds others into, with those others. */
export const foldings = (): [letter: string, others: string[]][] =>
  FOLDED.map((letter) => [
    letter,
    lettersLike(letter, { caseSensitive: false, ignoreAccents: true }).filter((one) => one !== letter),
  ])

/** Letters beyond these are not kept in an index. */
export const INDEXED_LETTERS = 10

/** As much of a word's start as every index is sure to hold in the same form. */
export function indexedPart(word: string): string {
  const letters = [...word].slice(0, INDEXED_LETTERS)
  const unsure = letters.findIndex(
    (letter) => !FOLDED.includes(letter) && !/^(?!\p{Cased})[\p{Lo}\p{Nd}]$/u.test(letter),
  )
  const sure = letters.slice(0, unsure < 0 ? undefined : unsure)
  // An index keeps the vowel marks that may follow a Hebrew or Arabic letter.
  const marked = sure.findIndex((letter) => marksFor([letter]) !== MARKS)
  return sure.slice(0, marked < 0 ? undefined : marked + 1).join('')
}
