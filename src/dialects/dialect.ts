import type { Period } from '../core/aggregations.js'
import type { ColumnKind, Field, FieldType, Value } from '../core/field.js'
import type { Pattern, Sign } from '../core/filter.js'
import type { Stored } from '../core/position.js'
import type { JoinKey } from '../core/source.js'
import type { Sql } from '../sql-text/tag.js'
import type { Lexing } from '../sql-text/tokens.js'
import type { TextSet } from '../text/text-set.js'
import type { FullText, Prefixes } from './search.js'
import type { Errors, Result, Sessions } from './sessions.js'

/** What one database can do, and how it spells it. */
export interface Dialect {
  /** For messages. Code asks what a dialect can do, and never which it is. */
  readonly name: string
  readonly syntax: Syntax
  readonly plans: Plans
  readonly values: Values
  readonly text: Text
  /** Absent where `starts with` gets no help from an index. */
  readonly prefixes?: Prefixes
  readonly fullText?: FullText
  readonly aggregations: Aggregating
  readonly keyset: Keyset
  readonly joinKeys: JoinKeys
  /** Absent where a result does not tell its columns' types. */
  readonly columns?: Columns
  /** Absent where JSON and arrays can be shown, but not looked into. */
  readonly documents?: Documents
  readonly sessions: Sessions
  readonly errors: Errors
}

/** How a statement is put together. */
export interface Syntax {
  readonly lexing: Lexing
  /** A name in the database's own quotes. */
  quote(name: string): string
  /** Whether NULLs sort after every value in an ascending order. */
  readonly nullsAreLargest: boolean
  /** Whether WITH may stand only at the head of a statement. */
  readonly hoistsCtes: boolean
  /** Whether OFFSET needs an ORDER BY. */
  readonly skipsOnlyInOrder: boolean
  /** Whether placeholders are numbered before a statement is sent. A `?` that is none is then written `\?`. */
  readonly numbersParameters: boolean
  readonly maxParameters: number
  /** Whether a subquery's lock takes all of its rows, so that the lock must move to the statement that pages them. */
  readonly liftsLocks: boolean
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
  /** What becomes of an unused subquery in the base's select list: it is dropped, or costs a slower plan, or a run for every row. */
  readonly subqueries: 'dropped' | 'costly' | 'run for every row'
  /** Whether a select list is worked out for every row that is sorted, rather than for those that are kept. */
  readonly selectsBeforeSorting: boolean
  /** Whether a subquery that has a WITH clause is never merged into its statement, so that the clause is best moved out. */
  readonly liftsCtes?: boolean
  /** Ends a subquery so that it is worked out once, by itself, and not merged into its statement. */
  readonly fence: Sql
  /** Equality that holds for two NULLs too, if a join on it keeps the index. */
  sameKey?(a: Sql, b: Sql): Sql
  /** Tests for one of the few integers that a subquery gives, if that is planned sooner than IN. */
  amongFew?(column: Sql, subquery: Sql): Sql
  /** How to ask the planner for a number of rows, and where its answer holds that. */
  readonly explain?: { readonly prefix: string; rows(answer: Result['rows']): unknown }
  /** How to ask for a plan, and whether its first step reads a short range of an index on `column`. Present where `isBoolean` is. */
  readonly shortRange?: { readonly prefix: string; isIn(step: Result['rows'][number], column: string): boolean }
  /** A hint that follows `select`, where a sort fails on rows with large JSON or geometries. */
  readonly roomToSortDocuments?: Sql
  /** Tests for NULL so that an index on the column still gives those rows in order. */
  seekNull(column: Sql): Sql
}

