import type { Field } from '../../core/field.js'
import type { Sign } from '../../core/filter.js'
import { connect, raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Values } from '../dialect.js'
import { bindDecimal, isNumeric, isRanked, narrowed, nearestDouble, standardValues } from '../standard.js'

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
  // UNIX_TIMESTAMP may give NULL for the zero date, which sorts before every other.
  const seconds =
    sign[0] === '<' ? sql`if(${column} = 0, 0, unix_timestamp(${column}))` : sql`unix_timestamp(${column})`
  const within = utc > '1970' && utc < '9999'
  return connect(
    [
      ...(within && sign[0] !== '<' ? [sql`${column} >= ${clock(-2)}`] : []),
      ...(within && sign[0] !== '>' ? [sql`${column} <= ${clock(2)}`] : []),
      sql`${seconds} * 1000000 ${raw(sign)} timestampdiff(microsecond, '1970-01-01', ${time})`,
    ],
    'and',
  )
}

/** The number that a FLOAT prints, which has six significant digits. */
const printedFloat = (column: Sql) => sql`(${asChar(column)} + 0e0)`

/** A FLOAT holds 4.7 as 4.69999981, so what it prints is compared. */
const compareFloat = (column: Sql, sign: Sign, value: number) =>
  narrowed(column, sign, value, 1e-5, bindDouble, sql`${printedFloat(column)} ${raw(sign)} ${bindDouble(value)}`)

/** Whether a column can hold the zero date. It is compared as a number, since a strict `sql_mode` refuses its text. */
const mayBeZero = ({ type, columnKind }: Field) =>
  (type === 'date' || type === 'datetime') && (columnKind === 'time' || columnKind === 'instant')

export const values: Values = {
  ...standardValues,
  bindExact,
  isBoolean(column, value, { columnKind }) {
    if (columnKind === 'text' || columnKind === 'json' || isRanked(columnKind))
      return sql`nullif(lower(convert(${column} using utf8mb4)), 'null') in (${raw(value ? "'1', 't', 'true'" : "'0', 'f', 'false'")})`
    return value ? sql`${column} <> 0` : sql`${column} = ${0}`
  },
  compareNumber(column, sign, digits, { columnKind }) {
    if (columnKind === 'single') return compareFloat(column, sign, nearestDouble(digits))
    // Beside a bare YEAR, 24 is read as 2024, and a fraction is rounded.
    if (columnKind === 'year' && !/^(19|20)[1-9]\d$|^200\d$/.test(digits))
      return sql`${column} + 0 ${raw(sign)} ${bindExact(digits)}`
    return undefined
  },
  asShown(column, field) {
    if (field.columnKind === 'single' && isNumeric(field.type)) return printedFloat(column)
    return mayBeZero(field) ? sql`if(${column} = 0, null, ${column})` : undefined
  },
  isBlank: (column, field) => (mayBeZero(field) ? sql`${column} = 0` : undefined),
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
