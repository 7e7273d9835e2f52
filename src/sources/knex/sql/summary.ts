import type { Value } from '../../../core/field.js'
import type { Filter } from '../../../core/filter.js'
import type { Measure } from '../../../core/overview.js'
import { join, raw, type Sql, sql, where } from '../../../dialects/sql.js'
import { codecOf } from '../../../fields/index.js'
import { withoutScale } from '../../../fields/numbers.js'
import { addExactly, average } from '../../../fields/sums.js'
import { columnsOf } from '../../../filters/ast.js'
import { itemValue, type StoredRow } from '../../rows.js'
import type { Composer } from './composer.js'
import type { Figure } from './facets.js'
import { joinsFor } from './joins.js'

/** One statement for all of a summary's figures. */
export function summary(
  measures: readonly Measure[],
  filter: Filter | undefined,
  composer: Composer,
): Figure<(Value | null)[]> {
  const { dialect } = composer
  const columns: Sql[] = []
  function add(expression: Sql): (row: StoredRow) => unknown {
    const alias = `pw${columns.length}`
    columns.push(sql`${expression} as ${raw(alias)}`)
    return (row) => row[alias]
  }

  function select({ via, field: declared, aggregate }: Measure): (row: StoredRow) => unknown {
    const { column, field } = composer.operand(declared, composer.joinAlias(via))
    if (aggregate === 'min' || aggregate === 'max') {
      const extreme = sql`${raw(aggregate)}(${column})`
      const read = add(codecOf(field).select?.(dialect, extreme, field) ?? extreme)
      return (row) => itemValue(field, read(row))
    }
    if (aggregate === 'count' || aggregate === 'distinct') {
      const each =
        aggregate === 'count' ? column : sql`distinct ${field.ignoreCase ? dialect.text.fold(column) : column}`
      const read = add(sql`count(${each})`)
      return (row) => Number(read(row))
    }

    const terms = dialect.figures.sum(column, field).map(([term, exponent]) => ({ read: add(term), exponent }))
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
    const count = add(sql`count(${column})`)
    return (row) => average(sum(row), Number(count(row)))
  }

  const readers = measures.map(select)
  const table = composer.leanTable([
    ...measures.map(({ via, field }) => via[0]?.from ?? field.column),
    ...columnsOf(filter),
  ])
  return {
    rest: sql`${join(columns)} from ${table}${joinsFor(measures, composer)}${where(composer.condition(filter))}`,
    decode: ([row = {}]) => readers.map((read) => read(row) as Value | null),
  }
}
