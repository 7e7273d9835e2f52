// What a builder's clauses prove. Whatever is not recognised counts against a fast path.
import type { Knex } from '../../core/knex.js'
import type { OrderTerm } from '../../sql/base-query.js'
import { columnsIn, outline, type ResultColumn } from '../../sql-text/select-list.js'
import type { Lexing } from '../../sql-text/tokens.js'
import { isRecord } from '../../util/values.js'
import { type Clauses, clausesOf, isBuilder, type Ordering, type Output } from './builder.js'
import { compiledText } from './compile.js'

const TABLE_NAME = /^[\w."`[\]]+(\s+(as\s+)?[\w"`[\]]+)?$/i

/** The one table or subquery of a FROM clause, or `undefined` if there may be several. */
export function soleTable(from: unknown): string | Knex.QueryBuilder | undefined {
  if (typeof from === 'string' || isBuilder(from)) return from
  const text = compiledText(from)
  if (text !== undefined) return TABLE_NAME.test(text.trim()) ? text : undefined
  const tables = isRecord(from) ? Object.values(from) : []
  return tables.length === 1 ? soleTable(tables[0]) : undefined
}

/** Whether each row comes from named tables by Knex's own joins, with no grouping, bound or lock. */
export function isPlain(clauses: Clauses): boolean {
  const { from, ctes, joins, outputs, distinct, grouped, compound, limit, offset, lock } = clauses
  if (distinct || grouped || compound || limit !== undefined || offset !== undefined || lock) return false
  const isPlainTable = (table: unknown) => typeof table === 'string' || (isBuilder(table) && isPlain(clausesOf(table)))
  return (
    isPlainTable(soleTable(from)) &&
    ctes.every(({ value }) => isPlainTable(value)) &&
    joins.every(({ isRaw }) => !isRaw) &&
    outputs.every(({ entry }) => entry !== undefined)
  )
}

/** Whether a query's order decides which rows it has, or what they hold. */
export function needsOrder({ limit, offset, distinct, outputs }: Clauses): boolean {
  if (limit !== undefined || offset !== undefined || distinct === 'on') return true
  return outputs.some(({ expression }) =>
    /\b(distinct\s+on|top|rownum)\b|^\s*on\s*\(|:=|\brand\s*\(/i.test(compiledText(expression) ?? ''),
  )
}

const SIMPLE_TERM = /^([\w.]+)(?:\s+(asc|desc))?(?:\s+nulls\s+(first|last))?$/i

export function orderTerms(orderings: readonly Ordering[]): OrderTerm[] {
  const term = (column: unknown, direction: unknown, nulls?: string): OrderTerm => ({
    column: typeof column === 'string' && typeof direction !== 'object' ? column : undefined,
    descending: String(direction).toLowerCase() === 'desc',
    nulls: (nulls?.toLowerCase() || undefined) as OrderTerm['nulls'],
  })
  return orderings.flatMap(({ value, direction, nulls }) => {
    const text = compiledText(value)
    if (text === undefined) return [term(value, direction ?? 'asc', nulls)]
    return text.split(',').map((part) => {
      const [, column, turn, place] =
        SIMPLE_TERM.exec(/["`[]/.test(part) ? part.trim().replace(/["`[\]]/g, '') : part.trim().toLowerCase()) ?? []
      return term(/^\d/.test(column ?? '') ? undefined : column, turn ?? direction ?? 'asc', place ?? nulls)
    })
  })
}

/** The name and source of each result column, with raw entries split at their commas. */
export const resultColumns = (outputs: readonly Output[], lexing: Lexing): ResultColumn[] =>
  outputs.flatMap(({ name, source, expression }) => {
    const text = compiledText(expression)
    if (text === undefined) return [{ name, source }]
    return name === undefined ? columnsIn(text, lexing) : [{ name, text: outline(text, lexing) }]
  })
