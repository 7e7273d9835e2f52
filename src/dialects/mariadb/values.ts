import { connect, raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Values } from '../dialect.js'
import { bindDecimal, standardValues } from '../standard.js'

export const asChar = (column: Sql) => sql`cast(${column} as char)`

// A bare string would be compared as a double.
export const bindExact = (digits: string) =>
  /^-?\d{1,15}$/.test(digits) ? sql`${Number(digits)}` : bindDecimal(digits, 65, 30)

// Drivers write a number with no exponent, which is read as a DECIMAL and may come out as the neighbouring double.
export const bindDouble = (value: number) => sql`(${value.toExponential()} + 0e0)`

/** A TIMESTAMP is shown on the connection's clocks, which repeat an hour each autumn. They narrow, and seconds decide. */
const compareInstant: Values['compareTime'] = (column, sign, { utc }) => {
  const time = sql`cast(${utc} as datetime(6))`
  const clock = (hours: number) => sql`convert_tz(${time} + interval ${raw(hours)} hour, '+00:00', @@time_zone)`
  const within = utc > '1970' && utc < '9999'
  return connect(
    [
      ...(within && sign[0] !== '<' ? [sql`${column} >= ${clock(-2)}`] : []),
      ...(within && sign[0] !== '>' ? [sql`${column} <= ${clock(2)}`] : []),
      sql`unix_timestamp(${column}) * 1000000 ${raw(sign)} timestampdiff(microsecond, '1970-01-01', ${time})`,
    ],
    'and',
  )
}

export const values: Values = {
  ...standardValues,
  bindExact,
  bindFloat: (value) => (String(value).length > 16 ? bindDouble(value) : sql`${value}`),
  compareTime: (column, sign, moment, field) =>
    field.columnKind === 'instant'
      ? compareInstant(column, sign, moment, field)
      : sql`${column} ${raw(sign)} cast(${moment.local} as datetime(6))`,
  fromUnixTime: (column, perSecond) =>
    sql`timestampadd(microsecond, ${column} * ${raw(1_000_000 / perSecond)}, cast('1970-01-01' as datetime(6)))`,
  selectExact: asChar,
  selectTime(column, { type, columnKind }) {
    if (type !== 'datetime' || columnKind !== 'instant') return asChar(column)
    const micros = sql`nullif(unix_timestamp(${column}), 0) * 1000000`
    return sql`concat(timestampadd(microsecond, ${micros}, cast('1970-01-01' as datetime(6))), 'Z')`
  },
}
