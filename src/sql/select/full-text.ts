// How a statement uses a list's full-text index.
import { hash } from 'node:crypto'
import { ConfigError } from '../../core/errors.js'
import type { Filter, IndexHint } from '../../core/filter.js'
import type { ListSettings } from '../../core/list.js'
import type { FullText, TextIndex } from '../../dialects/search.js'
import { isIntegerKey } from '../../fields/index.js'
import { conjunctsOf, joinPresent } from '../../filters/ast.js'
import { join, raw, type Sql, sql } from '../../sql-text/tag.js'
import { pathOf, tokenize } from '../../sql-text/tokens.js'
import { indexedPart } from '../../text/words.js'
import { toArray } from '../../util/values.js'
import type { BaseQuery } from '../base-query.js'
import { BASE, columnAlias, KEYS, keyAlias } from './aliases.js'
import { type CompileContext, isTrue, type ListedBase, type Probe } from './context.js'

export const missingTextIndex = (): ConfigError =>
  new ConfigError(
    'fullText: the table has no full-text index for these search fields, or its index is invalid or hidden, or has lost the triggers that keep it current. The advisor writes its migration: run `npx pagewright check <module> --migration`, or call adviseList from pagewright/advisor.',
  )

/** The full-text indexes that can serve a list, and how its database spells them. The first is of the newest format. */
export function textIndexesOf(
  list: ListSettings,
  { quote, quoteTable = quote, driver: { dialect } }: BaseQuery,
): [[TextIndex, ...TextIndex[]], FullText] {
  if (!dialect.fullText || !list.fullText)
    throw new ConfigError(
      'fullText: pagewright has no full-text search for this database. Use like: { ignoreAccents: true }.',
    )
  const { table, key, columns } = list.fullText
  const path = table.split('.').map(quoteTable)
  const keyColumns = (key === undefined ? list.key.map((field) => field.column) : toArray(key)).map(quote)
  const textColumns = [
    ...new Set((columns ?? list.search.map((name) => list.fields.get(name)?.column ?? name)).map(quote)),
  ].sort()
  const hasIntegerKey = isIntegerKey(list.key)
  const digest = hash('sha256', JSON.stringify([path.at(-1), keyColumns, hasIntegerKey, textColumns])).slice(0, 8)
  const stem = String(path.at(-1)).toLowerCase().replace(/\W/g, '').slice(0, 35)
  const schema = path
    .slice(0, -1)
    .map((part) => `${part}.`)
    .join('')
  const quoted = path.join('.')
  const shared = { table: quoted, path: pathOf(tokenize(quoted)) ?? path, key: keyColumns, hasIntegerKey, schema }
  const named = (start: string, version: number): TextIndex => ({
    ...shared,
    columns: textColumns,
    name: `${start}_words_v${version}_${digest}`,
    version,
  })
  // Only MariaDB and MySQL take a bare name that starts with a digit, and their indexes of version 1 may have one.
  const start = stem.replace(/^\d/, '_$&')
  const { version } = dialect.fullText
  const older = Array.from({ length: version - 1 }, (_, i) => named(start, version - 1 - i))
  return [[named(start, version), ...older, ...(start === stem ? [] : [named(stem, 1)])], dialect.fullText]
}

/**
 * Asks for the state of each index that can serve a list: `select (…) as pw0, (…) as pw1`. A migration may drop
 * the index or rename its table between two requests, so the answer is remembered only where a search would then fail.
 */
export function indexProbe({ list, base }: ListedBase): Probe {
  const [indexes, fullText] = textIndexesOf(list, base)
  const states = indexes.map((index, i) => sql`${fullText.state(index)} as ${raw(columnAlias(i))}`)
  const key = fullText.failsWithoutIndex
    ? `${base.driver.identity()} ${indexes[0].table} ${indexes[0].name}`
    : undefined
  return { statement: sql`select ${join(states)}`, key }
}

/** The newest index that the table has in working order, or `undefined` if the probe has not been answered. */
function usableIndex(context: CompileContext): [TextIndex, FullText] | undefined {
  const states = context.known.answerTo(indexProbe(context))
  if (!states) return undefined
  const [indexes, fullText] = textIndexesOf(context.list, context.base)
  const index = indexes.find((_, i) => isTrue(states[columnAlias(i)]))
  if (!index) throw missingTextIndex()
  return [index, fullText]
}

/** Whether the base gives the indexed columns of the indexed table as they are, which spares a join with it. */
const isIndexedTable = ({ base, list: { fullText } }: CompileContext) =>
  base.table === fullText?.table && !fullText?.columns && base.isSimpleSelect && !base.computes

