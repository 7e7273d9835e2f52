// SQLite has no time type: a column holds epoch milliseconds, ISO text, or `YYYY-MM-DD HH:MM:SS`.
import type { Sign } from '../../core/filter.js'
import { connect, raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Values } from '../dialect.js'

const isText = (column: Sql) => sql`typeof(${column}) = 'text'`

export const namesNoZone = (column: Sql): Sql => sql`${isText(column)} and substr(${column}, 11) not glob '*[Zz+-]*'`

export const timeAsText = (column: Sql): Sql =>
  sql`case when ${isText(column)} then replace(${column}, 'T', ' ') else strftime('%Y-%m-%d %H:%M:%f', ${column} / 1000.0, 'unixepoch') end`

/** Microseconds since 1970. The fraction is read apart, because SQLite's own functions stop at milliseconds. */
function microseconds(column: Sql): Sql {
  const fraction = sql`case when substr(${column}, 20, 1) = '.' then cast(round(cast(substr(${column}, 20) as real) * 1000000) as integer) else 0 end`
  return sql`case when ${isText(column)} then strftime('%s', ${column}) * 1000000 + ${fraction} else cast(round(${column} * 1000) as integer) end`
}

const epochMilliseconds = (time: string) => Date.parse(`${time.slice(0, 10)}T${time.slice(11, 23) || '00:00'}Z`)

function bindMicroseconds(time: string): Sql {
  return sql`cast(${String(BigInt(epochMilliseconds(time)) * 1000n + BigInt(time.slice(23)))} as integer)`
}

/** Adds to an exact test a slightly wider range on the bare column, which an index can serve. */
function narrowed(exact: Sql, column: Sql, sign: Sign, from: string | number, to: string | number): Sql {
  const lower = sign[0] === '<' ? [] : [sql`${column} >= ${from}`]
  const upper = sign[0] === '>' ? [] : [sql`${column} <= ${to}`]
  return connect([...lower, ...upper, exact], 'and')
}

export const compareTime: Values['compareTime'] = (column, sign, { utc, local }, { storedAs }) => {
  const instant =
    utc === local
      ? bindMicroseconds(utc)
      : sql`case when ${namesNoZone(column)} then ${bindMicroseconds(local)} else ${bindMicroseconds(utc)} end`
  const exact = sql`${microseconds(column)} ${raw(sign)} ${instant}`
  if (!storedAs) return exact
  if (storedAs === 'milliseconds')
    return narrowed(exact, column, sign, epochMilliseconds(utc), epochMilliseconds(utc) + 1)
  const minute = (storedAs === 'iso' ? utc.replace(' ', 'T') : local).slice(0, 16)
  return narrowed(exact, column, sign, minute, `${minute}~`)
}

export const compareDate: Values['compareDate'] = (column, sign, day, { storedAs }) => {
  const exact = sql`substr(${timeAsText(column)}, 1, 10) ${raw(sign)} ${day}`
  if (!storedAs) return exact
  if (storedAs !== 'milliseconds') return narrowed(exact, column, sign, day, `${day}~`)
  return narrowed(exact, column, sign, epochMilliseconds(day), epochMilliseconds(day) + 86_400_000)
}

const MIDNIGHT = '00:00:00.000000'

/** The text may stop after the minutes or the seconds, so both sides are filled out. */
export const compareTimeOfDay: Values['compareTimeOfDay'] = (column, sign, time) => {
  const filled = sql`substr(${column} || substr('${raw(MIDNIGHT)}', length(${column}) + 1), 1, 15)`
  const exact = sql`${filled} ${raw(sign)} ${time + MIDNIGHT.slice(time.length)}`
  return narrowed(exact, column, sign, time.slice(0, 5), `${time.slice(0, 5)}~`)
}
