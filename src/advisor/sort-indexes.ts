// The indexes for sorts and relations. Each part is taken from the SQL that the list's own statements hold.
import type { SortKey } from '../core/query.js'
import { movesNulls, sortOperand } from '../sql/select/order.js'
import type { Sql } from '../sql-text/tag.js'
import { gistOf, tokenize } from '../sql-text/tokens.js'
import type { Catalogue } from './catalogue/index.js'
import type { Column, Table } from './catalogue/types.js'
import { caveatsOf, entryLimit, fitsIndex, holdsLongRow, type SizedPart } from './index-limits.js'
import { givesOrder, type IndexPlan, isMissing, type WantedIndex, type WantedPart } from './index-plan.js'
import type { TableUse, Traced } from './lineage/rows.js'
import type { Subject } from './subject.js'

type Term = SizedPart & { readonly origin: NonNullable<Traced['origin']> }

/** Characters of a long text that are indexed, where all of it cannot be. */
const PREFIX = 191

/** On MySQL, `lower` of a column with more characters can give a TEXT, which no index holds. */
const LONGEST_LOWERED = 256

const plainPart = ({ name, width = 0 }: Column, { introspector }: Catalogue): SizedPart => ({
  width,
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

/** Whether an index can hold the expression that a field sorts by. */
function takesExpression(
  { field }: SortKey,
  { family, type }: Column,
  table: Table,
  { introspector }: Catalogue,
): boolean {
  const isLowered = Boolean(field.ignoreCase) && !field.path && family === 'string'
  switch (introspector.indexesExpressions) {
    case 'any':
      return true
    case 'immutable':
      // Casts of money and of enums depend on settings, and so are not immutable.
      return isLowered || Boolean(field.path)
    case 'lower':
      return isLowered && !table.limits?.plainOnly && Number(/char\((\d+)/.exec(type)?.[1]) <= LONGEST_LOWERED
    default:
      return false
  }
}

/** The part of an index that serves one sort key, or why there can be none. */
async function termFor(key: SortKey, subject: Subject): Promise<Term | string> {
  const { catalogue, executor } = subject
  const { field, descending, name } = key
  if (field.aggregate) return `"${name}" is worked out from a relation`
  if (key.via) return `"${name}" is in a related table`
  const { origin, indexable } = (await subject.column(field.column)) ?? {}
  if (!origin || !indexable) return `"${name}" is computed, or the query groups, limits or combines its rows`

  const { table, dialect } = await executor.prepare({})
  const expression = sortOperand(key, table).column
  const part = partFor(expression, table.column(field.column), origin.column, catalogue)
  const { movesNulls: nullsMovedBy } = catalogue.introspector
  const { column, use } = origin
  if (column.unindexable) return `"${name}" ${column.unindexable}`
  const isExpression = expression.text !== table.column(field.column).text
  if (isExpression && (expression.bindings.length > 0 || !takesExpression(key, column, use.table, catalogue)))
    return `"${name}" sorts by an expression that this database cannot index`
  const width = field.path && field.type !== 'string' ? 16 : (column.width ?? 0)
  if (!fitsIndex([{ ...part, width }], use.table))
    return `"${name}" is ${column.type}, and this table indexes ${use.table.limits?.columnWidth} bytes of a column at most. Make it a shorter varchar`
  if (!nullsMovedBy && movesNulls(key, dialect)) return `\`nulls\` moves the NULLs of "${name}"`
  return {
    ...part,
    width,
    caveat: field.path && catalogue.introspector.pathCaveat?.(column),
    descending,
    movesNulls: nullsMovedBy === 'declared index' && movesNulls(key, dialect),
    origin,
  }
}

/** The columns that the base fixes, as far as an index has room for them beside `others`. */
function fixedParts({ fixed, table }: TableUse, others: readonly SizedPart[], catalogue: Catalogue): SizedPart[] {
  const chosen: SizedPart[] = []
  for (const column of fixed) {
    const part = plainPart(column, catalogue)
    if (column.family !== 'json' && !column.unindexable && fitsIndex([...others, ...chosen, part], table))
      chosen.push(part)
  }
  return chosen
}

const reversed = (terms: readonly Term[]) => terms.map((term) => ({ ...term, descending: !term.descending }))

/** The parts of one table's index that give an order, or why there can be none. */
async function termsFor(order: readonly SortKey[], subject: Subject): Promise<Term[] | string> {
  const terms: Term[] = []
  for (const key of order) {
    const term = await termFor(key, subject)
    if (typeof term === 'string') return term
    if (!term.column || !term.origin.use.fixed.has(term.origin.column)) terms.push(term)
  }
  const [use, other] = new Set(terms.map(({ origin }) => origin.use))
  if (other) return 'its columns and the key are in different tables'
  if (use && !fitsIndex(terms, use.table)) return 'its columns are too long for one index'
  // An index is read from either end, and one that ascends is the more usual.
  if (terms.every(({ descending }) => descending)) return reversed(terms)
  const isMixed = terms.some(({ descending }) => descending)
  return isMixed && use?.table.limits?.plainOnly ? "the table's storage engine has no descending indexes" : terms
}

export async function adviseSort(order: readonly SortKey[], subject: Subject, plan: IndexPlan): Promise<void> {
  const { catalogue, list, report } = subject
  const [first] = order
  if (!first) return
  const sort = order.map(({ name, descending }) => (descending ? `-${name}` : name)).join(', ')
  const refuse = (why: string) =>
    report('unindexable_sort', first.name, `No index can serve the sort by ${sort}: ${why}.`)
  const terms = await termsFor(order, subject)
  if (typeof terms === 'string') return refuse(terms)
  const use = terms[0]?.origin.use
  if (!use) return

  const { table } = use
  const fixed = fixedParts(use, terms, catalogue)
  const names = fixed.map(({ column }) => column as string)
  const oneWay = list.strategy === 'cursor' && catalogue.introspector.seeksDescendingOneWay
  const needsTwo = oneWay && terms.some(({ descending }) => descending)
  const missing = (needsTwo ? [terms, reversed(terms)] : [terms])
    .map(
      (way): WantedIndex => ({
        table,
        kind: 'plain',
        parts: [...fixed, ...way],
        serves: (index) => givesOrder(index, table, names, way, oneWay),
      }),
    )
    .filter(isMissing)
  if (missing.length === 0) return
  const parts = [...fixed, ...terms]
  if (await holdsLongRow(parts, table, catalogue))
    return refuse(`an index entry holds ${entryLimit(catalogue)}, and the table has longer values`)

  for (const wanted of missing) plan.ensure(wanted)
  const lack = `No index on ${table.path.join('.')} serves the sort by ${sort}${needsTwo ? ' both ways: a cursor needs one for each' : ''}.`
  report('unindexed_sort', first.name, `${lack}${caveatsOf(parts, table, catalogue)}`)
}

/**
 * Plans an index that finds a parent's rows by `joinColumn`, in their order if it can. If there is none today, it gives
 * the caveats of the planned one, which may be empty.
 */
export async function adviseJoin(
  joinColumn: Traced,
  order: readonly SortKey[],
  related: Subject,
  plan: IndexPlan,
): Promise<string | undefined> {
  if (!joinColumn.origin) return undefined
  const { catalogue } = related
  const { use, column } = joinColumn.origin
  const { table } = use
  if (table.definition || column.unindexable) return undefined
  const found = await termsFor(order, related)
  const terms =
    typeof found === 'string' ? [] : found.filter(({ origin }) => origin.use === use && origin.column !== column)

  const part = plainPart(column, catalogue)
  const fixed = [...use.fixed].filter((one) => one !== column).map(({ name }) => name)
  const wanted: WantedIndex = {
    table,
    kind: 'plain',
    parts: [part, ...terms],
    serves: ({ kind, parts }) =>
      kind === 'plain' && parts.find((one) => !fixed.includes(one.column ?? ''))?.column === column.name,
  }
  if (!isMissing(wanted)) return undefined
  for (const parts of [[part, ...terms], [part]]) {
    if (!fitsIndex(parts, table) || (await holdsLongRow(parts, table, catalogue))) continue
    plan.ensure({ ...wanted, parts })
    return caveatsOf(parts, table, catalogue)
  }
  // The column is too long for a B-tree, so the index holds its hash or its start.
  if (catalogue.introspector.entries) plan.ensure({ ...wanted, using: 'hash', parts: [{ ...part, unordered: true }] })
  else plan.ensure({ ...wanted, parts: [{ ...part, sql: `${part.sql}(${PREFIX})`, unordered: true }] })
  return caveatsOf([], table, catalogue)
}