const indexedParts = ({ words }: IndexHint) => [...new Set(words.map(indexedPart))].filter(Boolean)

/** Asks which of a search's words are in very many rows. */
const wordProbe = ([index, fullText]: [TextIndex, FullText], parts: readonly string[]): Probe => ({
  statement: fullText.areCommon(index, parts),
})

/** A search's probes, of which each must be answered before the next is taken. None if no index holds part of a word. */
export function* searchProbes(hint: IndexHint, context: CompileContext): Generator<Probe> {
  const [probe, parts] = [indexProbe(context), indexedParts(hint)]
  if (parts.length === 0) return
  yield probe
  const usable = usableIndex(context)
  if (usable) yield wordProbe(usable, parts)
}

/** The indexed parts of the words, and which of them are rare, or `undefined` if the probes have not been answered. */
function weigh(hint: IndexHint, context: CompileContext) {
  const [usable, parts] = [usableIndex(context), indexedParts(hint)]
  const common = usable && parts.length > 0 && context.known.answerTo(wordProbe(usable, parts))
  if (!common) return undefined
  const [index, fullText] = usable
  return { index, fullText, parts, rare: parts.filter((_, i) => !isTrue(common[columnAlias(i)])) }
}

/** The rows that the index finds: `(pw."id") in (select … from <index>)`. The exact test stands beside this, and decides. */
export function byWords(hint: IndexHint, context: CompileContext, wantsFew: boolean): Sql | undefined {
  const weighed = weigh(hint, context)
  if (!weighed) return undefined
  const { index, fullText, parts, rare } = weighed
  const columns = join(hint.key.map((field) => context.table.column(field.column)))
  if (rare.length > 0) {
    const isStale = context.base.driver.pinned && !fullText.seesOwnWrites
    return fullText.finds(columns, index, rare, isStale)
  }
  // Where matches are everywhere, the first page of them is met sooner than the index can list them all.
  if (wantsFew) return undefined
  return fullText.holds && isIndexedTable(context)
    ? fullText.holds({ ...index, columns: index.columns.map((column) => `${BASE}.${column}`) }, parts)
    : fullText.finds(columns, index, parts, true)
}

/**
 * For a count of very common words on SQLite, where IN would first copy every key into a table of its own: the index's
 * keys, the test that joins them to the base, and the rest of the filter. With another condition, its index may be better.
 */
export function byJoinedKeys(
  filter: Filter | undefined,
  context: CompileContext,
): { keys: Sql; test: Sql; rest: Filter | undefined } | undefined {
  if (!context.dialect.fullText?.keysWith || context.forCacheKey) return undefined
  const [hint, ...tests] = conjunctsOf(filter)
  if (hint?.kind !== 'hint' || tests.length !== hint.sameAs.length || !isIndexedTable(context)) return undefined
  const [weighed, [key]] = [weigh(hint, context), hint.key]
  const keys = weighed?.rare.length === 0 && weighed.fullText.keysWith?.(weighed.index, weighed.parts)
  if (!keys || !key) return undefined
  return {
    keys,
    test: sql`${context.table.column(key.column)} = ${KEYS}.${keyAlias(0)}`,
    rest: joinPresent('and', tests),
  }
}

const isPlainWord = (word: string) => /^[a-z0-9]+$/.test(word) && indexedPart(word) === word

/**
 * Counts very common words by the hidden column in which MariaDB keeps each row's words, as matching each row's text
 * would take thrice as long. Returns the base with that column, a test of it, and the rest of the filter.
 */
export function byWordColumn(
  filter: Filter | undefined,
  context: CompileContext,
  compile: (filter: Filter | undefined) => Sql | undefined,
): { query: Sql; test: Sql; rest: Filter | undefined } | undefined {
  const [{ rewrites }, { fullText }] = [context.base, context.dialect]
  if (!fullText?.decides || !rewrites || context.forCacheKey) return undefined
  const conjuncts = conjunctsOf(filter)
  const hint = conjuncts.find((part) => part.kind === 'hint')
  if (!hint || hint.sameAs.length === 0 || !hint.words.every(isPlainWord) || !isIndexedTable(context)) return undefined
  const weighed = weigh(hint, context)
  if (!weighed || weighed.rare.length > 0) return undefined
  const byText = compile(joinPresent('and', hint.sameAs))
  if (!byText) return undefined

  const { index, parts } = weighed
  return {
    query: rewrites.adding(raw(index.name)),
    test: fullText.decides(index, parts, byText),
    rest: joinPresent(
      'and',
      conjuncts.filter((part) => part !== hint && !hint.sameAs.includes(part)),
    ),
  }
}
