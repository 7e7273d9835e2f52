import type { Period } from '../../core/aggregations.js'
import type { Field } from '../../core/field.js'
import { raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Aggregating } from '../dialect.js'
import { PERIOD_LENGTHS } from '../standard.js'
import { namesNoZone, timeAsText } from './time.js'

const BILLION = raw(1_000_000_000)

/** A number as two integers, a billion of the second to one of the first, so that sums neither round nor overflow. */
function halves(column: Sql, { type }: Field): [high: Sql, low: Sql] {
  if (type !== 'decimal') return [sql`${column} / ${BILLION}`, sql`${column} % ${BILLION}`]
  // A decimal is held as a double, which is true to 15 digits. Its fraction is rounded to those.
  const whole = sql`cast(${column} as integer)`
  const fraction = (digits: number) =>
    sql`cast(round((${column} - ${whole}) * 1e${raw(digits)}) as integer)${raw(digits < 9 ? ` * ${10 ** (9 - digits)}` : '')}`
  const billionths = sql`case when abs(${column}) < 1e6 then ${fraction(9)} when abs(${column}) < 1e9 then ${fraction(6)} when abs(${column}) < 1e11 then ${fraction(4)} else ${fraction(2)} end`
  return [whole, billionths]
}

/** `substr(text, 1, 7)` for a month. A week is given by its Monday, and a quarter by its last month. */
function periodOf(text: Sql, period: Period): Sql {
  const start = sql`substr(${text}, 1, ${raw(PERIOD_LENGTHS[period])})`
  if (period === 'week') return sql`date(${start}, '-6 days', 'weekday 1')`
  if (period !== 'quarter') return start
  return sql`(substr(${text}, 1, 5) || printf('%02d', (substr(${text}, 6, 2) + 2) / 3 * 3))`
}

export const aggregations: Aggregating = {
  readsMilliseconds: true,
  sum(column, field, sum) {
    if (field.type === 'number') return [[sum(column), 0]]
    const exponent = field.type === 'decimal' ? 0 : 9
    return halves(column, field).map((half, i) => [sql`cast(${sum(half)} as text)`, exponent - 9 * i])
  },
  exactSum(column, field) {
    if (field.type !== 'decimal') return undefined
    const [whole, billionths] = halves(column, field)
    return sql`((sum(${whole}) * 1e9 + sum(${billionths})) / 1e9)`
  },
  sumOrder(column, field, sum) {
    if (field.type === 'number') return undefined
    const [high, low] = halves(column, field).map((half) => sum(half))
    // With the rest from 0 to a billion, equal sums have equal halves.
    const rest = sql`((${low} % ${BILLION} + ${BILLION}) % ${BILLION})`
    const carried = sql`(${high} + (${low} - ${rest}) / ${BILLION})`
    return { exact: [carried, rest], approximate: sql`(${carried} * 1e9 + ${rest})` }
  },
  period(column, { type, storedAs }, period, { shift, stored }) {
    const start = (text: Sql) => periodOf(text, period)
    const clock = sql`strftime('%s', substr(${column}, 1, 19)) + 0`
    const local = stored ? sql`date(${clock} + ${stored.difference(clock)}, 'unixepoch')` : column
    if (storedAs === 'text') return start(local)
    if (type === 'date') return start(timeAsText(column))
    const seconds = sql`case when typeof(${column}) = 'text' then strftime('%s', ${column}) + 0 else ${column} / 1000.0 end`
    return start(sql`case when ${namesNoZone(column)} then ${local} else date(${shift(seconds)}, 'unixepoch') end`)
  },
}
