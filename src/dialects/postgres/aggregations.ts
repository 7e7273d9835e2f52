import { raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Aggregating, Clocks } from '../dialect.js'
import { asText, values } from './values.js'

/** PostgreSQL would read a zone that is a bare offset with the opposite sign. */
const isOffset = (timeZone: string) => /^[+-]/.test(timeZone)

/** `column at time zone ?` */
const fromInstant = (column: Sql, { timeZone, shift }: Clocks) =>
  isOffset(timeZone)
    ? values.fromUnixTime(shift(sql`extract(epoch from ${column})`), 1)
    : sql`${column} at time zone ${timeZone}`

/** `time + <difference> * interval '1 second'`. AT TIME ZONE serves only UTC, as it takes a repeated time for the second. */
function fromStored(time: Sql, clocks: Clocks): Sql {
  const { stored, timeZone } = clocks
  if (!stored) return time
  if (stored.timeZone === 'UTC' && !isOffset(timeZone)) return fromInstant(sql`(${time} at time zone 'UTC')`, clocks)
  return sql`${time} + (${stored.difference(sql`extract(epoch from ${time})`)}) * interval '1 second'`
}

export const aggregations: Aggregating = {
  asDouble: (number) => sql`cast(${number} as double precision)`,
  sum: (column, _, sum) => [[asText(sum(column)), 0]],
  period(column, { type, columnKind }, period, clocks) {
    const isZoned = type === 'datetime' && columnKind === 'zoned'
    const local = isZoned ? fromInstant(column, clocks) : fromStored(sql`cast(${column} as timestamp)`, clocks)
    return sql`date_trunc('${raw(period)}', ${local})`
  },
}
