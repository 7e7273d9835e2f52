// Which letters count as one when accents are ignored.

/** Combining accents, which follow their letter in decomposed text. */
export const MARKS = '\u0300-\u036f'

const MARK = new RegExp(`[${MARKS}]`, 'g')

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

// Latin, Greek and Cyrillic. In other scripts a mark makes another letter.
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
