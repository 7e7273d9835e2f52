import { raw, sql } from '../../sql-text/tag.js'
import type { Aggregating } from '../dialect.js'
import { PERIOD_LENGTHS } from '../standard.js'
import { namesNoZone, timeAsText } from './time.js'

export const aggregations: Aggregating = {
  readsMilliseconds: true,
  sum(column, { type }) {
    const text = (term: typeof column) => sql`cast(sum(${term}) as text)`
    if (type === 'number') return [[sql`sum(${column})`, 0]]
    // Two halves, as one sum of large integers would overflow.
    if (type !== 'decimal')
      return [
        [text(sql`${column} / 1000000000`), 9],
        [text(sql`${column} % 1000000000`), 0],
      ]
    // A decimal is held as a double, which is true to 15 digits. Its fraction is rounded to those, and added as an integer.
    const whole = sql`cast(${column} as integer)`
    const fraction = (digits: number) =>
      sql`cast(round((${column} - ${whole}) * 1e${raw(digits)}) as integer)${raw(digits < 9 ? ` * ${10 ** (9 - digits)}` : '')}`
    const billionths = sql`case when abs(${column}) < 1e6 then ${fraction(9)} when abs(${column}) < 1e9 then ${fraction(6)} when abs(${column}) < 1e11 then ${fraction(4)} else ${fraction(2)} end`
    return [
      [text(whole), 0],
      [text(billionths), -9],
    ]
  },
  period(column, { type, storedAs }, period, { shift }) {
    const start = (text: typeof column) => sql`substr(${text}, 1, ${raw(PERIOD_LENGTHS[period])})`
    if (storedAs === 'text') return start(column)
    if (type === 'date') return start(timeAsText(column))
    const seconds = sql`case when typeof(${column}) = 'text' then strftime('%s', ${column}) + 0 else ${column} / 1000.0 end`
    return start(sql`case when ${namesNoZone(column)} then ${column} else date(${shift(seconds)}, 'unixepoch') end`)
  },
}
