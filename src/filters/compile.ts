import type { Field } from '../core/field.js'
import type { Condition, Filter, RelatedFilter } from '../core/filter.js'
import type { Relation } from '../core/relation.js'
import type { Dialect } from '../dialects/dialect.js'
import { connect, type Sql, sql } from '../dialects/sql.js'
import { compareSql, inSql } from '../fields/index.js'
import { evaluate, MISSING } from './evaluate.js'

/** A field as a statement names it, with what the database has told of its column. */
export interface Operand {
  readonly column: Sql
  readonly field: Field
}

/** The table that a filter is compiled against. */
export interface Scope {
  readonly dialect: Dialect
  /** Whether the SQL only names the filter, in a cache's key. It then leaves out what cannot change the rows. */
  readonly naming: boolean
  column(name: string): Sql
  operand(field: Field): Operand
  /** A relation's rows as a table for a FROM clause, under an alias of their own. */
  related(relation: Relation): { table: Sql; scope: Scope }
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
    case 'relation':
      return related(filter, scope, negated)
    case 'null':
      return negated ? sql`${scope.operand(filter.field).column} is not null` : condition(filter, scope)
    default:
      return negated ? sql`not (${condition(filter, scope)})` : condition(filter, scope)
  }
}

function related({ relation, quantifier, filter }: RelatedFilter, scope: Scope, negated: boolean): Sql {
  /** Whether some related row passes `test`, or with `absent`, whether none does. It is never NULL. */
  function some(test: (inner: Scope) => Sql, absent: boolean): Sql {
    const { table, scope: inner } = scope.related(relation)
    const [from, to] = [scope.column(relation.from), inner.column(relation.to)]
    const rows = sql`from ${table} where ${scope.dialect.plans.correlates ? sql`${to} = ${from}` : sql`${to} is not null`} and ${test(inner)}`
    const found = scope.dialect.plans.correlates
      ? sql`exists (select 1 ${rows})`
      : sql`(${from} is not null and ${from} in (select ${to} ${rows}))`
    return absent ? sql`not ${found}` : found
  }

  if (quantifier === 'all')
    return some((inner) => sql`case when ${compile(filter, inner)} then 1 else 0 end = 0`, !negated)
  if (quantifier !== 'one') return some((inner) => compile(filter, inner), negated === (quantifier === 'any'))
  // Where the filter holds for a missing row, the parent passes unless it has a row that fails.
  if (evaluate(filter, MISSING) !== !negated) return some((inner) => compile(filter, inner, negated), false)
  return some((inner) => sql`case when ${compile(filter, inner, negated)} then 1 else 0 end = 0`, true)
}

function condition(filter: Condition, scope: Scope): Sql {
  const { dialect } = scope
  const { field, column } = scope.operand(filter.field)
  switch (filter.kind) {
    case 'null':
      return sql`${column} is null`
    case 'compare':
      return compareSql(dialect, field, column, filter.sign, filter.value)
    case 'in':
      return inSql(dialect, field, column, filter.values)
    case 'match': {
      const { asText, matchable, match } = dialect.text
      const text = asText(column, field.type)
      return match(matchable && !scope.naming ? matchable(text) : text, filter.pattern)
    }
  }
}
