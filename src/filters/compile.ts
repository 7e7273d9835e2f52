import type { Condition, Filter } from '../core/filter.js'
import type { Dialect } from '../dialects/dialect.js'
import { connect, type Sql, sql } from '../dialects/sql.js'
import { compareSql, inSql } from '../fields/index.js'

/** The table that a filter is compiled against. */
export interface Scope {
  readonly dialect: Dialect
  column(name: string): Sql
}

/** A condition that holds for exactly the rows that `filter` is true of, or false of if `negated`. */
export function compile(filter: Filter, scope: Scope, negated = false): Sql {
  switch (filter.kind) {
    case 'not':
      return compile(filter.filter, scope, !negated)
    case 'and':
    case 'or': {
      const parts = filter.filters.map((part) => compile(part, scope, negated))
      return connect(parts, (filter.kind === 'and') === negated ? 'or' : 'and')
    }
    case 'null':
      return negated ? sql`${scope.column(filter.field.column)} is not null` : condition(filter, scope)
    default:
      return negated ? sql`not (${condition(filter, scope)})` : condition(filter, scope)
  }
}

function condition(filter: Condition, scope: Scope): Sql {
  const { dialect } = scope
  const { field } = filter
  const column = scope.column(field.column)
  switch (filter.kind) {
    case 'null':
      return sql`${column} is null`
    case 'compare':
      return compareSql(dialect, field, column, filter.sign, filter.value)
    case 'in':
      return inSql(dialect, field, column, filter.values)
    case 'match':
      return dialect.match(dialect.asText(column, field.type), filter.pattern)
  }
}
