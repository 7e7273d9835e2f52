// Dates and times that are stored as whole seconds or milliseconds since 1970.
import type { Field, Value } from '../core/field.js'
import type { Sign } from '../core/filter.js'
import type { Dialect } from '../dialects/dialect.js'
import { raw, type Sql, sql } from '../sql-text/tag.js'
import type { Codec } from './codec.js'
import { date, datetime } from './times.js'

const DAY = 86_400_000_000n

const microsecondsIn = ({ storedAs }: Field) => (storedAs === 'seconds' ? 1_000_000n : 1000n)

const microsecondsOf = (time: Value) =>
  BigInt(Date.parse(String(time))) * 1000n + BigInt(String(time).slice(23, -1) || 0)

/** Compares with a range of microseconds, by bounds on the bare column so that its index serves. */
function compareRange(dialect: Dialect, column: Sql, sign: Sign, [from, until]: [bigint, bigint], field: Field): Sql {
  const unit = microsecondsIn(field)
  const roundedUp = (micros: bigint) => micros / unit + (micros % unit > 0n ? 1n : 0n)
  const [first, last] = [roundedUp(from), roundedUp(until) - 1n]
  const bind = (units: bigint) => dialect.values.bindExact(String(units))
  if (sign === '=' && first !== last) return sql`${column} between ${bind(first)} and ${bind(last)}`
  return sql`${column} ${raw(sign)} ${bind(sign === '<=' || sign === '>' ? last : first)}`
}

/** The column as one of the database's own times, in UTC. */
const asNativeTime = (dialect: Dialect, column: Sql, field: Field): Sql =>
  dialect.values.fromUnixTime(column, field.storedAs === 'seconds' ? 1 : 1000)

function stored(native: Codec, rangeOf: (value: Value) => [bigint, bigint]): Codec {
  return {
    ...native,
    write(held, field) {
      const isNumber = typeof held === 'number' || typeof held === 'bigint' || /^-?\d+(\.\d+)?$/.test(String(held))
      return native.write(isNumber ? Number(held) * (field.storedAs === 'seconds' ? 1000 : 1) : held, field)
    },
    select: (dialect, column) => dialect.values.selectExact(column),
    asText(dialect, column, field) {
      const text = dialect.text.asText(asNativeTime(dialect, column, field), 'datetime')
      return field.type === 'date' ? sql`substring(${text}, 1, 10)` : text
    },
    compare: (dialect, column, sign, value, field) => compareRange(dialect, column, sign, rangeOf(value), field),
  }
}

export const unixDatetime = stored(datetime, (time) => [microsecondsOf(time), microsecondsOf(time) + 1n])

export const unixDate = stored(date, (day) => [microsecondsOf(day), microsecondsOf(day) + DAY])
