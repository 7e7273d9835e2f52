import { connect, join, raw, type Sql, sql } from '../../sql-text/tag.js'
import { spellingsOf } from '../../text/letters.js'
import { toLike } from '../patterns.js'
import type { FullText, Prefixes, TextIndex } from '../search.js'
import { MOST_SPELLINGS } from '../standard.js'
import { rangesOf, tokenOf, UNLISTED, type WordRules, wordColumn } from './word-column.js'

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

const holds = ({ name }: TextIndex, word: string) => sql`${raw(name)} like ${`% ${tokenOf(word)}%`}`

const holdsAll = (index: TextIndex, words: readonly string[]) =>
  connect(
    words.map((word) => holds(index, word)),
    'and',
  )

// A search by FULLTEXT costs some microseconds for each row that it finds, so a word in a hundredth of them is scanned for.
const SAMPLE = 1000

const isUnlisted = ({ name }: TextIndex) => raw(`${name} = '${UNLISTED}'`)

function matches({ name, version }: TextIndex, words: readonly string[]): Sql {
  const all = words.map((word) => `+${tokenOf(word)}*`).join(' ')
  return sql`match (${raw(name)}) against (${version === 1 ? all : `(${all}) ${UNLISTED}`} in boolean mode)`
}

const inTable = ({ path }: TextIndex) =>
  sql`table_schema = ${path.length > 1 ? path[0] : raw('database()')} and table_name = ${path.at(-1)}`

const drop = ({ table, name }: TextIndex) => [`alter table ${table} drop index ${name}, drop column ${name}`]

/** Full-text search by a generated column. `on` and `off` are how the server's ALTER INDEX shows and hides an index. */
export const fullTextBy = (rules: WordRules, { on, off }: { on: string; off: string }): FullText => ({
  version: 2,
  create(index, remains) {
    const { table, name, columns } = index
    const alter = `alter table ${table}`
    if (remains === 'index')
      return { up: [`${alter} alter index ${name} ${on}`], down: [`${alter} alter index ${name} ${off}`] }
    const addIndex = `create fulltext index ${name} on ${table} (${name})`
    if (remains === 'column') return { up: [addIndex], down: [`${alter} drop index ${name}`] }
    const addColumn = `${alter} add column ${name} mediumtext character set ascii collate ascii_bin generated always as (${wordColumn(columns, rules)}) stored invisible`
    return { up: [addColumn, addIndex], down: drop(index) }
  },
  drop,
  state(index) {
    const ours = sql`${inTable(index)} and index_name = ${index.name}`
    // Only MariaDB from 10.6 has `ignored`, and only MySQL `is_visible`. A column that is missing is read from `pwr`.
    return sql`(select (select ignored = 'NO' and is_visible = 'YES' from information_schema.statistics where ${ours} limit 1) from (select 'NO' as ignored, 'YES' as is_visible) pwr)`
  },
  failsWithoutIndex: true,
  wordColumn: (index) =>
    sql`select 1 as pw0 from information_schema.columns where ${inTable(index)} and column_name = ${index.name}`,
  limits: () => [
    'Writes to the table will wait while the index is built.',
    `It will leave out a row with over ${rules.mostBytes.toLocaleString('en')} bytes of text, so every search will read that row.`,
  ],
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
    const test = many ? sql`(${holdsAll(index, words)} or ${isUnlisted(index)})` : matches(index, words)
    const keys = sql`select ${raw(index.key.join(', '))} from ${raw(index.table)} where ${test}`
    // The limit has the index read first, whatever the sort.
    return sql`(${key}) in (${many ? keys : sql`select * from (${keys} limit 18446744073709551615) pwr`})`
  },
  decides: (index, words, byText) => sql`if(${isUnlisted(index)}, ${byText}, ${holdsAll(index, words)})`,
  seesOwnWrites: false,
})

const asByte = (byte: number) => `\\\\x${byte.toString(16).padStart(2, '0')}`

/** A pattern for the UTF-8 bytes of any of these characters: `[\x41]|\xc3[\xa0-\xa5]` for A, and à to å. */
function anyInBytes(codes: readonly number[]): string {
  const lastBytes = new Map<string, number[]>()
  for (const code of codes) {
    const bytes = [...Buffer.from(String.fromCodePoint(code))]
    const start = bytes.slice(0, -1).map(asByte).join('')
    lastBytes.set(start, [...(lastBytes.get(start) ?? []), ...bytes.slice(-1)])
  }
  return Array.from(lastBytes, ([start, last]) => `${start}[${rangesOf(last, asByte)}]`).join('|')
}

export const fullText = fullTextBy(
  {
    // The tokens take up to nine times as much, and no value may outgrow `max_allowed_packet`, which is 16 MB by default.
    mostBytes: 1_000_000,
    // On text, REGEXP_REPLACE takes time for the whole text at each match. On bytes it is linear.
    subject: (text) => `cast(${text} as binary)`,
    anyOf: anyInBytes,
    firstGroup: '\\\\1',
  },
  { on: 'not ignored', off: 'ignored' },
)
