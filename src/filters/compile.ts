import type { Field } from '../core/field.js'
import type { Condition, Filter, IndexHint, Match, RelatedFilter, SqlFilter } from '../core/filter.js'
import type { Relation } from '../core/relation.js'
import { toArray } from '../core/values.js'
import type { Dialect } from '../dialects/dialect.js'
import { connect, raw, type Sql, sql } from '../dialects/sql.js'
import { MOST_PATTERNS } from '../dialects/text-set.js'
import { compareSql, inSql, textSql } from '../fields/index.js'
import { documentsOf, elementOf } from '../fields/json.js'
import { evaluate, MISSING } from './evaluate.js'
import { asTextList, startsOf, type TextList } from './text-list.js'

type Test = Exclude<Condition, { kind: 'null' }>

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
  written(filter: SqlFilter): Sql
  /** A condition that an index serves, and that holds at least for the rows that pass this test or have these words. */
  narrowing(filter: Match | IndexHint): Sql | undefined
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
      const list = asTextList(filter)
      const listed = list && inTextList(list, scope, negated)
      if (listed) return listed
      const parts = filter.filters.map((part) => compile(part, scope, negated))
      // A word that is plainly in one field spares the full test of the others.
      const sure = filter.kind === 'or' && !negated ? filter.filters.flatMap((part) => surely(part, scope)) : []
      return connect([...sure, ...parts], (filter.kind === 'and') === negated ? 'or' : 'and')
    }
    case 'relation':
      return related(filter, scope, negated)
    case 'hint':
      return negated ? raw('1 = 0') : (scope.narrowing(filter) ?? raw('1 = 1'))
    case 'sql':
      return negated ? sql`not ${scope.written(filter)}` : scope.written(filter)
    case 'null':
      return sql`${presence(filter.field, scope)} ${raw(negated ? 'is not null' : 'is null')}`
    default:
      return negated ? sql`not (${condition(filter, scope)})` : indexed(filter, scope)
  }
}

/** Tests a list of whole texts. A long one takes one lookup, such as `lower(name) in (?, ?, …)`. */
function inTextList(list: TextList, scope: Scope, negated: boolean): Sql | undefined {
  const { inSet } = scope.dialect.text
  if (!inSet) return undefined
  const { column, field } = scope.operand(list.field)
  const whole = textSql(scope.dialect, field, column)
  const isLong = list.matches.length > MOST_PATTERNS
  if (negated && !isLong) return undefined
  const exact = isLong
    ? inSet(list.trim ? sql`trim(${whole})` : whole, list.set)
    : connect(
        list.matches.map((match) => condition(match, scope)),
        'or',
      )
  if (negated) return sql`not (${exact})`

  const ranges: Sql[] = []
  for (const start of startsOf(list)) {
    const range = scope.narrowing(start)
    if (!range) return exact
    ranges.push(range)
  }
  return connect([exact, connect(ranges, 'or')], 'and')
}

function surely(filter: Filter, scope: Scope): readonly Sql[] {
  const { dialect, naming } = scope
  if (filter.kind !== 'match' || !filter.pattern.atWordStart || filter.field.type !== 'string' || naming) return []
  const { column, field } = scope.operand(filter.field)
  return toArray(dialect.text.surelyBeginsWord?.(textSql(dialect, field, column), filter.pattern))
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

function presence(field: Field, scope: Scope): Sql {
  const { column } = scope.operand(field)
  if (field.type !== 'json' && field.type !== 'array') return column
  return scope.dialect.documents?.presence(column, field) ?? column
}

/** A condition that is true of the same rows, in a form that an index serves. It may be false where the other is NULL. */
function indexed(filter: Test, scope: Scope): Sql {
  const { documents } = scope.dialect
  const { field } = filter
  if (filter.kind === 'has' && documents?.has)
    return documents.has(scope.column(field.column), field, filter.values, filter.all)
  const exact = condition(filter, scope)
  // It comes second, so that where there is no index it is tried only on the rows that match.
  const narrow = filter.kind === 'match' && scope.narrowing(filter)
  if (narrow) return connect([exact, narrow], 'and')
  const text = field.path && (field.type === 'string' || field.type === 'enum') && documents?.indexedText
  if (!text || filter.kind === 'match') return exact
  return connect([testOf(filter, { column: text(scope.column(field.column), field), field }, scope), exact], 'and')
}

function condition(filter: Test, scope: Scope): Sql {
  const operand = scope.operand(filter.field)
  if (filter.field.type !== 'array') return testOf(filter, operand, scope)

  const documents = documentsOf(scope.dialect, filter.field)
  const { table, value } = documents.elements(operand.column, filter.field)
  const passing = sql`from ${table} where ${testOf(filter, { column: value, field: elementOf(filter.field) }, scope)}`
  const [count, wanted] =
    filter.kind === 'has' && filter.all ? [sql`count(distinct ${value})`, filter.values.length] : [raw('count(*)'), 1]
  const holds =
    filter.kind === 'has' && documents.has
      ? documents.has(operand.column, filter.field, filter.values, filter.all)
      : sql`(select ${count} ${passing}) >= ${raw(wanted)}`
  return sql`case when ${documents.presence(operand.column, filter.field)} is not null then ${holds} end`
}

/** Tests one value: a field's, or an element's. */
function testOf(filter: Test, { column, field }: Operand, { dialect, naming }: Scope): Sql {
  switch (filter.kind) {
    case 'compare':
      return compareSql(dialect, field, column, filter.sign, filter.value)
    case 'in':
    case 'has':
      return inSql(dialect, field, column, filter.values)
    case 'match': {
      const { matchable, match } = dialect.text
      const whole = textSql(dialect, field, column)
      const text = filter.pattern.trim ? sql`trim(${whole})` : whole
      return match(matchable && !naming ? matchable(text) : text, filter.pattern)
    }
  }
}
