import { booleanAsText, type Dialect, fitsInt64, nearestDouble, standard } from './dialect.js'
import { toGlob, toLike, wrapped } from './patterns.js'
import { raw, sql } from './sql.js'
import { compareDate, compareTime, timeAsText } from './sqlite-time.js'

const SAFE = raw(Number.MAX_SAFE_INTEGER)

export const sqlite: Dialect = {
  ...standard,

  // The driver binds every number as REAL, and a string never equals a computed number.
  bindExact: (digits) =>
    fitsInt64(digits) ? sql`cast(${digits} as integer)` : sql`cast(${nearestDouble(digits)} as real)`,
  compareDate,
  compareTime,

  selectExact: (column) =>
    sql`case when typeof(${column}) = 'integer' and ${column} not between -${SAFE} and ${SAFE} then cast(${column} as text) else ${column} end`,
  selectTime: (column) => column,

  asText(column, type) {
    if (type === 'boolean') return booleanAsText(column)
    if (type === 'date') return sql`substr(${timeAsText(column)}, 1, 10)`
    if (type === 'datetime') return timeAsText(column)
    if (type !== 'number' && type !== 'decimal') return column
    return sql`case when typeof(${column}) = 'real' and ${column} = cast(${column} as integer) then cast(${column} as integer) else ${column} end`
  },
  // LIKE folds ASCII only, and GLOB's classes would not survive a wrapping function.
  match(text, pattern) {
    if (!pattern.wrap) return sql`${text} glob ${toGlob(pattern)}`
    const subject = wrapped(pattern, text)
    if (pattern.caseSensitive) return sql`${subject} glob ${wrapped(pattern, sql`${toGlob(pattern)}`)}`
    return sql`(${text} glob ${toGlob(pattern)} or ${subject} like ${wrapped(pattern, sql`${toLike(pattern)}`)} escape '!')`
  },

  missingColumn: /no such column: (.+)/,
  // A subquery's second `id` comes out as `id:1`.
  duplicateIn(response) {
    const names = Object.keys((response as object[])[0] ?? {})
    return names.map((name) => /^(.+):\d+$/.exec(name)?.[1]).find((name) => name && names.includes(name))
  },
}
