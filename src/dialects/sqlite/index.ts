import { booleanAsText, type Dialect, fitsInt64, ignoresCase, inList, nearestDouble, standard } from '../dialect.js'
import { toGlob, toLike, wrapped } from '../patterns.js'
import { raw, type Sql, sql } from '../sql.js'
import { compareDate, compareTime, timeAsText } from './time.js'

const SAFE = raw(Number.MAX_SAFE_INTEGER)

const selectExact = (column: Sql) =>
  sql`case when typeof(${column}) = 'integer' and ${column} not between -${SAFE} and ${SAFE} then cast(${column} as text) else ${column} end`

/** Whether this is text that `selectExact` makes of an integer too large for the driver. */
const isLongInteger = (value: unknown): value is string =>
  typeof value === 'string' && /^-?[1-9]/.test(value) && fitsInt64(value) && !Number.isSafeInteger(Number(value))

export const sqlite: Dialect = {
  ...standard,
  maxParameters: 32_766,
  // It narrows a row value on the first column alone when the next is the rowid.
  seeks: 'apart',
  mergesUnions: true,
  correlates: false,
  embedded: true,
  subqueries: 'dropped',
  snapshot: { begin: ['savepoint pw'], end: 'release pw' },

  // The driver binds every number as REAL, and a string never equals a computed number.
  bindExact: (digits) =>
    fitsInt64(digits) ? sql`cast(${digits} as integer)` : sql`cast(${nearestDouble(digits)} as real)`,
  compareDate,
  compareTime,

  selectExact,
  selectTime: (column) => column,
  selectMark: (column) => [selectExact(column)],
  bindMark(stored, type) {
    // The + drops the cast's affinity, which would turn a text column's values into numbers.
    if (type !== 'string' && isLongInteger(stored)) return sql`+cast(${stored} as integer)`
    return sql`${type === 'number' && /^-?Infinity$/.test(String(stored)) ? Number(stored) : stored}`
  },

  selectLink: selectExact,
  ignoresCase,
  among(column, values, type) {
    if (values.some((value) => value instanceof Uint8Array)) return inList(column, values)
    const isNumber = (value: unknown) =>
      type === 'bigint' ? fitsInt64(String(value)) : type !== 'string' && isLongInteger(value)
    const json = values.map((value) => (isNumber(value) ? value : JSON.stringify(value)))
    return sql`${column} in (select +value from json_each(${`[${json}]`}))`
  },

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
