import type { Field, FieldType } from '../core/field.js'
import type { Pattern, Sign } from '../core/filter.js'
import type { Stored } from '../core/position.js'
import type { Link } from '../core/source.js'
import type { Sql } from './sql.js'

/** What one database can do, and how it spells it. */
export interface Dialect {
  readonly syntax: Syntax
  readonly plans: Plans
  readonly values: Values
  readonly text: Text
  readonly marks: Marks
  readonly links: Links
  readonly sessions: Sessions
  readonly errors: Errors
}

/** How a statement is put together. */
export interface Syntax {
  /** Whether NULLs sort after every value in an ascending order. */
  readonly nullsAreLargest: boolean
  /** Whether WITH may stand only at the head of a statement. */
  readonly hoistsCtes: boolean
  readonly maxParameters: number
  /** An ORDER BY term that moves NULLs from where the database puts them. */
  orderNulls(column: Sql, direction: Sql, nulls: 'first' | 'last'): Sql
  slice(limit: number, offset: number, ordered: boolean): Sql
}

/** Which of several statements with the same rows the planner serves best. */
export interface Plans {
  /** Whether rows are best fetched by a join to their keys, once the keys alone have been found. */
  readonly joinsKeys: boolean
  /** How neighbouring index ranges are best read: as one row value, as one list of ORs, or each apart. */
  readonly seeks: 'row' | 'or' | 'apart'
  /** Whether an ordered, limited union reads each arm in index order, and only as far as it needs. */
  readonly mergesUnions: boolean
  /** Whether EXISTS is quick even where the related column has no index. If not, IN is used, which reads the table once. */
  readonly correlates: boolean
  /** What becomes of an unused subquery in the base's select list: nothing, a slower plan, or a run for every row. */
  readonly subqueries: 'dropped' | 'costly' | 'run for every row'
  /** Whether a select list is worked out for every row that is sorted, rather than for those that are kept. */
  readonly selectsBeforeSorting: boolean
  /** How to ask the planner for a number of rows, and where its answer holds that. */
  readonly explain?: { readonly prefix: string; rows(response: unknown): unknown }
  /** Tests for NULL so that an index on the column still gives those rows in order. */
  seekNull(column: Sql): Sql
}

/** One instant, as `YYYY-MM-DD HH:MM:SS.ffffff` in UTC and on the clocks of the list's zone. */
export interface Moment {
  readonly utc: string
  readonly local: string
  /** The zone's offset then, such as `+01:00`. */
  readonly offset: string
}

/** How numbers and times reach the database and come back unchanged. */
export interface Values {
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
}

/** How text is matched. */
export interface Text {
  asText(column: Sql, type: FieldType): Sql
  match(text: Sql, pattern: Pattern): Sql
}

/** How a row's place on a sort key gets into a cursor, and back into a statement. */
export interface Marks {
  /**
   * Selects a sort key for a cursor: its value, and perhaps the digits of a number that sorts more truly, where that is not NULL.
   * With a `probe`, `exactRank` has the last word on that number.
   */
  selectMark(column: Sql, type: FieldType | undefined): [value: Sql, rank?: Sql, probe?: Sql]
  /** The number that a value sorts by, given the type of the response's column `probe`; nothing if it sorts as text. */
  exactRank?(rough: number, response: unknown, probe: string): number | undefined
  /** Binds what `selectMark` gave, so that it compares as the column sorts. */
  bindMark(stored: Stored, type: FieldType | undefined): Sql
}

/** How the columns that tie two tables together are read and matched. */
export interface Links {
  /** Selects a column of unknown type so that `among` can find its value again. */
  selectLink(column: Sql): Sql
  /** Tests whether a column of unknown type takes its value for equal to that value in other letter cases. */
  ignoresCase?(column: Sql): Sql
  /** Tests for any number of values, within the limit on parameters. */
  among(column: Sql, values: readonly Link[], type: FieldType | undefined): Sql
}

/** How statements use their connections. */
export interface Sessions {
  /** Whether statements run in this process, so that none can overlap or be cancelled. */
  readonly embedded: boolean
  /** Whether cancelling a statement fails the whole transaction that it runs in. */
  readonly cancelFailsTransaction?: boolean
  /** Statements that open and close a view that other connections' writes do not change. They leave no setting behind. */
  readonly snapshot?: {
    readonly begin: readonly string[]
    readonly end: string
    /** Whether `begin` leaves an open transaction unharmed. If not, it is sent only where none is known to be open. */
    readonly sparesOpenTransaction: boolean
  }
}

/** The parts of a driver's error that say what went wrong. The message is free of the SQL. */
export interface DriverError {
  readonly code: string
  readonly message: string
}

/** What the database's errors mean. */
export interface Errors {
  /** Messages that name, in their first group, a column that does not exist or that occurs twice. */
  readonly missingColumn: RegExp
  readonly duplicateColumn?: RegExp
  /** A column that occurs twice in a driver's response, where that is no error. */
  duplicateIn?(response: unknown): string | undefined
  /** Whether the error says that the column's own type cannot take this text. */
  rejects?(error: DriverError, text: string): boolean
  timedOut?(error: DriverError): boolean
}
