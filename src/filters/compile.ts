import type { Field } from '../core/field.js'
import type { AppSqlFilter, Condition, Filter, IndexHint, Match, RelatedFilter } from '../core/filter.js'
import type { Relation } from '../core/relation.js'
import type { Dialect } from '../dialects/dialect.js'
import { compareSql, inSql, textSql } from '../fields/index.js'
import { documentsOf, elementOf } from '../fields/json.js'
import { connect, raw, type Sql, sql } from '../sql-text/tag.js'
import { MOST_PATTERNS } from '../text/text-set.js'
import { toArray } from '../util/values.js'
import { evaluate, MISSING } from './evaluate.js'
import { asTextList, startsOf, type TextList } from './text-list.js'

type Test = Exclude<Condition, { kind: 'null' }>

/** A field as a statement names it, with what the database has told of its column. */
export interface Operand {
  readonly column: Sql
  readonly field: Field
}

/** The table that a filter is compiled against. */
export interface FilterTarget {
  readonly dialect: Dialect
  /** Whether the SQL is only for a cache key. It then leaves out what cannot change the rows. */
  readonly forCacheKey: boolean
  column(name: string): Sql
  operand(field: Field): Operand
  namedFilter(filter: AppSqlFilter): Sql
  /** A condition that an index serves, and that holds at least for the rows that pass this test or have these words. */
  narrowing(filter: Match | IndexHint): Sql | undefined
  /** A relation's rows as a table for a FROM clause, under an alias of their own. */
  related(relation: Relation): { table: Sql; target: FilterTarget }
}

/** A condition that holds for exactly the rows that `filter` is true of, or false of if `negated`. */
export function compile(filter: Filter, target: FilterTarget, negated = false): Sql {
  switch (filter.kind) {
    case 'not':
      return compile(filter.filter, target, !negated)
    case 'and':
    case 'or': {
      const list = asTextList(filter)
      const listed = list && inTextList(list, target, negated)
      if (listed) return listed
      const parts = filter.filters.map((part) => compile(part, target, negated))
      // A word that is plainly in one field spares the full test of the others.
      const sure = filter.kind === 'or' && !negated ? filter.filters.flatMap((part) => surely(part, target)) : []
      return connect([...sure, ...parts], (filter.kind === 'and') === negated ? 'or' : 'and')
    }
    case 'relation':
      return related(filter, target, negated)
    case 'hint':
      return negated ? raw('1 = 0') : (target.narrowing(filter) ?? raw('1 = 1'))
    case 'sql':
    case 'plain-sql':
      return negated ? sql`not ${target.namedFilter(filter)}` : target.namedFilter(filter)
    case 'null':
      return isNull(filter.field, target, negated)
    default:
      return negated ? sql`not (${condition(filter, target)})` : indexed(filter, target)
  }
}

/** Tests a list of whole texts. A long one takes one lookup, such as `lower(name) in (?, ?, …)`. */
function inTextList(list: TextList, target: FilterTarget, negated: boolean): Sql | undefined {
  const { inSet } = target.dialect.text
  if (!inSet) return undefined
  const { column, field } = target.operand(list.field)
  const whole = textSql(target.dialect, field, column)
  const isLong = list.matches.length > MOST_PATTERNS
  if (negated && !isLong) return undefined
  const exact = isLong
    ? inSet(list.trim ? sql`trim(${whole})` : whole, list.set)
    : connect(
        list.matches.map((match) => condition(match, target)),
        'or',
      )
  if (negated) return sql`not (${exact})`

  const ranges: Sql[] = []
  for (const start of startsOf(list)) {
    const range = target.narrowing(start)
    if (!range) return exact
    ranges.push(range)
  }
  return connect([exact, connect(ranges, 'or')], 'and')
}

function surely(filter: Filter, target: FilterTarget): readonly Sql[] {
  const { dialect, forCacheKey } = target
  if (filter.kind !== 'match' || !filter.pattern.atWordStart || filter.field.type !== 'string' || forCacheKey) return []
  const { column, field } = target.operand(filter.field)
  return toArray(dialect.text.surelyBeginsWord?.(textSql(dialect, field, column), filter.pattern))
}

function related({ relation, quantifier, filter }: RelatedFilter, target: FilterTarget, negated: boolean): Sql {
  /** Whether some related row passes `test`, or with `absent`, whether none does. It is never NULL. */
  function some(test: (inner: FilterTarget) => Sql, absent: boolean): Sql {
    const { table, target: inner } = target.related(relation)
    const [from, to] = [target.column(relation.from), inner.column(relation.joinColumn)]
    const rows = sql`from ${table} where ${target.dialect.plans.correlates ? sql`${to} = ${from}` : sql`${to} is not null`} and ${test(inner)}`
    const found = target.dialect.plans.correlates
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

/** Tests whether items show a field as `null`. */
function isNull(declared: Field, target: FilterTarget, negated: boolean): Sql {
  const { documents, values } = target.dialect
  const { column, field } = target.operand(declared)
  const isDocument = field.type === 'json' || field.type === 'array'
  const presence = (isDocument && documents?.presence(column, field)) || column
  const blank = values.isBlank?.(column, field)
  if (blank) return negated ? sql`not (${blank})` : sql`(${column} is null or ${blank})`
  return sql`${presence} ${raw(negated ? 'is not null' : 'is null')}`
}

/** A condition that is true of the same rows, in a form that an index serves. It may be false where the other is NULL. */
function indexed(filter: Test, target: FilterTarget): Sql {
  const { documents } = target.dialect
  const { field } = filter
  if (filter.kind === 'has' && documents?.has)
    return documents.has(target.operand(field).column, field, filter.values, filter.all)
  const exact = condition(filter, target)
  // It comes second, so that where there is no index it is tried only on the rows that match.
  const narrow = filter.kind === 'match' && target.narrowing(filter)
  if (narrow) return connect([exact, narrow], 'and')
  const text = field.path && (field.type === 'string' || field.type === 'enum') && documents?.indexedText
  if (!text || filter.kind === 'match') return exact
  return connect([testOf(filter, { column: text(target.column(field.column), field), field }, target), exact], 'and')
}

function condition(filter: Test, target: FilterTarget): Sql {
  const operand = target.operand(filter.field)
  if (filter.field.type !== 'array') return testOf(filter, operand, target)

  const documents = documentsOf(target.dialect, filter.field)
  const { table, value } = documents.elements(operand.column, filter.field)
  const passing = sql`from ${table} where ${testOf(filter, { column: value, field: elementOf(filter.field) }, target)}`
  const [count, wanted] =
    filter.kind === 'has' && filter.all ? [sql`count(distinct ${value})`, filter.values.length] : [raw('count(*)'), 1]
  const holds =
    filter.kind === 'has' && documents.has
      ? documents.has(operand.column, filter.field, filter.values, filter.all)
      : sql`(select ${count} ${passing}) >= ${raw(wanted)}`
  return sql`case when ${documents.presence(operand.column, filter.field)} is not null then ${holds} end`
}

/** Tests one value: a field's, or an element's. */
function testOf(filter: Test, { column, field }: Operand, { dialect, forCacheKey }: FilterTarget): Sql {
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
      return match(matchable && !forCacheKey ? matchable(text) : text, filter.pattern, forCacheKey)
    }
  }
}
