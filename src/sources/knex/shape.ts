// What the shape of a base query allows. Whatever cannot be read gets the answer that leads to the plain SQL.
import type { Knex } from 'knex'
import { isRecord } from '../../core/values.js'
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

const WHOLE_TABLE_WORK =
  /\b(distinct\w*|over|top|group\s+by|union|limit|count|sum|min|max|avg|\w+_agg|group_concat)\b|@/i
const TOKEN = /'(?:[^'\\]|\\.)*'|"[^"]*"|`[^`]*`|\(\s*select\b|[()]|[^'"`()]+|[\s\S]/gi
// What may stand round a subquery, written as §, with the entry still one value for each row.
const SCALAR =
  /^\s*(?:§|(?:not\s+)?exists\s*§|(?:coalesce|ifnull)\(\s*§\s*,[\s\w.']*\)|cast\(\s*§\s+as\s+\w+\s*\))(?:::\w+)?\s*(?:as\s+)?["`[]?(\w*)["`\]]?\s*$/i

/** Raw SQL with each subquery replaced by §. */
function outline(expression: unknown): string | undefined {
  if (rawText(expression) === undefined) return undefined
  let [text, depth] = ['', 0]
  for (const [token] of compiledText(expression as Knex.Raw).matchAll(TOKEN)) {
    if (depth > 0) depth += token[0] === '(' ? 1 : token === ')' ? -1 : 0
    else if (token[0] === '(' && token.length > 1) [text, depth] = [`${text}§`, 1]
    else text += token
  }
  return text
}

function compiledText(raw: Knex.Raw): string {
  try {
    return raw.toSQL().sql
  } catch {
    // The statement will fail in the same way, and be explained then.
    return ''
  }
}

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
  const spelt = (name: string) => base.client.wrapIdentifier(name, base.queryContext()).toLowerCase()
  const kept = outputs.filter((output) => {
    const name = subqueryName(output)
    return name === undefined || needed.some((column) => spelt(column) === spelt(name))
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

/** How the base's own FROM clause names a result column, if that can be told. */
export function sourceOf(base: Knex.QueryBuilder, column: string): string | undefined {
  const outputs = outputsOf(base)
  const named = outputs.find((output) => (subqueryName(output) ?? output.name) === column)
  if (named) return named.source
  const [star, ...others] = outputs.filter((output) => output.name === '*')
  return others.length === 0 ? star?.source?.replace(/\*$/, () => column) : undefined
}
