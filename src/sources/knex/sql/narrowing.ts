// Conditions that let an index leave out most rows. The exact test stands beside each, and decides.
import { hash } from 'node:crypto'
import { ConfigError } from '../../../core/errors.js'
import type { IndexHint } from '../../../core/filter.js'
import type { ListSettings } from '../../../core/list.js'
import { toArray } from '../../../core/values.js'
import { withoutAccents } from '../../../dialects/accents.js'
import type { FullText, TextIndex } from '../../../dialects/dialect.js'
import { lettersLike } from '../../../dialects/letters.js'
import { join, type Sql, sql } from '../../../dialects/sql.js'
import { indexedPart } from '../../../dialects/words.js'
import type { Match } from '../../../filters/compile.js'
import type { Base } from '../base/describe.js'
import { BASE, type Composer } from './composer.js'

const isTrue = (value: unknown) => value === true || value === 't' || Number(value) === 1

/** For `starts with`: the index ranges of each way to spell the start. */
export function byPrefix({ field: declared, pattern }: Match, alias: string, composer: Composer): Sql | undefined {
  const { prefixes, columns, text } = composer.dialect
  const [start = ''] = pattern.pieces
  if (!prefixes || !start || pattern.wrap || pattern.trim || declared.type !== 'string' || declared.path)
    return undefined
  const { column, field } = composer.operand(declared, alias)
  if (columns && field.columnKind !== 'text') return undefined

  const probe = prefixes.probe?.(sql`min(${column})`)
  const probed = probe && composer.aboutColumns(probe, alias)
  if (probe && !probed) return undefined
  // An index for a field that ignores case is on its lowercase form.
  const ways = (letter: string) =>
    lettersLike(letter, field.ignoreCase ? { ...pattern, caseSensitive: false } : pattern).filter(
      (one) => !field.ignoreCase || !/[A-Z]/.test(one),
    )
  // After its first letter, decomposed text may have any accent.
  const sure = pattern.ignoreAccents ? ([...withoutAccents(start)][0] ?? '') : start
  return prefixes.narrow(
    field.ignoreCase ? text.fold(column) : column,
    sure,
    ways,
    [probed?.pw0, probed?.pw1].map(isTrue),
  )
}

export const missingTextIndex = (): ConfigError =>
  new ConfigError(
    'fullText: the table has no full-text index for these search fields, or has lost the triggers that keep it current. The advisor writes its migration: run `npx pagewright check <module> --migration`, or call adviseList from pagewright/advisor.',
  )

/** The full-text index that a list searches by, and how its database spells one. */
export function textIndexOf(list: ListSettings, { builder, dialect }: Base): [TextIndex, FullText] {
  if (!dialect.fullText || !list.fullText)
    throw new ConfigError(
      'fullText: pagewright has no full-text search for this database. Use like: { ignoreAccents: true }.',
    )
  const quote = (name: string): string => builder.client.wrapIdentifier(name, builder.queryContext())
  const { table, key, columns } = list.fullText
  const path = table.split('.').map(quote)
  const keyColumns = (key === undefined ? list.key.map((field) => field.column) : toArray(key)).map(quote)
  const textColumns = [
    ...new Set((columns ?? list.search.map((name) => list.fields.get(name)?.column ?? name)).map(quote)),
  ].sort()
  const hasIntegerKey = list.key.length === 1 && /^(integer|bigint)$/.test(String(list.key[0]?.type))
  const digest = hash('sha256', JSON.stringify([path.at(-1), keyColumns, hasIntegerKey, textColumns])).slice(0, 8)
  const stem = String(path.at(-1))
    .toLowerCase()
    .replace(/\W|^\W*\d+/g, '')
    .slice(0, 35)
  const schema = path
    .slice(0, -1)
    .map((part) => `${part}.`)
    .join('')
  const index = { table: path.join('.'), key: keyColumns, hasIntegerKey, columns: textColumns, schema }
  return [{ ...index, name: `${stem}_words_v1_${digest}` }, dialect.fullText]
}

/** Whether the base gives the indexed columns of the indexed table as they are, which spares a join with it. */
const isIndexedTable = ({ from, ctes, hasOneTable, streams, computes }: Base, { fullText }: ListSettings) =>
  from === fullText?.table && !fullText?.columns && hasOneTable && streams && !computes && ctes.length === 0

/** For a full-text search: the keys that the index finds. */
export function byWords({ words, key }: IndexHint, list: ListSettings, composer: Composer): Sql | undefined {
  const [index, fullText] = textIndexOf(list, composer.base)
  const parts = [...new Set(words.map(indexedPart))].filter(Boolean)
  if (parts.length === 0) return undefined
  composer.textIndex = index.name
  const common = composer.aboutRows(fullText.areCommon(index, parts))
  if (!common) return undefined
  if (isTrue(common.pwstale)) throw missingTextIndex()

  const columns = join(key.map((field) => composer.column(field.column)))
  const rare = parts.filter((_, i) => !isTrue(common[`pw${i}`]))
  if (rare.length > 0) {
    const isStale = composer.inTransaction && !fullText.seesOwnWrites
    return fullText.finds(columns, index, rare, isStale)
  }
  // Where matches are everywhere, the first page of them is met sooner than the index can list them all.
  if (composer.wantsFew) return undefined
  return fullText.holds && isIndexedTable(composer.base, list)
    ? fullText.holds({ ...index, columns: index.columns.map((column) => `${BASE}.${column}`) }, parts)
    : fullText.finds(columns, index, parts, true)
}
