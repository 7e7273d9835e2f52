import { raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Aggregating, Clocks } from '../dialect.js'
import { PERIOD_LENGTHS } from '../standard.js'
import { asChar, values } from './values.js'

/** What TO_SECONDS gives for the start of 1970. */
const EPOCH = raw(62_167_219_200)

/** `timestampadd(second, <difference>, column)`. A date that cannot be moved, such as `2024-03-00`, stays as it is. */
function fromStored(column: Sql, stored: Clocks['stored']): Sql {
  if (!stored) return column
  return sql`coalesce(timestampadd(second, ${stored.difference(sql`to_seconds(${column}) - ${EPOCH}`)}, ${column}), ${column})`
}

export const aggregations: Aggregating = {
  // MySQL would drop `is null` on a NOT NULL column.
  unindexed: (value) => sql`${value} <=> null`,
  sum: (column, _, sum) => [[asChar(sum(column)), 0]],
  period(column, { type, columnKind }, period, { shift, stored }) {
    const isInstant = type === 'datetime' && columnKind === 'instant'
    const local = isInstant
      ? values.fromUnixTime(shift(sql`nullif(unix_timestamp(${column}), 0)`), 1)
      : fromStored(column, stored)
    const length = raw(PERIOD_LENGTHS[period])
    const start = sql`nullif(left(${local}, ${length}), left('0000-00-00', ${length}))`
    // A week is given by its Monday, and a quarter by its last month. Day 2 is a Monday.
    // MySQL's TO_DAYS gives NULL for any day that has passed through the NULLIF above.
    if (period === 'week') return sql`left(from_days((to_days(left(${local}, 10)) - 2) div 7 * 7 + 2), 10)`
    if (period !== 'quarter') return start
    return sql`concat(left(${start}, 5), lpad((cast(right(${start}, 2) as signed) + 2) div 3 * 3, 2, '0'))`
  },
}
