import { type Dialect, fitsInt64, standard } from '../dialect.js'
import { foldsBeyondAscii, toLike, toRegex, wrapped } from '../patterns.js'
import { raw, type Sql, sql } from '../sql.js'

const asText = (column: Sql) => sql`cast(${column} as text)`

// `numeric` would cost an integer column its index.
const bindExact = (digits: string) => sql`cast(${digits} as ${raw(fitsInt64(digits) ? 'bigint' : 'numeric')})`

export const postgres: Dialect = {
  ...standard,
  nullsAreLargest: true,
  maxParameters: 65_535,
  seeks: 'row',
  selectsBeforeSorting: true,
  snapshot: { begin: ['begin isolation level repeatable read'], end: 'commit' },
  explain: {
    prefix: 'explain (format json)',
    rows: (response) =>
      (response as { rows: { 'QUERY PLAN'?: [{ Plan: { 'Plan Rows': number } }] }[] }).rows[0]?.['QUERY PLAN']?.[0]
        .Plan['Plan Rows'],
  },

  bindExact,
  bindFloat(value, column) {
    const fitsReal = value === 0 || (Math.abs(value) > 1e-37 && Math.abs(value) < 1e38)
    // COALESCE takes the column's type, so 0.1 equals a `real` 0.1. The planner folds it away.
    return fitsReal ? sql`coalesce(${bindExact(String(value))}, ${column})` : sql`cast(${value} as double precision)`
  },
  bindBoolean: (value) => sql`${value ? '1' : '0'}`,
  // Left untyped: `timestamptz` reads the offset, and `timestamp` ignores it.
  compareTime: (column, sign, { local, offset }) => sql`${column} ${raw(sign)} ${local + offset}`,

  selectExact: asText,
  selectTime: asText,
  selectMark: (column) => [asText(column)],
  // Left untyped, so that the column's own type reads its own text.
  bindMark: (stored) => sql`${String(stored)}`,
  selectLink: asText,
  among(column, values, type) {
    if (type !== 'integer' && type !== 'bigint') return sql`${column} = any(${values})`
    // Left untyped, a value beyond the column's range would be an error.
    return sql`${column} = any(cast(${values} as ${raw(values.every((value) => fitsInt64(String(value))) ? 'bigint' : 'numeric')}[]))`
  },

  asText,
  match(text, pattern) {
    if (foldsBeyondAscii(pattern)) return sql`${text} ~ ${toRegex(pattern, '$')}`
    const like = raw(pattern.caseSensitive ? 'like' : 'ilike')
    return sql`${wrapped(pattern, text)} ${like} ${wrapped(pattern, sql`${toLike(pattern)}`)} escape '!'`
  },

  missingColumn: /column "?([^"]+?)"? does not exist/,
  duplicateColumn: /column reference "(.+)" is ambiguous/,
  duplicateIn(response) {
    const names = (response as { fields?: { name: string }[] }).fields?.map((field) => field.name)
    return names?.find((name, i) => names.indexOf(name) !== i)
  },
  rejects: ({ code, message }, text) => code.startsWith('22') && message.includes(`"${text}"`),
  timedOut: ({ code }) => code === '57014',
}
