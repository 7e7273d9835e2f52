import type { IndexHint, Match } from '../../core/filter.js'
import type { FilterTarget, Operand } from '../../filters/compile.js'
import type { Sql } from '../../sql-text/tag.js'
import type { CompileContext } from './context.js'
import type { TableRef } from './table-ref.js'

/** What lets an index serve a filter. A test of rows that have been found already does without. */
export interface IndexHelp {
  operand(operand: Operand, table: TableRef): Operand
  narrowing(test: Match | IndexHint, table: TableRef): Sql | undefined
}

/** A statement's base, as the table that a filter is compiled against. */
export function filterTarget(context: CompileContext, help?: IndexHelp): FilterTarget {
  const { dialect, forCacheKey, known } = context
  const targetOf = (table: TableRef): FilterTarget => ({
    dialect,
    forCacheKey,
    column: (name) => table.column(name),
    operand: (field) => (help ? help.operand(table.operand(field), table) : table.operand(field)),
    namedFilter: (filter) => known.namedFilter(filter, context.table),
    narrowing: (test) => help?.narrowing(test, table),
    related(relation) {
      const inner = context.related(relation)
      return { table: inner.from(inner.base.unlocked), target: targetOf(inner) }
    },
  })
  return targetOf(context.table)
}
