import { connect, join, raw, sql } from '../../sql-text/tag.js'
import { MARKS } from '../../text/accents.js'
import { spellingsOf } from '../../text/letters.js'
import { foldings, INDEXED_LETTERS, separators } from '../../text/words.js'
import { toLike } from '../patterns.js'
import type { FullText, Prefixes, TextIndex } from '../search.js'
import { COMMON_FROM, LAST_CHARACTER, MOST_SPELLINGS } from '../standard.js'

export const prefixes: Prefixes = {
  // Whether it sorts by code point, under which a range holds just the texts with one start.
  probe: (sample) => sql`coalesce(${sample}, 'Z') < 'a' and coalesce(${sample}, 'z') < '~' as pw0`,
  narrow(column, start, ways, [byCodePoint]) {
    const spellings = spellingsOf(start, ways, MOST_SPELLINGS).sort((a, b) =>
      Buffer.compare(Buffer.from(a), Buffer.from(b)),
    )
    if (spellings.length === 0) return undefined
    // This suits an index with text_pattern_ops, and the ranges a plain one.
    const like = (one: string) =>
      sql`${column} collate "default" like ${toLike({ pieces: [one, ''], caseSensitive: true })} escape '!'`
    if (!byCodePoint) return connect(spellings.map(like), 'or')
    const range = (first = '', last = first) => sql`${column} >= ${first} and ${column} <= ${last + LAST_CHARACTER}`
    const each = connect(
      spellings.map((one) => sql`(${range(one)} and ${like(one)})`),
      'or',
    )
    // A scan in the index's order cannot use the ORs, but can start and stop at these.
    return sql`(${range(spellings[0], spellings.at(-1))} and ${each})`
  },
}

const wordsOf = ({ schema, name, columns }: TextIndex) =>
  `${schema}${name}(${columns.map((column) => `coalesce(${column}::text, '')`).join(" || ' ' || ")})`

const escaped = (code: number) => `\\U${code.toString(16).padStart(8, '0')}`

/** Makes a tsvector by our own rules, as PostgreSQL's parser keeps hosts and paths whole and skips HTML tags. */
function functionBody(): string {
  const pairs = foldings().flatMap(([letter, others]) =>
    others.filter((other) => other > '~').map((other) => [other, letter]),
  )
  const [from, to] = [0, 1].map((side) => pairs.map((pair) => pair[side]).join(''))
  const marks = MARKS.replace(/[^-]/g, (mark) => escaped(mark.charCodeAt(0)))
  return `declare plain text := lower($1 collate "C");
begin
  if octet_length(plain) > length(plain) then
    plain := translate(regexp_replace(plain, '[${marks}]', '', 'g'), '${from}', '${to}');
  end if;
  return array_to_tsvector(array(
    select left(word, ${INDEXED_LETTERS}) from unnest(regexp_split_to_array(plain, '${separators(escaped)}+')) word where word <> ''));
end`
}

const holds = (index: TextIndex, words: readonly string[]) =>
  sql`${raw(wordsOf(index))} @@ cast(${words.map((word) => `'${word}':*`).join(' & ')} as tsquery)`

const keysWith = (index: TextIndex, words: readonly string[]) =>
  sql`select ${raw(index.key.join(', '))} from ${raw(index.table)} where ${holds(index, words)}`

export const fullText: FullText = {
  create: (index) => ({
    up: [
      // At a higher cost the planner would compile each search for a common word, which takes longer than to run it.
      `create or replace function ${index.schema}${index.name}(text) returns tsvector language plpgsql immutable parallel safe cost 100 as $body$\n${functionBody()}\n$body$`,
      // Entries go straight into the index, as every search would have to read a list of pending ones.
      `create index ${index.name} on ${index.table} using gin (${wordsOf(index)}) with (fastupdate = off)`,
    ],
    down: [`drop index ${index.schema}${index.name}`, `drop function ${index.schema}${index.name}(text)`],
  }),
  exists: ({ schema, name }) => sql`select 1 as pw0 where to_regclass(${schema + name}) is not null`,
  areCommon(index, words) {
    const isCommon = sql`(with pwc as materialized (${keysWith(index, words)}) select count(*) from (select 1 from pwc limit ${raw(COMMON_FROM)}) pwr) = ${raw(COMMON_FROM)}`
    return sql`select ${join(words.map((_, i) => raw(`pwa as pw${i}`)))} from (select ${isCommon} as pwa offset 0) pwr`
  },
  finds(key, index, words, many) {
    // The planner cannot tell how rare a prefix is. An array makes it look the keys up, rather than walk the sort's index.
    if (!many && index.key.length === 1) return sql`${key} = any(array(${keysWith(index, words)}))`
    return sql`(${key}) in (${keysWith(index, words)})`
  },
  holds,
  seesOwnWrites: true,
}
