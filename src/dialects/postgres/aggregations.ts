import { raw, sql } from '../../sql-text/tag.js'
import type { Aggregating } from '../dialect.js'
import { asText, values } from './values.js'

export const aggregations: Aggregating = {
  sum: (column, _, sum) => [[asText(sum(column)), 0]],
  period(column, { type, columnKind }, period, { timeZone, shift }) {
    // PostgreSQL would read a bare offset with the opposite sign.
    const onClocks = /^[+-]/.test(timeZone)
      ? values.fromUnixTime(shift(sql`extract(epoch from ${column})`), 1)
      : sql`${column} at time zone ${timeZone}`
    const local = type === 'datetime' && columnKind === 'zoned' ? onClocks : sql`cast(${column} as timestamp)`
    return sql`date_trunc('${raw(period)}', ${local})`
  },
}
