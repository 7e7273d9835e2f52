import { connect, join, raw, sql } from '../../sql-text/tag.js'
import { MARKS } from '../../text/accents.js'
import { spellingsOf } from '../../text/letters.js'
import { foldings, INDEXED_LETTERS, separators } from '../../text/words.js'
import { toLike } from '../patterns.js'
import type { FullText, Prefixes, TextIndex } from '../search.js'
import { MOST_SPELLINGS } from '../standard.js'

export const prefixes: Prefixes = {
  probe: (sample) => sql`coalesce(${sample}, 'ai') = 'AI' as pw0, charset(${sample}) = 'utf8mb4' as pw1`,
  narrow(column, start, ways, [ignoresCase, holdsAnything]) {
    function needed(letter: string): readonly string[] {
      const all = ways(letter)
      // A column cannot be compared with a character that it cannot hold.
      if (!holdsAnything && all.some((one) => one > '~' && !/[İ\u212A]/.test(one))) return []
      const distinct = ignoresCase
        ? all.filter((one) => !(/[A-Zİ]/.test(one) && all.includes(one.toLowerCase()[0] as string)))
        : all
      return holdsAnything ? distinct : distinct.filter((one) => one <= '~')
    }
    const likes = spellingsOf(start, needed, MOST_SPELLINGS).map(
      (one) => sql`${column} like ${toLike({ pieces: [one, ''], caseSensitive: true })} escape '!'`,
    )
    return likes.length > 0 ? connect(likes, 'or') : undefined
  },
}

// FULLTEXT skips short words and stop words, and follows its column's collation. So it is given a column of its own, in
// which each folded word is a "w" and its bytes in hex.
const tokenOf = (word: string) => `w${Buffer.from(word).toString('hex')}`

const escaped = (code: number) => `\\\\x{${code.toString(16)}}`

// A generated column's definition is kept in its table's character set, which may be latin1, so it is written in ASCII.
const inClass = (letters: string) => letters.replace(/[^-]/gu, (letter) => escaped(letter.codePointAt(0) ?? 0))

const inAscii = (letter: string) =>
  letter > '~' ? `convert(unhex('${Buffer.from(letter).toString('hex')}') using utf8mb4)` : `'${letter}'`

function tokensOf({ columns }: TextIndex): string {
  const text = `convert(concat_ws(' ', ${columns.map((column) => `convert(${column} using utf8mb4)`).join(', ')}) using utf8mb4) collate utf8mb4_bin`
  const unmarked = `regexp_replace(${text}, '[${inClass(MARKS)}]', '')`
  const folded = foldings()
    .filter(([letter, others]) => others.length > 1 || letter === 'ə' || letter === 'ß')
    .reduce(
      (inner, [letter, others]) => `regexp_replace(${inner}, '[${inClass(others.join(''))}]', ${inAscii(letter)})`,
      unmarked,
    )
  const words = `regexp_replace(lower(if(length(${text}) = char_length(${text}), ${text}, ${folded})), '${separators(escaped)}+', ' ')`
  // No byte of a word starts with the digit 0, so 20 can only be a space. A token may have 84 characters.
  return `regexp_replace(concat(' w', replace(lower(hex(${words})), '20', ' w')), '(?<=w[0-9a-f]{${INDEXED_LETTERS * 8}})[0-9a-f]+', '')`
}

const holds = ({ name }: TextIndex, word: string) => sql`${raw(name)} like ${`% ${tokenOf(word)}%`}`

const holdsAll = (index: TextIndex, words: readonly string[]) =>
  connect(
    words.map((word) => holds(index, word)),
    'and',
  )

// A search by FULLTEXT costs some microseconds for each row that it finds, so a word in a hundredth of them is scanned for.
const SAMPLE = 1000

export const fullText: FullText = {
  create: (index) => ({
    up: [
      `alter table ${index.table} add column ${index.name} mediumtext character set ascii collate ascii_bin generated always as (${tokensOf(index)}) stored invisible`,
      `create fulltext index ${index.name} on ${index.table} (${index.name})`,
    ],
    down: [`alter table ${index.table} drop index ${index.name}, drop column ${index.name}`],
  }),
  exists: ({ schema, name }) =>
    sql`select 1 as pw0 from information_schema.statistics where table_schema = coalesce(${schema.slice(1, -2) || null}, database()) and index_name = ${name}`,
  areCommon(index, words) {
    const tests = words.map((word, i) =>
      // A sample may miss a letter that is common further on.
      word.length === 1 && word <= 'z'
        ? raw(`max(1) as pw${i}`)
        : sql`sum(${holds(index, word)}) * 100 >= ${raw(SAMPLE)} as ${raw(`pw${i}`)}`,
    )
    return sql`select ${join(tests)} from (select ${raw(index.name)} from ${raw(index.table)} limit ${raw(SAMPLE)}) pwr`
  },
  finds(key, index, words, many) {
    const test = many
      ? holdsAll(index, words)
      : sql`match (${raw(index.name)}) against (${words.map((word) => `+${tokenOf(word)}*`).join(' ')} in boolean mode)`
    const keys = sql`select ${raw(index.key.join(', '))} from ${raw(index.table)} where ${test}`
    // The limit has the index read first, whatever the sort.
    return sql`(${key}) in (${many ? keys : sql`select * from (${keys} limit 18446744073709551615) pwr`})`
  },
  decides: holdsAll,
  seesOwnWrites: false,
}
