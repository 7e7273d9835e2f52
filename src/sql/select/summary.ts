import type { Aggregate, Measure } from '../../core/aggregations.js'
import type { Value } from '../../core/field.js'
import type { Filter } from '../../core/filter.js'
import type { Dialect } from '../../dialects/dialect.js'
import { codecOf, groupSql } from '../../fields/index.js'
import { withoutScale } from '../../fields/numbers.js'
import { addExactly, average } from '../../fields/sums.js'
import { columnsOf } from '../../filters/ast.js'
import type { Operand } from '../../filters/compile.js'
import { itemValue, type StoredRow } from '../../rows/values.js'
import { join, raw, type Sql, sql, where } from '../../sql-text/tag.js'
import { columnAlias } from './aliases.js'
import { type CompileContext, type Decoded, leanTable } from './context.js'
import { joinsFor } from './joins.js'
import { shownValue } from './shown-value.js'
import { condition } from './where.js'

export type Reader = (row: StoredRow) => unknown

/** A select list in the making. `add` selects an expression, and returns the function that reads it from a row. */
export function newColumns(): { readonly columns: Sql[]; add(expression: Sql): Reader } {
  const columns: Sql[] = []
  return {
    columns,
    add(expression) {
      const alias = columnAlias(columns.length)
      columns.push(sql`${expression} as ${raw(alias)}`)
      return (row) => row[alias]
    },
  }
}

/** Writes a call of an aggregate function. */
export type Aggregator = (name: 'sum' | 'min' | 'max' | 'count', argument: Sql) => Sql

export const overRows: Aggregator = (name, argument) => sql`${raw(name)}(${argument})`

/** What a measure aggregates. Rows are counted by `count(1)`. */
export const operandOf = ({ via, field, ofRows }: Measure, context: CompileContext): Operand =>
  ofRows
    ? { column: raw('1'), field: { ...field, type: 'integer', storedAs: undefined } }
    : context.joined(via).operand(field)

/** Selects one aggregate through `add`, and returns the function that reads its value from a row. */
export function selectMeasure(
  aggregate: Aggregate,
  operand: Operand,
  dialect: Dialect,
  add: (expression: Sql) => Reader,
  call = overRows,
): Reader {
  const { column, field } = operand
  const shown = shownValue(operand, dialect)
  if (aggregate === 'min' || aggregate === 'max') {
    const extreme = call(aggregate, shown)
    const read = add(codecOf(field).select?.(dialect, extreme, field) ?? extreme)
    return (row) => itemValue(field, read(row))
  }
  if (aggregate === 'count' || aggregate === 'distinct') {
    const each = aggregate === 'count' ? shown : sql`distinct ${groupSql(dialect, field, column)}`
    const read = add(call('count', each))
    return (row) => Number(read(row))
  }

  const terms = dialect.aggregations
    .sum(column, field, (term) => call('sum', term))
    .map(([term, exponent]) => ({ read: add(term), exponent }))
  function sum(row: StoredRow): string | null {
    if (terms.some(({ read }) => read(row) === null)) return null
    const digits = addExactly(
      terms.map(({ read, exponent }) => [read(row), exponent]),
      field,
    )
    // Terms that were scaled down bring zeros that the column never held.
    return terms.length > 1 ? withoutScale(digits) : digits
  }
  if (aggregate === 'sum') return (row) => itemValue(field, sum(row))
  // MySQL's own AVG stops at four decimal places.
  const count = add(call('count', column))
  return (row) => average(sum(row), Number(count(row)))
}

/** `select sum(pw."total") as pw0, max(pw."issued_at") as pw1 from (…) pw where <filter>`. */
export const selectSummary = (measures: readonly Measure[], filter: Filter | undefined): Decoded<(Value | null)[]> => ({
  filter,
  paths: measures,
  write(context) {
    const { columns, add } = newColumns()
    const readers = measures.map((measure) =>
      selectMeasure(measure.aggregate, operandOf(measure, context), context.dialect, add),
    )
    const table = leanTable(
      [...measures.map(({ via, field }) => via[0]?.from ?? field.column), ...columnsOf(filter)],
      context,
    )
    return {
      rest: sql`${join(columns)} from ${table}${joinsFor(measures, context)}${where(condition(filter, context))}`,
      decode: ([row = {}]) => readers.map((read) => read(row) as Value | null),
    }
  },
})
