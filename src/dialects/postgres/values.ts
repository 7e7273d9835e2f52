import type { Field } from '../../core/field.js'
import { raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Values } from '../dialect.js'
import { fitsInt64, narrowed, nearestDouble, standardValues } from '../standard.js'

export const asText = (column: Sql) => sql`cast(${column} as text)`

// `numeric` would cost an integer column its index.
const bindExact = (digits: string) => sql`cast(${digits} as ${raw(fitsInt64(digits) ? 'bigint' : 'numeric')})`

function bindFloat(value: number, column: Sql): Sql {
  const fitsReal = value === 0 || (Math.abs(value) >= 1e-45 && Math.abs(value) <= 3.4028235e38)
  // COALESCE takes the column's type, so 0.1 equals a `real` 0.1. The planner folds it away.
  return fitsReal ? sql`coalesce(${bindExact(String(value))}, ${column})` : sql`cast(${value} as double precision)`
}

/** A `numeric` that is declared a `number` is shown as the nearest double. */
const isRounded = ({ type, columnKind }: Field) => type === 'number' && columnKind === 'long'

const asDouble = (number: Sql) => sql`cast(${number} as double precision)`

export const values: Values = {
  ...standardValues,
  bindExact,
  bindFloat,
  compareNumber(column, sign, digits, field) {
    const value = nearestDouble(digits)
    if (field.columnKind === 'single') return sql`${column} ${raw(sign)} ${bindFloat(value, column)}`
    if (!isRounded(field)) return undefined
    const exact = sql`${asDouble(column)} ${raw(sign)} ${asDouble(sql`${value}`)}`
    return narrowed(column, sign, value, 1e-15, (bound) => bindExact(String(bound)), exact)
  },
  asShown: (column, field) => (isRounded(field) ? asDouble(column) : undefined),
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
