import { raw, sql } from '../../sql-text/tag.js'
import type { Aggregating } from '../dialect.js'
import { PERIOD_LENGTHS } from '../standard.js'
import { asChar, values } from './values.js'

export const aggregations: Aggregating = {
  sum: (column, _, sum) => [[asChar(sum(column)), 0]],
  period(column, { type, columnKind }, period, { shift }) {
    const isInstant = type === 'datetime' && columnKind === 'instant'
    const local = isInstant ? values.fromUnixTime(shift(sql`nullif(unix_timestamp(${column}), 0)`), 1) : column
    const length = raw(PERIOD_LENGTHS[period])
    return sql`nullif(left(${local}, ${length}), left('0000-00-00', ${length}))`
  },
}