/** One instant, as `YYYY-MM-DD HH:MM:SS.ffffff` in UTC and on the clocks of the zone that times are stored in. */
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
  /** Tests for every value that is shown as true, or as false, where a column can hold more than `bindBoolean` gives. */
  isBoolean?(column: Sql, value: boolean, field: Field): Sql
  /** Compares the number that a column shows, or returns `undefined` if a plain comparison does that. */
  compareNumber?(column: Sql, sign: Sign, digits: string, field: Field): Sql | undefined
  /** One value for all those that items show alike, or `undefined` if the column itself is that. */
  asShown?(column: Sql, field: Field): Sql | undefined
  /** Tests for a value that is not NULL but is shown as `null`, or returns `undefined` if the column has none. */
  isBlank?(column: Sql, field: Field): Sql | undefined
  compareDate(column: Sql, sign: Sign, day: string, field: Field): Sql
  compareTime(column: Sql, sign: Sign, moment: Moment, field: Field): Sql
  compareTimeOfDay(column: Sql, sign: Sign, time: string): Sql
  /** A time in UTC, from a count of so many units a second since 1970. */
  fromUnixTime(column: Sql, perSecond: 1 | 1000): Sql
  /** Bytes as lowercase hex digits. */
  hex(column: Sql): Sql

  /** Selects a number so that the driver cannot round it. */
  selectExact(column: Sql): Sql
  /** Selects a time so that the driver cannot move it to the process's zone or drop its microseconds. */
  selectTime(column: Sql, field: Field): Sql
}

/** How text is matched. */
export interface Text {
  asText(column: Sql, type: FieldType): Sql
  /** A text under a collation that patterns can be matched in. */
  matchable?(text: Sql): Sql
  /** With `forCacheKey`, the SQL is not sent, and keeps to one spelling of the pattern. */
  match(text: Sql, pattern: Pattern, forCacheKey?: boolean): Sql
  /** Tests whether a text, once folded, is one of a set's keys. Where it is absent, each text is matched as a pattern. */
  inSet?(text: Sql, set: TextSet): Sql
  /** A quick test that most of the texts with such a word pass, and no other. */
  surelyBeginsWord?(text: Sql, pattern: Pattern): Sql
  /** A text in a form that equals only the very same characters, whatever its collation. */
  exact?(text: Sql): Sql
  /** What a column sorts by when letter case is ignored. */
  fold(column: Sql): Sql
  /** One spelling for all the texts that `amongInAnyCase` takes for equal, where `fold` knows fewer letters. */
  foldFully?(column: Sql): Sql
  /** An aggregate that picks a spelling by which `amongInAnyCase` finds the whole group, where `min` may not. */
  spellingOfGroup?(text: Sql): Sql
  /** A value, folded as that column is. */
  foldValue(value: Value, column: Sql): Sql
  amongInAnyCase(text: Sql, values: readonly string[]): Sql
}

/** The clocks of a time zone, for a database that may not know it. */
export interface Clocks {
  readonly timeZone: string
  /** Turns Unix seconds into the seconds since 1970 on these clocks. */
  shift(seconds: Sql): Sql
  /** Where times that name no zone are stored on other clocks. */
  readonly stored?: {
    readonly timeZone: string
    /** The seconds to add to such a time, given as seconds since 1970 on its own clocks. */
    difference(seconds: Sql): Sql
  }
}

/** How facets and summaries are worked out. */
export interface Aggregating {
  /** A term for GROUP BY that splits no group of `value` and that no index holds, where the planner would follow an index and look up every row. */
  unindexed?(value: Sql): Sql
  /** Whether `period` takes a column of Unix milliseconds as it is, beside any text in the same column. */
  readonly readsMilliseconds?: boolean
  /** A sum that loses no digit, as terms to add up: each is SQL, and the power of ten to multiply it by. `sum` writes the aggregate. */
  sum(column: Sql, field: Field, sum: (term: Sql) => Sql): [term: Sql, exponent: number][]
  /** A sum as one number, where a plain SUM would add up rounding errors. */
  exactSum?(column: Sql, field: Field): Sql | undefined
  /** A number as a double, where multiplying it by `1e0` does not give one. */
  asDouble?(number: Sql): Sql
  /** What groups are sorted by for a column's sum, and a double in proportion to that sum, where a plain SUM would round or overflow. */
  sumOrder?(column: Sql, field: Field, sum: (term: Sql) => Sql): { exact: Sql[]; approximate: Sql } | undefined
  /** One value for all the dates or times of a period. It sorts in time order, and prints as an ISO 8601 date in that period, or the start of one. */
  period(column: Sql, field: Field, period: Period, clocks: Clocks): Sql
}

