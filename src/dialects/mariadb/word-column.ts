// The generated column that a FULLTEXT index is built on. FULLTEXT skips short words and stop words, and follows its
// column's collation. So in this column each folded word is a "w" and its bytes in hex: "Été 1" is " w657465 w31".
import { MARKS } from '../../text/accents.js'
import { foldings, INDEXED_LETTERS, separators } from '../../text/words.js'

/** How a server's regular expressions are made to work through a long text. Every argument and result is SQL or a pattern. */
export interface WordRules {
  /** The most bytes of text in a row whose words are listed. */
  readonly mostBytes: number
  /** Text in the form that `regexp_replace` is given. */
  subject(text: string): string
  /** A pattern for any one of these code points, which are in order. */
  anyOf(codes: readonly number[]): string
  /** The first group of a match, in a replacement. */
  readonly firstGroup: string
}

/** What the column holds for a longer text. Every search takes such a row for a candidate. */
export const UNLISTED = 'unlisted'

export const tokenOf = (word: string): string => `w${Buffer.from(word).toString('hex')}`

/** The inside of a class, with neighbours as ranges: `a-cx` for a, b, c and x. */
export function rangesOf(codes: readonly number[], spell: (code: number) => string): string {
  return codes
    .map((code, i) => {
      if (codes[i - 1] !== code - 1) return spell(code)
      return codes[i + 1] === code + 1 ? '' : `-${spell(code)}`
    })
    .join('')
}

const codesOf = (letters: readonly string[]) => letters.map((one) => one.codePointAt(0) ?? 0).sort((a, b) => a - b)

function codesIn(characterClass: string): number[] {
  const pattern = new RegExp(characterClass, 'u')
  return Array.from({ length: 0x20000 }, (_, code) => code).filter((code) => pattern.test(String.fromCodePoint(code)))
}

const asText = (value: string) => `convert(${value} using utf8mb4) collate utf8mb4_bin`

/**
 * `if(<too long>, 'unlisted', concat(' w', replace(hex(<folded words>), '20', ' w')))`. It is all ASCII, as a column's
 * definition is kept in its table's character set, which may be latin1.
 */
export function wordColumn(columns: readonly string[], { mostBytes, subject, anyOf, firstGroup }: WordRules): string {
  const replaced = (inner: string, codes: readonly number[], by: string) => {
    const replacement = by > '~' ? subject(asText(`unhex('${Buffer.from(by).toString('hex')}')`)) : `'${by}'`
    return `regexp_replace(${inner}, '${anyOf(codes)}', ${replacement})`
  }
  const text = asText(`concat_ws(' ', ${columns.map((column) => `convert(${column} using utf8mb4)`).join(', ')})`)
  const folded = foldings()
    .filter(([letter, others]) => others.length > 1 || letter === 'ə' || letter === 'ß')
    .reduce(
      (inner, [letter, others]) => replaced(inner, codesOf(others), letter),
      replaced(subject(text), codesIn(`[${MARKS}]`), ''),
    )
  const lowered = `lower(if(length(${text}) = char_length(${text}), ${text}, ${asText(folded)}))`
  const spaced = replaced(subject(lowered), codesIn(separators((code) => `\\u{${code.toString(16)}}`)), ' ')
  // With NUL gone, no byte of a word starts with the digit 0, so 20 can only be a space.
  const digits = `lower(hex(replace(${spaced}, char(0 using utf8mb4), '~')))`
  const tokens = subject(asText(`concat(' w', replace(${digits}, '20', ' w'))`))
  // A token may have 84 characters.
  const cut = `regexp_replace(${tokens}, '(w[0-9a-f]{${INDEXED_LETTERS * 8}})[0-9a-f]+', '${firstGroup}')`
  const bytes = columns.map((column) => `coalesce(length(${column}), 0)`).join(' + ')
  return `if(${bytes} > ${mostBytes}, '${UNLISTED}', ${asText(cut)})`
}
