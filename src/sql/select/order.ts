import type { SortKey } from '../../core/query.js'
import type { Dialect } from '../../dialects/dialect.js'
import { roundedPlaces } from '../../dialects/standard.js'
import type { Operand } from '../../filters/compile.js'
import { join, NOTHING, raw, type Sql, sql } from '../../sql-text/tag.js'
import { RANK } from './aliases.js'
import type { CompileContext } from './context.js'
import type { TableRef } from './table-ref.js'

/** What a key sorts by. If that ignores letter case, `unfolded` is what the field shows. */
export type SortOperand = Operand & { readonly unfolded?: Sql }

export function sortOperand({ field, undeclared }: SortKey, table: TableRef, forCursor = false): SortOperand {
  if (undeclared) {
    const observed = table.observed(field, forCursor)
    // Only these kinds cannot be compared as they are sorted.
    if (roundedPlaces(observed.columnKind)) return { ...table.operand(field), field }
    if (observed.columnKind === 'literal') return { ...table.operand(field), field: { ...field, columnKind: 'text' } }
    return { column: table.column(field.column), field: observed }
  }
  const operand = table.operand(field, forCursor)
  if (!field.ignoreCase) return operand
  const column = table.base.driver.dialect.text.fold(operand.column)
  return { column, field: { ...field, ignoreCase: false }, unfolded: operand.column }
}

/** Where a key's NULLs come in its own direction. */
export const nullsOf = (key: SortKey, { syntax }: Dialect): 'first' | 'last' =>
  key.nulls ?? (syntax.nullsAreLargest === key.descending ? 'first' : 'last')

/** Whether a key wants its NULLs elsewhere than the database puts them. */
export const movesNulls = (key: SortKey, dialect: Dialect): boolean =>
  key.nulls !== undefined && key.field.nullable && key.nulls !== nullsOf({ ...key, nulls: undefined }, dialect)

/** ` order by pw."name" desc, pw."id" desc`. With a `table`, every key is taken from that one. */
export const orderBy = (order: readonly SortKey[], context: CompileContext, table?: TableRef): Sql =>
  orderOf(order, context.dialect, (key) => sortOperand(key, table ?? context.joined(key.via)).column)

/** The ORDER BY of the few rows that a deferred join has found, which needs no index. */
export const orderAfterJoin = (order: readonly SortKey[], context: CompileContext): Sql =>
  orderOf(order, context.dialect, (key) => {
    const { column, field } = sortOperand(key, context.joined(key.via))
    return context.dialect.keyset.afterJoin?.(column, field) ?? column
  })

function orderOf(order: readonly SortKey[], dialect: Dialect, columnOf: (key: SortKey) => Sql): Sql {
  const terms = order.map((key) => {
    const column = columnOf(key)
    const direction = raw(key.descending ? 'desc' : 'asc')
    return movesNulls(key, dialect)
      ? dialect.syntax.orderNulls(column, direction, nullsOf(key, dialect))
      : sql`${column} ${direction}`
  })
  return terms.length > 0 ? sql` order by ${join(terms)}` : NOTHING
}

/** Numbers the rows that share a value of `column`, from 1: `row_number() over (partition by … order by …) as pwrank`. */
export const rank = (column: string, order: readonly SortKey[], context: CompileContext, table?: TableRef): Sql =>
  sql`row_number() over (partition by ${(table ?? context.table).column(column)}${orderBy(order, context, table)}) as ${RANK}`
