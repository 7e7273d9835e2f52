import { connect, join, raw, type Sql, sql } from '../../sql-text/tag.js'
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

/** `city_words(coalesce(city_words_text("name"), '') || ' ' || …)`, as the index of that version spells it. */
function wordsOf({ schema, name, columns, version }: TextIndex): string {
  const asText = (column: string) => (version === 1 ? `${column}::text` : `${schema}${name}_text(${column})`)
  return `${schema}${name}(${columns.map((column) => `coalesce(${asText(column)}, '')`).join(" || ' ' || ")})`
}

// A tsvector holds 1 MB. A row with more is given this in place of its words, and every search takes it for a candidate.
const UNLISTED = '#'
const MOST_WORD_BYTES = 1_000_000
// Splitting a text takes many times its size in memory.
const MOST_TEXT_BYTES = 16_000_000

const escaped = (code: number) => `\\U${code.toString(16).padStart(8, '0')}`

/** Makes a tsvector by our own rules, as PostgreSQL's parser keeps hosts and paths whole and skips HTML tags. */
function functionBody(): string {
  const pairs = foldings().flatMap(([letter, others]) =>
    others.filter((other) => other > '~').map((other) => [other, letter]),
  )
  const [from, to] = [0, 1].map((side) => pairs.map((pair) => pair[side]).join(''))
  const marks = MARKS.replace(/[^-]/g, (mark) => escaped(mark.charCodeAt(0)))
  const words = `left(word, ${INDEXED_LETTERS}) from unnest(regexp_split_to_array(plain, '${separators(escaped)}+')) word where word <> ''`
  const unlisted = `return array_to_tsvector(array['${UNLISTED}']);`
  // TRANSLATE is slow, so a long text is first cut down to its different words.
  return `declare plain text;
begin
  if octet_length($1) > ${MOST_TEXT_BYTES} then ${unlisted} end if;
  plain := lower($1 collate "C");
  if octet_length(plain) > length(plain) then
    plain := regexp_replace(plain, '[${marks}]', '', 'g');
  end if;
  if octet_length(plain) > 1000 then
    plain := array_to_string(array(select distinct ${words}), ' ');
    if octet_length(plain) > ${MOST_WORD_BYTES} then ${unlisted} end if;
  end if;
  if octet_length(plain) > length(plain) then
    plain := translate(plain, '${from}', '${to}');
  end if;
  return array_to_tsvector(array(select ${words}));
end`
}

function holds(index: TextIndex, words: readonly string[]): Sql {
  const all = words.map((word) => `'${word}':*`).join(' & ')
  return sql`${raw(wordsOf(index))} @@ cast(${index.version === 1 ? all : `${all} | '${UNLISTED}'`} as tsquery)`
}

const drop = ({ schema, name, version }: TextIndex) => [
  `drop index ${schema}${name}`,
  `drop function ${schema}${name}(text)`,
  ...(version === 1 ? [] : [`drop function ${schema}${name}_text(anyelement)`]),
]

const keysWith = (index: TextIndex, words: readonly string[]) =>
  sql`select ${raw(index.key.join(', '))} from ${raw(index.table)} where ${holds(index, words)}`

export const fullText: FullText = {
  version: 2,
  create: (index) => ({
    up: [
      // An invalid index may hold the name, or one that left with a renamed table.
      `drop index if exists ${index.schema}${index.name}`,
      // An index refuses an enum's own cast to text, as a label can be renamed.
      `create or replace function ${index.schema}${index.name}_text(anyelement) returns text language sql immutable parallel safe as 'select $1::text'`,
      // At a higher cost the planner would compile each search for a common word, which takes longer than to run it.
      `create or replace function ${index.schema}${index.name}(text) returns tsvector language plpgsql immutable parallel safe cost 100 as $body$\n${functionBody()}\n$body$`,
      // Entries go straight into the index, as every search would have to read a list of pending ones.
      `create index ${index.name} on ${index.table} using gin (${wordsOf(index)}) with (fastupdate = off)`,
    ],
    down: drop(index),
  }),
  drop,
  state: ({ table, name }) =>
    sql`(select cast(indisvalid as integer) from pg_index join pg_class on pg_class.oid = indexrelid where indrelid = to_regclass(${table}) and relname = ${name})`,
  limits: (columns) => [
    'The index will leave out a row with over 1 MB of different words, so every search will read that row.',
    ...columns
      .filter(({ isNativeEnum }) => isNativeEnum)
      .map(({ name }) => `If you rename a label of the enum "${name}", REINDEX it, or searches will miss those rows.`),
  ],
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
