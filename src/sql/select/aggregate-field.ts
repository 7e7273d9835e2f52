// A field that aggregates a relation is a correlated subquery:
// `(select sum(pw1."ms") from (<tracks>) pw1 where pw1."album_id" = pw."id")`.
import type { Field, FieldAggregate } from '../../core/field.js'
import type { Dialect } from '../../dialects/dialect.js'
import { isRanked } from '../../dialects/standard.js'
import { groupSql } from '../../fields/index.js'
import type { Operand } from '../../filters/compile.js'
import { raw, type Sql, sql } from '../../sql-text/tag.js'
import { identifier } from '../base-query.js'
import type { CompileContext } from './context.js'
import { shownValue } from './shown-value.js'
import type { TableRef } from './table-ref.js'

/** `max(pw1."ms")`, which is not always of its column's kind. */
function extreme(field: Field, kind: 'min' | 'max', of: Operand, dialect: Dialect): Operand {
  const { columnKind } = of.field
  // MySQL widens a FLOAT in a subquery, so that 0.1 would no longer equal 0.1.
  const printed = columnKind === 'single' ? groupSql(dialect, of.field, of.column) : of.column
  if (printed.text !== of.column.text)
    return { column: sql`${raw(kind)}(${printed})`, field: { ...field, columnKind: 'float' } }
  // The least or greatest of an ENUM or a SET is plain text, which has no rank for a cursor to hold.
  return {
    column: sql`${raw(kind)}(${shownValue(of, dialect)})`,
    field: { ...field, columnKind: isRanked(columnKind) ? 'text' : columnKind },
  }
}

/** The aggregate of a related column, and the field with the kind of that value. */
function aggregated(field: Field, { kind }: FieldAggregate, of: Operand | undefined, dialect: Dialect): Operand {
  if (!of) return { column: raw('count(*)'), field }
  if (kind === 'count') return { column: sql`count(${shownValue(of, dialect)})`, field }
  if (kind === 'min' || kind === 'max') return extreme(field, kind, of, dialect)

  const { exactSum, asDouble = (number) => sql`(${number} * 1e0)` } = dialect.aggregations
  const sum = exactSum?.(of.column, of.field) ?? sql`sum(${of.column})`
  if (field.type !== 'number') return { column: sum, field }
  // A double compares as it prints. MySQL's own AVG does not, and a cursor on it would lose rows.
  const double = kind === 'avg' ? sql`${asDouble(sum)} / nullif(count(${of.column}), 0)` : asDouble(sum)
  return { column: double, field: { ...field, columnKind: 'float' } }
}

/** The value of an aggregate field in a row of `parent`. `show` may wrap it inside the subquery, which then runs once. */
export function aggregateOperand(
  field: Field,
  parent: TableRef,
  context: CompileContext,
  show: (value: Operand) => Sql | undefined = ({ column }) => column,
): Operand {
  const aggregate = field.aggregate as FieldAggregate
  const { relation } = aggregate
  const table = context.related(relation)
  const { junction, unlocked } = table.base
  const from = parent.column(relation.from)
  // With IN, a pair that the junction repeats counts once.
  const rows = junction
    ? sql`${table.from(junction.related.unlocked)} where ${table.column(relation.to)} in (select pwj.${identifier(junction.pairs, junction.columns.child)} from (${junction.pairs.unlocked}) pwj where pwj.${identifier(junction.pairs, junction.columns.parent)} = ${from})`
    : sql`${table.from(unlocked)} where ${table.column(relation.to)} = ${from}`

  const of = aggregate.of()
  // A calendar's periods depend on whether the column has a time zone.
  const operand = of && table.operand(field.type === 'datetime' ? table.withKind(of) : of)
  const value = aggregated(field, aggregate, operand, context.dialect)
  const subquery = sql`(select ${show(value) ?? value.column} from ${rows})`
  // A `one` relation's missing row reads as NULLs, its counts too.
  const joinedBy = context.relations.find((one) => one.table === parent && one.path !== undefined)?.relation
  const column = joinedBy
    ? sql`case when ${parent.column(joinedBy.joinColumn)} is not null then ${subquery} end`
    : subquery
  return { column, field: value.field }
}
