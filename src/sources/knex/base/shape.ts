// What the shape of a base query allows. Whatever cannot be read gets the answer that leads to the plain SQL.
import type { Knex } from 'knex'
import { isRecord } from '../../../core/values.js'
import {
  has,
  isBounded,
  isBuilder,
  isDistinct,
  isLocking,
  type Output,
  outputsOf,
  rawText,
  tablesOf,
} from './builder.js'
import { compiledText, outline, resultColumns, sameName } from './select-list.js'

const WHOLE_TABLE_WORK =
  /\b(distinct\w*|over|top|group\s+by|union|limit|count|sum|min|max|avg|\w+_agg|group_concat)\b|@/i

// What may stand round a subquery, written as §, with the entry still one value for each row.
const SCALAR =
  /^\s*(?:§|(?:not\s+)?exists\s*§|(?:coalesce|ifnull)\(\s*§\s*,[\s\w.']*\)|cast\(\s*§\s+as\s+\w+\s*\))(?:::\w+)?\s*(?:as\s+)?["`[]?(\w*)["`\]]?\s*$/i

/** Whether a query seems to cost only the rows that are read of it, so that a statement may read it more than once. */
export function isStreamed(builder: Knex.QueryBuilder): boolean {
  if (isBounded(builder) || isLocking(builder) || isDistinct(builder) || has(builder, 'group', 'having', 'union'))
    return false
  const isRowWise = ({ entry, expression }: Output) =>
    entry !== undefined && !WHOLE_TABLE_WORK.test(outline(expression) ?? '')
  return tablesOf(builder).every(streams) && outputsOf(builder).every(isRowWise)
}

function streams(table: unknown): boolean {
  if (isBuilder(table)) return isStreamed(table)
  const text = rawText(table)
  if (text !== undefined) return !WHOLE_TABLE_WORK.test(text)
  return isRecord(table) ? Object.values(table).every(streams) : typeof table !== 'function'
}

/** The name of an output that is one subquery and no more. */
function subqueryName({ name, expression }: Output): string | undefined {
  if (isBuilder(expression)) return name
  const match = SCALAR.exec(outline(expression) ?? '')
  return match ? (name ?? (match[1] || undefined)) : undefined
}

/** The same rows, without the subqueries of the select list that no needed column comes from. The base must stream. */
export function lean(base: Knex.QueryBuilder, needed: readonly string[]): Knex.QueryBuilder {
  const outputs = outputsOf(base)
  const same = sameName(base)
  // MySQL lets a later entry use an earlier one's name.
  const isUsed = (name: string, by: Output) =>
    outputs.some(
      (other) =>
        other !== by &&
        compiledText(other.expression)
          ?.split(/\W+/)
          .some((word) => word && same(word, name)),
    )
  const kept = outputs.filter((output) => {
    const name = subqueryName(output)
    return name === undefined || needed.some((column) => same(column, name)) || isUsed(name, output)
  })
  // With no column needed, a join's duplicate names cannot get in the way either.
  const needsNone =
    needed.length === 0 && kept.every((output) => output.source) && (kept.length < outputs.length || has(base, 'join'))
  if (!needsNone && kept.length === outputs.length) return base
  const entries = needsNone || kept.length === 0 ? [base.client.raw('1 as pw0')] : kept.map((output) => output.entry)
  return base
    .clone()
    .clearSelect()
    .select(entries as string[])
}

export const hasSubquery = (base: Knex.QueryBuilder): boolean =>
  outputsOf(base).some((output) => subqueryName(output) !== undefined)

/** How a join added to the base could name one of its result columns, if that can be told. */
export function sourceOf(base: Knex.QueryBuilder, column: string): string | undefined {
  const [table] = tablesOf(base)
  // After a comma, a join sees only the last table.
  if (rawText(table) !== undefined || (isRecord(table) && !isBuilder(table) && Object.keys(table).length > 1))
    return undefined
  const [columns, same] = [resultColumns(base), sameName(base)]
  const named = columns.find(({ name }) => same(name, column))
  if (named) return named.source
  const [star, ...others] = columns.filter(({ name }) => name === '*' || name === undefined)
  return others.length === 0 ? star?.source?.replace(/\*$/, () => column) : undefined
}
