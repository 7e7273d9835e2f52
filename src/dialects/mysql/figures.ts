import type { Figures } from '../dialect.js'
import { raw, sql } from '../sql.js'
import { PERIOD_LENGTHS } from '../standard.js'
import { asChar, values } from './values.js'

export const figures: Figures = {
  sum: (column) => [[asChar(sql`sum(${column})`), 0]],
  period(column, { type, columnKind }, period, { shift }) {
    const isInstant = type === 'datetime' && columnKind === 'instant'
    const local = isInstant ? values.fromUnixTime(shift(sql`nullif(unix_timestamp(${column}), 0)`), 1) : column
    const length = raw(PERIOD_LENGTHS[period])
    return sql`nullif(left(${local}, ${length}), left('0000-00-00', ${length}))`
  },
}
