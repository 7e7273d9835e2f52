// Which letters count as one when accents are ignored.

/** Combining accents, which follow their letter in decomposed text. Full-text indexes leave out these and no others. */
export const MARKS = '\u0300-\u036f'

// Hebrew's points and Arabic's vowel marks, which most writing leaves out.
const VOWEL_MARKS = [
  [/[\u05d0-\u05f2]/, '\u0591-\u05bd\u05bf\u05c1-\u05c2\u05c4-\u05c5\u05c7'],
  [/[\u0620-\u06ff]/, '\u064b-\u0652\u0656-\u065f\u0670'],
] as const

const MARK = new RegExp(`[${MARKS}${VOWEL_MARKS.map(([, marks]) => marks).join('')}]`, 'g')

/** The marks that may follow the letters of these texts, as the ranges of a character class. */
export const marksFor = (texts: readonly string[]): string =>
  MARKS + VOWEL_MARKS.map(([letter, marks]) => (texts.some((text) => letter.test(text)) ? marks : '')).join('')

/** Each character of a class's ranges. */
export const everyMark = (ranges: string): string =>
  ranges.replace(/(.)-(.)/g, (_, first: string, last: string) => {
    const [from, to] = [first.charCodeAt(0), last.charCodeAt(0)]
    return String.fromCharCode(...Array.from({ length: to - from + 1 }, (_, i) => from + i))
  })

// Letters with a stroke or with no dot, which Unicode does not decompose.
const STROKED: Readonly<Record<string, string>> = {
  ł: 'l',
  Ł: 'L',
  ø: 'o',
  Ø: 'O',
  đ: 'd',
  Đ: 'D',
  ð: 'd',
  Ð: 'D',
  ħ: 'h',
  Ħ: 'H',
  ŧ: 't',
  Ŧ: 'T',
  ı: 'i',
}

// Latin, Greek and Cyrillic. Other scripts' marks are characters of their own, or make another letter.
const ACCENTED = [
  [0xc0, 0x24f],
  [0x386, 0x4ff],
  [0x1e00, 0x1fff],
] as const

let tables: { bare: Map<string, string>; accented: Map<string, string[]> } | undefined

function build() {
  const [bare, accented] = [new Map<string, string>(), new Map<string, string[]>()]
  for (const [first, last] of ACCENTED) {
    for (let code = first; code <= last; code++) {
      const letter = String.fromCodePoint(code)
      const stripped = letter.normalize('NFD').replace(MARK, '')
      const base = STROKED[stripped] ?? stripped
      if (base === letter || !/^\p{L}$/u.test(base)) continue
      bare.set(letter, base)
      accented.set(base, [...(accented.get(base) ?? []), letter])
    }
  }
  return { bare, accented }
}

export function withoutAccents(text: string): string {
  tables ??= build()
  const { bare } = tables
  return text.replace(MARK, '').replace(/\P{ASCII}/gu, (letter) => bare.get(letter) ?? letter)
}

/** The letters that are `base` with an accent. */
export function accentsOn(base: string): readonly string[] {
  tables ??= build()
  return tables.accented.get(base) ?? []
}
