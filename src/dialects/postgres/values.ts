import { raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Values } from '../dialect.js'
import { fitsInt64, standardValues } from '../standard.js'

export const asText = (column: Sql) => sql`cast(${column} as text)`

// `numeric` would cost an integer column its index.
const bindExact = (digits: string) => sql`cast(${digits} as ${raw(fitsInt64(digits) ? 'bigint' : 'numeric')})`

export const values: Values = {
  ...standardValues,
  bindExact,
  bindFloat(value, column) {
    const fitsReal = value === 0 || (Math.abs(value) > 1e-37 && Math.abs(value) < 1e38)
    // COALESCE takes the column's type, so 0.1 equals a `real` 0.1. The planner folds it away.
    return fitsReal ? sql`coalesce(${bindExact(String(value))}, ${column})` : sql`cast(${value} as double precision)`
  },
  bindBoolean: (value) => sql`${value ? '1' : '0'}`,
  // Left untyped: `timestamptz` reads the offset, and `timestamp` ignores it.
  compareTime: (column, sign, { local, offset }) => sql`${column} ${raw(sign)} ${local + offset}`,
  // Left untyped, so that it suits `time` with and without a zone.
  compareTimeOfDay: (column, sign, time) => sql`${column} ${raw(sign)} ${time}`,
  fromUnixTime: (column, perSecond) => sql`(to_timestamp(${column} / ${raw(perSecond)}.0) at time zone 'UTC')`,
  hex: (column) => sql`encode(${column}, 'hex')`,
  selectExact: asText,
  selectTime: asText,
}
