import { raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Values } from '../dialect.js'
import { fitsInt64, nearestDouble, standardValues } from '../standard.js'
import { compareDate, compareTime, compareTimeOfDay } from './time.js'

const SAFE = raw(Number.MAX_SAFE_INTEGER)

export const selectExact = (column: Sql) =>
  sql`case when typeof(${column}) = 'integer' and ${column} not between -${SAFE} and ${SAFE} then cast(${column} as text) else ${column} end`

/** Whether this is text that `selectExact` makes of an integer too large for the driver. */
export const isLongInteger = (value: unknown): value is string =>
  typeof value === 'string' && /^-?[1-9]/.test(value) && fitsInt64(value) && !Number.isSafeInteger(Number(value))

export const values: Values = {
  ...standardValues,
  // The driver binds every number as REAL, and a string never equals a computed number.
  bindExact: (digits) =>
    fitsInt64(digits) ? sql`cast(${digits} as integer)` : sql`cast(${nearestDouble(digits)} as real)`,
  // An index serves `<` and `>`, but not `<>`. Any text is greater than 0.
  isBoolean: (column, value) =>
    value
      ? sql`((${column} < 0 or ${column} > 0) and lower(${column}) not in ('0', 'f', 'false'))`
      : sql`${column} in (0, '0', 'f', 'false', 'False', 'FALSE')`,
  compareDate,
  compareTime,
  compareTimeOfDay,
  // The functions in time.ts take a number for milliseconds.
  fromUnixTime: (column, perSecond) => (perSecond === 1 ? sql`(${column} * 1000)` : column),
  selectExact,
  selectTime: (column) => column,
}
