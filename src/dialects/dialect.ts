import type { Field, FieldType } from '../core/field.js'
import type { Pattern, Sign } from '../core/filter.js'
import type { Stored } from '../core/position.js'
import type { Link } from '../core/source.js'
import { join, raw, type Sql, sql } from './sql.js'

/** One instant, as `YYYY-MM-DD HH:MM:SS.ffffff` in UTC and on the clocks of the list's zone. */
export interface Moment {
  readonly utc: string
  readonly local: string
  /** The zone's offset then, such as `+01:00`. */
  readonly offset: string
}

/** The parts of a driver's error that say what went wrong. The message is free of the SQL. */
export interface DriverError {
  readonly code: string
  readonly message: string
}

/** What one database can do, and how it spells it. */
export interface Dialect {
  /** Whether NULLs sort after every value in an ascending order. */
  readonly nullsAreLargest: boolean
  /** Whether WITH may stand only at the head of a statement. */
  readonly hoistsCtes: boolean
  readonly maxParameters: number
  /** Whether rows are best fetched by a join to their keys, once the keys alone have been found. */
  readonly joinsKeys: boolean
  /** How neighbouring index ranges are best read: as one row value, as one list of ORs, or each apart. */
  readonly seeks: 'row' | 'or' | 'apart'
  /** Whether an ordered, limited union reads each arm in index order, and only as far as it needs. */
  readonly mergesUnions: boolean
  /** Whether EXISTS is quick even where the related column has no index. If not, IN is used, which reads the table once. */
  readonly correlates: boolean
  /** Whether statements run in this process, so that none can overlap or be cancelled. */
  readonly embedded: boolean
  /** What becomes of an unused subquery in the base's select list: nothing, a slower plan, or a run for every row. */
  readonly subqueries: 'dropped' | 'costly' | 'run for every row'
  /** Whether a select list is worked out for every row that is sorted, rather than for those that are kept. */
  readonly selectsBeforeSorting: boolean
  /** Statements that open and close a view that other connections' writes do not change. */
  readonly snapshot?: { readonly begin: readonly string[]; readonly end: string }
  /** How to ask the planner for a number of rows, and where its answer holds that. */
  readonly explain?: { readonly prefix: string; rows(response: unknown): unknown }
  /** Tests for NULL so that an index on the column still gives those rows in order. */
  seekNull(column: Sql): Sql
  /** An ORDER BY term that moves NULLs from where the database puts them. */
  orderNulls(column: Sql, direction: Sql, nulls: 'first' | 'last'): Sql
  slice(limit: number, offset: number, ordered: boolean): Sql

  /** Binds plain decimal digits so that they compare exactly, whatever the column's range. */
  bindExact(digits: string): Sql
  bindFloat(value: number, column: Sql): Sql
  bindBoolean(value: boolean): Sql
  compareDate(column: Sql, sign: Sign, day: string, field: Field): Sql
  compareTime(column: Sql, sign: Sign, moment: Moment, field: Field): Sql

  /** Selects a number so that the driver cannot round it. */
  selectExact(column: Sql): Sql
  /** Selects a time so that the driver cannot move it to the process's zone or drop its microseconds. */
  selectTime(column: Sql): Sql

  /**
   * Selects a sort key for a cursor: its value, and perhaps the digits of a number that sorts more truly, where that is not NULL.
   * With a `probe`, `exactRank` has the last word on that number.
   */
  selectMark(column: Sql, type: FieldType | undefined): [value: Sql, rank?: Sql, probe?: Sql]
  /** The number that a value sorts by, given the type of the response's column `probe`; nothing if it sorts as text. */
  exactRank?(rough: number, response: unknown, probe: string): number | undefined
  /** Binds what `selectMark` gave, so that it compares as the column sorts. */
  bindMark(stored: Stored, type: FieldType | undefined): Sql

  /** Selects a column of unknown type so that `among` can find its value again. */
  selectLink(column: Sql): Sql
  /** Tests whether a column of unknown type takes its value for equal to that value in other letter cases. */
  ignoresCase?(column: Sql): Sql
  /** Tests for any number of values, within the limit on parameters. */
  among(column: Sql, values: readonly Link[], type: FieldType | undefined): Sql

  asText(column: Sql, type: FieldType): Sql
  match(text: Sql, pattern: Pattern): Sql

  /** Messages that name, in their first group, a column that does not exist or that occurs twice. */
  readonly missingColumn: RegExp
  readonly duplicateColumn?: RegExp
  /** A column that occurs twice in a driver's response, where that is no error. */
  duplicateIn?(response: unknown): string | undefined
  /** Whether the error says that the column's own type cannot take this text. */
  rejects?(error: DriverError, text: string): boolean
  timedOut?(error: DriverError): boolean
}

/** What most databases share. */
export const standard = {
  nullsAreLargest: false,
  hoistsCtes: false,
  joinsKeys: false,
  correlates: true,
  mergesUnions: false,
  embedded: false,
  selectsBeforeSorting: false,
  subqueries: 'costly',
  seekNull: (column) => sql`${column} is null`,
  orderNulls: (column, direction, nulls) => sql`${column} ${direction} nulls ${raw(nulls)}`,
  slice: (limit, offset) => raw(offset ? `limit ${limit} offset ${offset}` : `limit ${limit}`),
  bindFloat: (value) => sql`${value}`,
  bindBoolean: (value) => sql`${Number(value)}`,
  compareDate: (column, sign, day) => sql`${column} ${raw(sign)} cast(${day} as date)`,
} satisfies Partial<Dialect>

/** Orders NULLs with a term of their own, where NULLS FIRST is unknown. */
export const orderNullsByCase: Dialect['orderNulls'] = (column, direction, nulls) =>
  sql`case when ${column} is null then ${raw(nulls === 'first' ? '0 else 1' : '1 else 0')} end, ${column} ${direction}`

export const inList = (column: Sql, values: readonly unknown[]): Sql =>
  sql`${column} in (${join(values.map((value) => sql`${value}`))})`

export const ignoresCase = (column: Sql): Sql =>
  sql`case when ${column} = upper(${column}) and ${column} = lower(${column}) then 1 else 0 end`

export const isNumeric = (type: FieldType | undefined): boolean =>
  type === 'integer' || type === 'bigint' || type === 'number' || type === 'decimal'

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
