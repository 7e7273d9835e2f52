// The indexes for sorts and relations. Each part is taken from the SQL that the list's own statements hold.
import type { SortKey } from '../core/query.js'
import { movesNulls, sortOperand } from '../sql/select/order.js'
import type { Sql } from '../sql-text/tag.js'
import { gistOf, tokenize } from '../sql-text/tokens.js'
import type { Catalogue } from './catalogue/index.js'
import type { Column } from './catalogue/types.js'
import { givesOrder, type IndexPlan, type WantedPart } from './index-plan.js'
import type { TableUse, Traced } from './lineage/rows.js'
import type { Subject } from './subject.js'

type Term = WantedPart & { readonly origin: NonNullable<Traced['origin']> }

/** Characters of a long text that are indexed, where all of it cannot be. */
const PREFIX = 191

export const plainPart = ({ name }: Column, { introspector }: Catalogue): WantedPart => ({
  column: name,
  sql: introspector.quote(name),
})

/** An expression over a column of the result, as one over the table's own column. */
export function partFor(expression: Sql, shown: Sql, column: Column, catalogue: Catalogue): WantedPart {
  const plain = plainPart(column, catalogue)
  const text = expression.text.replaceAll(shown.text, () => plain.sql)
  const gist = gistOf(tokenize(text))
  return gist === gistOf(tokenize(plain.sql)) ? plain : { gist, sql: `(${text})` }
}

/** The part of an index that serves one sort key, or why there can be none. */
async function termFor(key: SortKey, subject: Subject): Promise<Term | string> {
  const { catalogue, executor } = subject
  const { field, descending, name } = key
  if (key.via) return `"${name}" is in a related table`
  const { origin, indexable } = (await subject.column(field.column)) ?? {}
  if (!origin || !indexable) return `"${name}" is computed, or the query groups, limits or combines its rows`

  const { table, dialect } = await executor.prepare({})
  const expression = sortOperand(key, table).column
  const part = partFor(expression, table.column(field.column), origin.column, catalogue)
  const { indexesExpressions, movesNulls: nullsMovedBy } = catalogue.introspector
  const { family, type } = origin.column
  if (expression.text !== table.column(field.column).text) {
    // Casts of money and of enums depend on settings, and so are not immutable.
    const isImmutable = field.path || (field.ignoreCase && family === 'string')
    if (!indexesExpressions || (indexesExpressions === 'immutable' && !isImmutable) || expression.bindings.length > 0)
      return `"${name}" sorts by an expression that this database cannot index`
  }
  if (part.column && (origin.column.width ?? 0) > (catalogue.introspector.maxWidth ?? 0))
    return `"${name}" is ${type}, which is too long to be indexed in order. Make it a shorter varchar`
  if (!nullsMovedBy && movesNulls(key, dialect)) return `\`nulls\` moves the NULLs of "${name}"`
  return { ...part, descending, movesNulls: nullsMovedBy === 'declared index' && movesNulls(key, dialect), origin }
}

/** The columns that the base fixes, as far as an index has room for them beside `others`. */
function fixedColumns({ fixed }: TableUse, others: readonly Column[], { introspector }: Catalogue): Column[] {
  const chosen: Column[] = []
  for (const column of fixed)
    if (fitsIndex([...others, ...chosen, column], introspector.maxWidth) && column.family !== 'json')
      chosen.push(column)
  return chosen
}

const fitsIndex = (columns: readonly Column[], maxWidth = 0) =>
  columns.reduce((sum, { width = 0 }) => sum + width, 0) <= maxWidth

/** The parts of one table's index that give an order, or why there can be none. */
async function termsFor(order: readonly SortKey[], subject: Subject): Promise<Term[] | string> {
  const terms: Term[] = []
  for (const key of order) {
    const term = await termFor(key, subject)
    if (typeof term === 'string') return term
    if (!term.column || !term.origin.use.fixed.has(term.origin.column)) terms.push(term)
  }
  if (new Set(terms.map(({ origin }) => origin.use)).size > 1) return 'its columns and the key are in different tables'
  const columns = terms.map(({ origin }) => origin.column)
  if (!fitsIndex(columns, subject.catalogue.introspector.maxWidth)) return 'its columns are too long for one index'
  // An index is read from either end, and one that ascends is the more usual.
  return terms.every(({ descending }) => descending) ? terms.map((term) => ({ ...term, descending: false })) : terms
}

export async function adviseSort(order: readonly SortKey[], subject: Subject, plan: IndexPlan): Promise<void> {
  const { catalogue, report } = subject
  const [first] = order
  if (!first) return
  const sort = order.map(({ name, descending }) => (descending ? `-${name}` : name)).join(', ')
  const terms = await termsFor(order, subject)
  if (typeof terms === 'string')
    return report('unindexable_sort', first.name, `No index can serve the sort by ${sort}: ${terms}.`)
  const use = terms[0]?.origin.use
  if (!use) return

  const sorted = terms.map(({ origin }) => origin.column)
  const fixed = fixedColumns(use, sorted, catalogue)
  const names = fixed.map(({ name }) => name)
  const parts = [...fixed.map((column) => plainPart(column, catalogue)), ...terms]
  if (plan.ensure(use.table, 'plain', parts, (index) => givesOrder(index, use.table, names, terms)))
    report('unindexed_sort', first.name, `No index on ${use.table.path.join('.')} serves the sort by ${sort}.`)
}

/** Plans an index that finds a parent's rows by `joinColumn`, in their order if it can. Gives `true` if there is none today. */
export async function adviseJoin(joinColumn: Traced, order: readonly SortKey[], related: Subject, plan: IndexPlan) {
  if (!joinColumn.origin || joinColumn.origin.use.table.definition) return false
  const { catalogue } = related
  const { maxWidth } = catalogue.introspector
  const { use, column } = joinColumn.origin
  const found = await termsFor(order, related)
  const terms =
    typeof found === 'string' ? [] : found.filter(({ origin }) => origin.use === use && origin.column !== column)

  const part = plainPart(column, catalogue)
  const whole = fitsIndex([column, ...terms.map(({ origin }) => origin.column)], maxWidth) ? [part, ...terms] : [part]
  const parts = fitsIndex([column], maxWidth) ? whole : [{ ...part, sql: `${part.sql}(${PREFIX})`, unordered: true }]
  const fixed = [...use.fixed].filter((one) => one !== column).map(({ name }) => name)
  return plan.ensure(
    use.table,
    'plain',
    parts,
    ({ kind, parts }) =>
      kind === 'plain' && parts.find((one) => !fixed.includes(one.column ?? ''))?.column === column.name,
  )
}
