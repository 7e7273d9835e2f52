// What facets and groups sort rows into: a field's values, or periods of them.
import { periodOf } from '../../aggregations/periods.js'
import type { Period } from '../../core/aggregations.js'
import type { Field, Value } from '../../core/field.js'
import type { Clocks, Dialect } from '../../dialects/dialect.js'
import { codecOf, groupSql, isUnixTime, textSql } from '../../fields/index.js'
import { type Shift, shiftsBetween, shiftsOf } from '../../fields/zones.js'
import type { Operand } from '../../filters/compile.js'
import { itemValue } from '../../rows/values.js'
import { raw, type Sql, sql } from '../../sql-text/tag.js'

/** How rows fall into buckets. A subquery selects `value` and `spelling`, and the statement round it groups by the first. */
export interface Buckets {
  /** What is equal for the rows of one bucket, and sorts as the buckets do. */
  readonly value: Sql
  /** What parts the rows that have an equal `value`, if anything does. */
  readonly tieBreak?: Sql
  /** Where letter case is ignored: a row's own text, and the aggregate that picks one of a bucket's. */
  readonly spelling?: { readonly column: Sql; pick(text: Sql): Sql }
  /** What to select for a bucket, given its picked spelling if it has one, or else its value. */
  select(shown: Sql): Sql
  read(selected: unknown): Value | null
}

export function valueBuckets({ column, field }: Operand, dialect: Dialect): Buckets {
  const pick = dialect.text.spellingOfGroup ?? ((text: Sql) => sql`min(${text})`)
  return {
    value: groupSql(dialect, field, column),
    spelling: field.ignoreCase ? { column, pick } : undefined,
    select: (shown) => codecOf(field).select?.(dialect, shown, field) ?? shown,
    read: (selected) => itemValue(field, selected) as Value | null,
  }
}

/** The offset in force at an instant, found by halving the zone's changes. */
function offsetOf(seconds: Sql, shifts: readonly Shift[]): Sql {
  const half = shifts.length >> 1
  const [from, offset] = shifts[half] as Shift
  if (half === 0) return raw(offset)
  return sql`case when ${seconds} < ${raw(from)} then ${offsetOf(seconds, shifts.slice(0, half))} else ${offsetOf(seconds, shifts.slice(half))} end`
}

const clocksOf = ({ type, timeZone, storedTimeZone = timeZone }: Field): Clocks => ({
  timeZone,
  shift: (seconds) =>
    type === 'date' || timeZone === 'UTC' ? seconds : sql`(${seconds} + ${offsetOf(seconds, shiftsOf(timeZone))})`,
  stored:
    type === 'date' || storedTimeZone === timeZone
      ? undefined
      : {
          timeZone: storedTimeZone,
          difference: (seconds) => offsetOf(seconds, shiftsBetween(storedTimeZone, timeZone)),
        },
})

export function periodBuckets({ column, field }: Operand, period: Period, dialect: Dialect): Buckets {
  const { aggregations, values, text } = dialect
  const clocks = clocksOf(field)
  const isNumber = isUnixTime(field) && !(aggregations.readsMilliseconds && field.storedAs === 'milliseconds')
  const seconds = field.storedAs === 'seconds' ? column : sql`(${column} / 1000.0)`
  return {
    value: isNumber
      ? aggregations.period(values.fromUnixTime(clocks.shift(seconds), 1), { ...field, type: 'date' }, period, {
          ...clocks,
          stored: undefined,
        })
      : aggregations.period(column, field, period, clocks),
    select: (value) => text.asText(value, 'string'),
    read: (selected) => periodOf(selected, period),
  }
}

/**
 * A bucket for each different text, in the column's own order. Empty text is NULL:
 * `case when name collate "C" <> '' then name end`.
 */
export function exactBuckets({ column, field }: Operand, dialect: Dialect): Buckets {
  const { exact = (text: Sql) => text } = dialect.text
  const text = textSql(dialect, field, column)
  const filled = sql`case when ${exact(text)} <> '' then ${text} end`
  // An enum may sort by its labels' ranks, which its text would lose.
  const sorted = field.values?.includes('') === false ? column : filled
  return {
    value: groupSql(dialect, field, sorted),
    tieBreak: exact(filled),
    spelling: { column: filled, pick: (one) => sql`min(${one})` },
    select: (shown) => shown,
    read: (selected) => itemValue(field, selected) as Value | null,
  }
}
