// What most databases share.
import type { ColumnKind, Field, FieldType } from '../core/field.js'
import type { Sign } from '../core/filter.js'
import { connect, join, raw, type Sql, sql } from '../sql-text/tag.js'
import type { Plans, Syntax, Text, Values } from './dialect.js'

export const standardSyntax = {
  lexing: 'standard',
  quote: (name) => `"${name.replaceAll('"', '""')}"`,
  nullsAreLargest: false,
  hoistsCtes: false,
  skipsOnlyInOrder: false,
  numbersParameters: false,
  liftsLocks: false,
  orderNulls: (column, direction, nulls) => sql`${column} ${direction} nulls ${raw(nulls)}`,
  slice: (limit, offset) => raw(offset ? `limit ${limit} offset ${offset}` : `limit ${limit}`),
} satisfies Partial<Syntax>

export const standardPlans = {
  joinsKeys: false,
  correlates: true,
  mergesUnions: false,
  selectsBeforeSorting: false,
  subqueries: 'costly',
  seekNull: (column) => sql`${column} is null`,
} satisfies Partial<Plans>

export const standardValues = {
  bindFloat: (value) => sql`${value}`,
  bindBoolean: (value) => sql`${Number(value)}`,
  compareDate: (column, sign, day) => sql`${column} ${raw(sign)} cast(${day} as date)`,
  compareTimeOfDay: (column, sign, time) => sql`${column} ${raw(sign)} cast(${time} as time(6))`,
  hex: (column) => sql`lower(hex(${column}))`,
} satisfies Partial<Values>

export const standardText = {
  fold: (column) => sql`lower(${column})`,
  foldValue: (value) => sql`lower(${value})`,
  amongInAnyCase: (text, values) => sql`lower(${text}) in (${join(values.map((value) => sql`lower(${value})`))})`,
} satisfies Partial<Text>

/** Text from a list's own options. It is written out where that is plainly safe, so that an index on it can match. */
export const literal = (text: string): Sql => (/^[\w $."-]*$/.test(text) ? raw(`'${text}'`) : sql`${text}`)

/** A field's path as SQL/JSON writes it: `$.size.width`. */
export const jsonPath = ({ path = [] }: Field): Sql =>
  literal(`$${path.map((key) => `.${/^[a-z_]\w*$/i.test(key) ? key : JSON.stringify(key)}`).join('')}`)

/** A number if it is whole and JavaScript can hold it, else NULL. */
export const safeInteger = (number: Sql, whole: Sql): Sql =>
  sql`case when abs(${number}) <= ${raw(Number.MAX_SAFE_INTEGER)} then case when ${number} = ${whole} then ${whole} end end`

/** Orders NULLs with a term of their own, where NULLS FIRST is unknown. */
export const orderNullsByCase: Syntax['orderNulls'] = (column, direction, nulls) =>
  sql`case when ${column} is null then ${raw(nulls === 'first' ? '0 else 1' : '1 else 0')} end, ${column} ${direction}`

export const inList = (column: Sql, values: readonly unknown[]): Sql =>
  sql`${column} in (${join(values.map((value) => sql`${value}`))})`

export const isNumeric = (type: FieldType | undefined): boolean =>
  type === 'integer' || type === 'bigint' || type === 'number' || type === 'decimal'

/** Whether a column sorts by the positions of its labels. */
export const isRanked = (kind: ColumnKind | undefined): boolean => kind === 'ranked' || kind === 'set'

/** The decimal places that a column prints, if it compares at more. */
export const roundedPlaces = (kind: ColumnKind | undefined): number | undefined =>
  kind?.startsWith('rounded to ') ? Number(kind.slice('rounded to '.length)) : undefined

export const booleanAsText = (column: Sql): Sql =>
  sql`case when ${column} <> 0 then 'true' when ${column} = 0 then 'false' end`

export const fitsInt64 = (digits: string): boolean =>
  /^-?\d{1,19}$/.test(digits) && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits)

/** The double nearest to these digits that a database takes. */
export const nearestDouble = (digits: string): number =>
  Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, Number(digits)))

/** Binds digits as a DECIMAL just wide enough, or as a double when no DECIMAL is. */
export function bindDecimal(digits: string, maxPrecision: number, maxScale: number): Sql {
  const scale = digits.split('.')[1]?.length ?? 0
  if (scale > maxScale || digits.replace(/\D/g, '').length > maxPrecision) return sql`${nearestDouble(digits)}`
  return sql`cast(${digits} as decimal(${raw(maxPrecision)}, ${raw(scale)}))`
}

/**
 * Adds bounds on the bare column, which its index serves, to a test of the rounded number that it shows:
 * `x >= 4.69995 and x <= 4.70005 and <test>`. `error` is the share of a value that rounding may change.
 */
export function narrowed(
  column: Sql,
  sign: Sign,
  value: number,
  error: number,
  bind: (bound: number) => Sql,
  test: Sql,
): Sql {
  const [low, high] = [value - Math.abs(value) * error, value + Math.abs(value) * error]
  return connect(
    [
      ...(Number.isFinite(low) && sign[0] !== '<' ? [sql`${column} >= ${bind(low)}`] : []),
      ...(Number.isFinite(high) && sign[0] !== '>' ? [sql`${column} <= ${bind(high)}`] : []),
      test,
    ],
    'and',
  )
}

/** How many characters of an ISO 8601 date decide each period. */
export const PERIOD_LENGTHS = { year: 4, quarter: 7, month: 7, week: 10, day: 10 } as const

/** Nothing sorts after it, so a start followed by it bounds all texts with that start. */
export const LAST_CHARACTER = '\u{10ffff}'

/** Index ranges that one start may be spelt out into. */
export const MOST_SPELLINGS = 96

/** Rows from which the words of a search count as common. */
export const COMMON_FROM = 10_000
