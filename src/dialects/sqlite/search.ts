import { connect, join, raw, type Sql, sql } from '../../sql-text/tag.js'
import { MARKS } from '../../text/accents.js'
import { keptForAscii, lettersLike, spellingsOf } from '../../text/letters.js'
import type { FullText, Prefixes, TextIndex } from '../search.js'
import { COMMON_FROM, LAST_CHARACTER, MOST_SPELLINGS } from '../standard.js'

// Left to its own estimates, the planner takes many narrow ranges for most of the table, and scans a sort's whole index.
// It heeds a likelihood on each end, but not on a BETWEEN. The + hides a value from its samples.
const narrowRange = (column: Sql, from: Sql, to: Sql) =>
  sql`(likelihood(${column} >= +${from}, 0.001) and likelihood(${column} <= +${to}, 0.001))`

export const prefixes: Prefixes = {
  narrow(column, start, ways) {
    const ranges = spellingsOf(start, ways, MOST_SPELLINGS).map((one) =>
      narrowRange(column, sql`${one}`, sql`${one + LAST_CHARACTER}`),
    )
    if (ranges.length === 0) return undefined
    // A column may hold numbers among its texts, and those sort first.
    const numbers = /^[\d-]/.test(start) ? [narrowRange(column, raw('-9e999'), raw("''"))] : []
    return connect([...ranges, ...numbers], 'or')
  },
}

// FTS5 knows Unicode as it was in 2012, and takes a later symbol for a letter. A row in which one may stand before a word
// is given this token, and is then found by every search.
const UNSURE = 'pwunsure'
const LATER_SYMBOLS =
  "'*[' || char(8293, 45, 8297, 8378, 45, 8399, 9204, 45, 9311, 9984, 11085, 45, 11263, 65024, 45, 65135, 126976, 45, 129791) || '][^ ]*'"

const MARK = new RegExp(`[${MARKS}]`, 'g')

/** The letters that FTS5 keeps apart from this one. It folds case, and the accents of a to z. */
const unfolded = keptForAscii((letter) => {
  const alike = lettersLike(letter, { caseSensitive: false, ignoreAccents: true }).map((one) => one.toLowerCase())
  const isFolded = (one: string) =>
    letter <= 'z' && one.normalize('NFD').replace(MARK, '') === letter && !/[ǡǠ]/.test(one)
  return [letter, ...new Set(alike.filter((one) => one !== letter && !isFolded(one)))]
})

/** Each word is quoted, and holds only letters and digits, so none is read as syntax. */
function queryFor(words: readonly string[]): string {
  const each = words.map((word) =>
    spellingsOf(word, unfolded, MOST_SPELLINGS)
      .map((one) => `"${one}"*`)
      .join(' OR '),
  )
  return `words : ((${each.join(') AND (')}) OR ${UNSURE})`
}

const keyNames = ({ key, hasIntegerKey }: TextIndex) => (hasIntegerKey ? ['rowid'] : key.map((_, i) => `key${i}`))

const rowsWith = (index: TextIndex, words: readonly string[]) =>
  sql`from ${raw(index.schema + index.name)}(${queryFor(words)})`

const triggersOf = (name: string) => ['insert', 'update', 'delete'].map((event) => `${name}_${event}`)

const drop = ({ schema, name }: TextIndex) => [
  ...triggersOf(name).map((trigger) => `drop trigger if exists ${schema}${trigger}`),
  `drop table if exists ${schema}${name}`,
]

function create(index: TextIndex): { up: string[]; down: string[] } {
  const { table, schema, name, key, columns, hasIntegerKey } = index
  // Any other key is held beside a token of it, by which its row can be found again.
  const tag = (row: string) => `'k' || ${key.map((column) => `hex(${row}${column})`).join(" || 'x' || ")}`
  const names = ['words', ...keyNames(index), ...(hasIntegerKey ? [] : ['tag'])].join(', ')
  function valuesOf(row: string): string {
    const text = columns.map((column) => `coalesce(${row}${column}, '')`).join(" || ' ' || ")
    const words = `${text} || case when (${text}) glob (${LATER_SYMBOLS}) then ' ${UNSURE}' else '' end`
    return [words, ...key.map((column) => row + column), ...(hasIntegerKey ? [] : [tag(row)])].join(', ')
  }
  const remove = (row: string) =>
    `delete from ${name} where ${hasIntegerKey ? `rowid = ${row}${key[0]}` : `${name} match 'tag : ' || ${tag(row)}`};`
  // A REPLACE deletes the old row without calling its trigger.
  const add = `${remove('new.')} insert into ${name} (${names}) values (${valuesOf('new.')});`
  const triggers = { insert: add, update: `${remove('old.')} ${add}`, delete: remove('old.') }
  const changed = [...key, ...columns].map((column) => `old.${column} is not new.${column} collate binary`).join(' or ')
  const declared = hasIntegerKey
    ? 'words'
    : ['words', 'tag', ...keyNames(index).map((one) => `${one} unindexed`)].join(', ')
  const down = drop(index)
  return {
    up: [
      // A table that was rebuilt, as by Knex's dropColumn, has lost its triggers but not its stale index.
      ...down,
      `create virtual table ${schema}${name} using fts5(${declared}, tokenize = 'unicode61 remove_diacritics 2', columnsize = 0, prefix = 1)`,
      `insert into ${schema}${name} (${names}) select ${valuesOf('')} from ${table}`,
      `insert into ${schema}${name} (${name}) values ('optimize')`,
      ...Object.entries(triggers).map(
        ([event, body]) =>
          `create trigger ${schema}${name}_${event} after ${event} on ${table.slice(schema.length)}${event === 'update' ? ` when ${changed}` : ''} begin ${body} end`,
      ),
    ],
    down,
  }
}

export const fullText: FullText = {
  version: 1,
  create,
  drop,
  // Triggers follow a renamed table and keep their names, so their owner is checked too.
  state({ schema, name, path }) {
    const triggers = sql`type = 'trigger' and name in (${join(triggersOf(name).map((one) => sql`${one}`))}) and tbl_name = ${path.at(-1)} collate nocase`
    return sql`(select nullif(count(*), 0) = 4 from ${raw(schema)}sqlite_master where name = ${name} or (${triggers}))`
  },
  areCommon(index, words) {
    const count = sql`select count(*) = ${raw(COMMON_FROM)} as pwa from (select 1 ${rowsWith(index, words)} limit ${raw(COMMON_FROM)})`
    return sql`select ${join(words.map((_, i) => raw(`pwa as pw${i}`)))} from (${count})`
  },
  finds: (key, index, words) => sql`(${key}) in (select ${raw(keyNames(index).join(', '))} ${rowsWith(index, words)})`,
  keysWith: (index, words) => (index.hasIntegerKey ? sql`select rowid as pwk0 ${rowsWith(index, words)}` : undefined),
  seesOwnWrites: true,
}
