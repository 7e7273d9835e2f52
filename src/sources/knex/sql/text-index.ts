// How a statement uses a list's full-text index.
import { hash } from 'node:crypto'
import { ConfigError } from '../../../core/errors.js'
import type { Filter, IndexHint } from '../../../core/filter.js'
import type { ListSettings } from '../../../core/list.js'
import { toArray } from '../../../core/values.js'
import type { FullText, TextIndex } from '../../../dialects/search.js'
import { join, raw, type Sql } from '../../../dialects/sql.js'
import { indexedPart } from '../../../dialects/words.js'
import { isIntegerKey } from '../../../fields/index.js'
import { conjunctsOf, joinPresent } from '../../../filters/ast.js'
import { copyOf } from '../base/builder.js'
import { compiled } from '../base/compile.js'
import type { Base } from '../base/describe.js'
import { BASE, type Composer } from './composer.js'
import { isTrue } from './surroundings.js'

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
  const hasIntegerKey = isIntegerKey(list.key)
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
const isIndexedTable = ({ base: { from, ctes, hasOneTable, streams, computes }, list: { fullText } }: Composer) =>
  from === fullText?.table && !fullText?.columns && hasOneTable && streams && !computes && ctes.length === 0

/** The indexed parts of the words, and which of them are rare, once the database has told. */
function weigh(words: readonly string[], composer: Composer) {
  const [index, fullText] = textIndexOf(composer.list, composer.base)
  const parts = [...new Set(words.map(indexedPart))].filter(Boolean)
  if (parts.length === 0) return undefined
  composer.textIndex = index.name
  const common = composer.aboutRows(fullText.areCommon(index, parts))
  if (!common) return undefined
  if (isTrue(common.pwstale)) throw missingTextIndex()
  return { index, fullText, parts, rare: parts.filter((_, i) => !isTrue(common[`pw${i}`])) }
}

/** The rows that the index finds. The exact test stands beside this, and decides. */
export function byWords({ words, key }: IndexHint, composer: Composer): Sql | undefined {
  const weighed = weigh(words, composer)
  if (!weighed) return undefined
  const { index, fullText, parts, rare } = weighed
  const columns = join(key.map((field) => composer.column(field.column)))
  if (rare.length > 0) {
    const isStale = composer.inTransaction && !fullText.seesOwnWrites
    return fullText.finds(columns, index, rare, isStale)
  }
  // Where matches are everywhere, the first page of them is met sooner than the index can list them all.
  if (composer.wantsFew) return undefined
  return fullText.holds && isIndexedTable(composer)
    ? fullText.holds({ ...index, columns: index.columns.map((column) => `${BASE}.${column}`) }, parts)
    : fullText.finds(columns, index, parts, true)
}

const isPlainWord = (word: string) => /^[a-z0-9]+$/.test(word) && indexedPart(word) === word

/**
 * For a count of very common words, where the table keeps its words in a column that `select *` leaves out: the base
 * with that column, a test of it, and the rest of the filter. Matching the text of each row would take thrice as long.
 */
export function byWordColumn(
  filter: Filter | undefined,
  composer: Composer,
): { query: Sql; test: Sql; rest: Filter | undefined } | undefined {
  const { base, dialect } = composer
  if (!dialect.fullText?.decides || composer.naming) return undefined
  const conjuncts = conjunctsOf(filter)
  const hint = conjuncts.find((part) => part.kind === 'hint')
  if (!hint || hint.sameAs.length === 0 || !hint.words.every(isPlainWord) || !isIndexedTable(composer)) return undefined
  const weighed = weigh(hint.words, composer)
  if (!weighed || weighed.rare.length > 0) return undefined

  const { index, parts } = weighed
  const entries = [...base.outputs.map(({ entry }) => entry), composer.toRaw(raw(index.name))] as string[]
  return {
    query: compiled(copyOf(base.inner).clearSelect().select(entries)),
    test: dialect.fullText.decides(index, parts),
    rest: joinPresent(
      'and',
      conjuncts.filter((part) => part !== hint && !hint.sameAs.includes(part)),
    ),
  }
}