/** How a row's value on a sort key gets into a cursor, and back into a statement. */
export interface Keyset {
  /** Selects a sort key for a cursor: its value, and the digits of the number that it sorts by, if that is another. */
  selectSortValue(column: Sql, field: Field, declared: boolean): [value: Sql, rank?: Sql]
  /** What to sort by once rows are joined to their keys, or `undefined` if the column itself keeps its order there. */
  afterJoin?(column: Sql, field: Field): Sql | undefined
  /** Binds what `selectSortValue` gave, so that it compares as the column sorts. */
  bindSortValue(stored: Stored, field: Field, declared: boolean): Sql
}

/** A kind that a column has if `test`, an aggregate over none of the base's rows, is true. */
export interface Doubt {
  readonly name: string
  readonly kind: ColumnKind
  readonly test: Sql
}

/** Work that yields each statement that it needs, and is given the result. The engine runs them. */
export type Asking<T> = Generator<Sql, T, Result>

/** A query whose columns' kinds are wanted. */
export interface Inquiry {
  readonly query: Sql
  readonly names: readonly string[]
  /** The value of an expression for each of these columns, on a row of the query's types in which all are NULL. */
  evaluate(names: readonly string[], expression: (column: Sql) => Sql): Asking<string[]>
}

/** What a column really is, where a field's declared type does not say enough. */
export interface Columns {
  /** Whether the kind of even a table's own column counts, for this field or for a cursor on it. */
  matter(field: Field, forCursor: boolean): boolean
  /** The name and kind of each column that a driver describes. */
  kindsIn(fields: readonly unknown[]): [name: string, kind: ColumnKind | undefined][]
  /** The kinds that a driver's description leaves open. */
  doubtsIn?(fields: readonly unknown[]): Doubt[]
  /** Finds the kinds by SQL alone, for a driver that describes no columns. */
  inquire(inquiry: Inquiry): Asking<[name: string, kind: ColumnKind | undefined][]>
  /** A column of text or JSON, as what the field declares, or `undefined` if it serves as it is. */
  convert(column: Sql, field: Field): Sql | undefined
  /** The database's own text for a column that is declared as text but is none, or `undefined` if it serves as it is. */
  print(column: Sql, field: Field): Sql | undefined
  /** A kind whose SQL is right for this field on any column, for when the database cannot be asked. */
  assume?(field: Field): ColumnKind | undefined
}

/** An array's elements, as a table for a FROM clause. `value` is NULL for one that is not of the declared type. */
export interface Elements {
  readonly table: Sql
  readonly value: Sql
}

/** How JSON and arrays are looked into. Whatever is not of the declared JSON type is NULL, and never an error. */
export interface Documents {
  /** A JSON column as text. */
  select(column: Sql): Sql
  /** An array column as JSON text. */
  selectArray(column: Sql, field: Field): Sql
  /** Something that is NULL just where a `json` or `array` field is. */
  presence(column: Sql, field: Field): Sql
  /** The value at a field's path. */
  extract(column: Sql, field: Field): Sql
  /** The text at that path whatever its JSON type, if that is what people put an index on. */
  indexedText?(column: Sql, field: Field): Sql
  /** The text of a decimal that `extract` gave, where its own is not what items show. */
  decimalAsText?(value: Sql): Sql
  elements(column: Sql, field: Field): Elements
  /** Tests elements, where comparing each would miss an index or be inexact. It may be false, rather than NULL, for what is no array. */
  has?(column: Sql, field: Field, values: readonly Value[], all: boolean): Sql
}

/** How the columns that tie two tables together are read and matched. */
export interface JoinKeys {
  /** Selects a column of unknown type so that `among` can find its value again. */
  select(column: Sql): Sql
  /** Tests for any number of values, within the limit on parameters. */
  among(column: Sql, values: readonly JoinKey[], type: FieldType | undefined): Sql
}
