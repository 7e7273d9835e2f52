// Keyset pagination: the rows after a position, as disjoint index ranges. After (score 5, id 9) they are
// `score = 5 and id > 9`, `score > 5`, and perhaps `score is null`.
import type { Sign } from '../../core/filter.js'
import type { Position, SortValue } from '../../core/position.js'
import type { SortKey } from '../../core/query.js'
import type { Window } from '../../core/source.js'
import { mirrored, reversed } from '../../cursors/order.js'
import type { Dialect } from '../../dialects/dialect.js'
import { compareSql } from '../../fields/index.js'
import { connect, join, raw, type Sql, sql } from '../../sql-text/tag.js'
import type { CompileContext } from './context.js'
import { movesNulls, nullsOf, type SortOperand, sortOperand } from './order.js'

/** Some rows, and the simplest order that sorts them as the whole order does. */
export interface Range {
  readonly where: Sql
  readonly order: readonly SortKey[]
  /** Whether its first sort value is NULL where the position's is not, or the other way round. */
  readonly acrossNulls?: boolean
}

/** One sort key, with the position's value on it. */
interface Step extends SortOperand {
  readonly key: SortKey
  readonly at: SortValue
  /** How a row's value must compare with `at` to come later. */
  readonly sign: Sign
}

export function either(ranges: readonly Range[]): Sql {
  const conditions = ranges.map((range) => range.where)
  return connect(conditions, 'or')
}

/** The condition for the rows before a window's end, if it has one. */
export const upTo = ({ before, order }: Window, context: CompileContext): Sql | undefined =>
  before && either(rangesAfter(mirrored(before), reversed(order), context))

export function rangesAfter(position: Position, order: readonly SortKey[], context: CompileContext): Range[] {
  const { dialect } = context
  if (order[0]?.field.relevance) return [rankedAfter(position, order, context)]
  const steps = order.map((key, i): Step => {
    const inclusive = position.side === -1 && i === order.length - 1
    const sign = `${key.descending ? '<' : '>'}${inclusive ? '=' : ''}` as Sign
    return { key, sign, at: position.sortValues[i] as SortValue, ...sortOperand(key, context.joined(key.via), true) }
  })
  const ranges: Range[] = []
  /** Adds the rows that tie with the position on the first `depth` keys, and pass `test` on the next. */
  const add = (depth: number, test: Sql, acrossNulls = false) => {
    const ties = steps.slice(0, depth).map((step) => compare(step, '=', dialect))
    ranges.push({ where: connect([...ties, test], 'and'), order: withoutNulls(order, depth), acrossNulls })
  }

  let mergedUpTo = 0
  for (const [i, step] of steps.entries()) {
    const nullsFollow = nullsOf(step.key, dialect) === 'last'
    if (step.at.value === null) {
      if (!nullsFollow) add(i, sql`${step.column} is not null`, i === 0)
      if (step.sign.endsWith('=')) add(i, dialect.plans.seekNull(step.column))
      continue
    }
    if (i >= mergedUpTo) {
      mergedUpTo = i + 1
      while (mergedUpTo < steps.length && mayMerge(step, steps[mergedUpTo] as Step, dialect)) mergedUpTo++
      add(i, beyond(steps.slice(i, mergedUpTo), dialect))
    }
    if (nullsFollow && step.key.field.nullable) add(i, dialect.plans.seekNull(step.column), i === 0)
  }
  return ranges
}

/** No index holds a relevance, and it is dear to work out, so it is named once: `relevance + <1 if later among its ties> > 5`. */
function rankedAfter({ sortValues, side }: Position, order: readonly SortKey[], context: CompileContext): Range {
  const key = order[0] as SortKey
  const later = either(rangesAfter({ sortValues: sortValues.slice(1), side }, order.slice(1), context))
  const { column, field } = sortOperand(key, context.table)
  const nudged = sql`(${column} ${raw(key.descending ? '-' : '+')} case when ${later} then 1 else 0 end)`
  return {
    where: compareSql(context.dialect, field, nudged, key.descending ? '<' : '>', sortValues[0]?.value ?? 0),
    order,
  }
}

/** All rows, split so that moving the first key's NULLs does not cost the index. Empty if they are not moved. */
export function rangesFromStart(order: readonly SortKey[], context: CompileContext): Range[] {
  const [key] = order
  if (!key || !movesNulls(key, context.dialect)) return []
  const { column } = sortOperand(key, context.joined(key.via))
  return [sql`${column} is not null`, context.dialect.plans.seekNull(column)].map((where) => ({
    where,
    order: withoutNulls(order, 0),
  }))
}

/** Within a range, the keys up to `depth` are all NULL or never NULL, so where NULLs go makes no difference. */
const withoutNulls = (order: readonly SortKey[], depth: number) =>
  order.map((key, i) => (i > depth ? key : { ...key, nulls: undefined }))

/** Whether the database keeps its index when the ranges of two keys are written as one condition. */
function mayMerge(first: Step, next: Step, { plans }: Dialect): boolean {
  if (next.at.value === null || plans.seeks === 'apart') return false
  if (plans.seeks === 'or') return true
  return first.key.descending === next.key.descending && first.at.stored !== undefined && next.at.stored !== undefined
}

/** Later than the position on neighbouring keys: `(a, id) > (?, ?)`, or `a > ? or (a = ? and id > ?)`. */
function beyond(steps: readonly Step[], dialect: Dialect): Sql {
  if (steps.length > 1 && dialect.plans.seeks === 'row') {
    const sign = raw((steps.at(-1) as Step).sign)
    return sql`(${join(steps.map((step) => step.column))}) ${sign} (${join(steps.map((step) => bind(step, dialect)))})`
  }
  const ties = steps.map((step) => compare(step, '=', dialect))
  return connect(
    steps.map((step, i) => connect([...ties.slice(0, i), compare(step, step.sign, dialect)], 'and')),
    'or',
  )
}

const bind = ({ key, at, field }: Step, { keyset }: Dialect) =>
  keyset.bindSortValue(at.stored ?? '', field, !key.undeclared)

function compare(step: Step, sign: Sign, dialect: Dialect): Sql {
  const { field, at, column, unfolded } = step
  if (at.value === null) return dialect.plans.seekNull(column)
  if (at.stored !== undefined) return sql`${column} ${raw(sign)} ${bind(step, dialect)}`
  if (unfolded) return sql`${column} ${raw(sign)} ${dialect.text.foldValue(at.value, unfolded)}`
  return compareSql(dialect, field, column, sign, at.value)
}
