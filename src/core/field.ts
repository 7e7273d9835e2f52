import type { ZodType } from 'zod'
import type { Operator, Relevance } from './filter.js'
import type { Relation } from './relation.js'

/** Any value that JSON can hold. */
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json }

/** What each field type is in JSON, on every database. */
export interface JsonForms {
  string: string
  integer: number
  bigint: string
  number: number
  decimal: string
  boolean: boolean
  date: string
  datetime: string
  time: string
  uuid: string
  enum: string
  json: Json
  array: (string | number)[]
}

/** The declared type decides how a field's values are read, compared and written. */
export type FieldType = keyof JsonForms

/** One value of a filter or a cursor, checked and in its JSON form. */
export type Value = string | number | boolean

/**
 * How a column holds its field. A time may be Unix `seconds` or `milliseconds`, and on SQLite `iso`
 * (`2024-03-01T10:00:00Z`) or `text` (`2024-03-01 10:00:00`). A UUID may be `binary`, and an array `json`.
 */
export type Storage = 'seconds' | 'milliseconds' | 'iso' | 'text' | 'binary' | 'json'

/** The long form of a field. */
export interface FieldOptions {
  type: FieldType
  /** The column of the base query's result. Default: the field's name. */
  column?: string
  /** `false` promises that the column holds no NULL. Default: `true`, except for the key. */
  nullable?: boolean
  /** Where NULLs sort, in both directions. Default: where the database puts them. */
  nulls?: 'first' | 'last'
  /** Whether a request may filter on it, or with which operators. Default: `true`, unless hidden. */
  filter?: boolean | readonly Operator[]
  /** Whether a request may sort on it. Default: `true`, unless hidden. */
  sort?: boolean
  /** Leaves the field out of items and of error messages. */
  hidden?: boolean
  /** A zod schema that a filter's values must pass too, in their JSON form. */
  schema?: ZodType
  /** How the column holds the field, where that is not in the database's own type for it. */
  storedAs?: Storage
  /** An `enum`'s labels. */
  values?: readonly string[]
  /** The type of an `array`'s elements. */
  of?: 'string' | 'integer'
  /** Where the field is within a JSON `column`: `'size.width'`, or a list of keys. */
  path?: string | readonly string[]
  /** Makes a `string` sort and compare without regard to letter case. */
  ignoreCase?: boolean
  /** Makes it a figure over a `many` relation's rows, in place of a column: `['tracks', 'count']`, `['tracks.ms', 'sum']`. */
  aggregate?: readonly [path: string, kind: FieldAggregate['kind']]
}

/** Public names, each with a type or a long form. */
export type Fields = Readonly<Record<string, FieldType | FieldOptions>>

/** What a database says of a column, where that changes how it is read. */
export type ColumnKind =
  | 'text'
  | 'json'
  | 'bytes'
  | 'bits'
  | 'money'
  | 'year'
  | 'time'
  | 'other'
  | 'float'
  // A float of single precision, which prints fewer digits than it compares.
  | 'single'
  // A decimal that may have more digits than a `number` shows.
  | 'long'
  // A computed number, such as an average, which prints so many decimal places but compares at more.
  | `rounded to ${number}`
  // A view's constant text, in another collation than the connection's.
  | 'literal'
  // It sorts by a number that it hides.
  | 'ranked'
  // A SET, which is ranked too, and which a driver may give as an array.
  | 'set'
  // A boolean that held only 0, 1 and NULL when this call looked.
  | 'zero or one'
  // A time that is shown on the connection's clocks.
  | 'instant'
  // A time that is shown with its offset.
  | 'zoned'
  // It cannot be compared at all.
  | 'unordered'
  // Text or a time that could not be traced to a table, where the driver describes no columns.
  | 'perhaps ranked'
  | 'perhaps instant'

/** What an aggregate field works out. */
export interface FieldAggregate {
  readonly relation: Relation
  readonly kind: 'count' | 'sum' | 'min' | 'max' | 'avg'
  /** The related list's field, or `undefined` for a count of rows. */
  of(): Field | undefined
}

/** A field with its defaults filled in. */
export interface Field
  extends Readonly<Pick<FieldOptions, 'type' | 'nulls' | 'schema' | 'storedAs' | 'values' | 'of' | 'ignoreCase'>> {
  /** The keys that lead to it within its JSON column. */
  readonly path?: readonly string[]
  /** Set for a figure over a relation. `column` is then the relation's `from`. */
  readonly aggregate?: FieldAggregate
  /** @internal Set for the sort key of a ranked search, which has no column. */
  readonly relevance?: Relevance
  readonly name: string
  readonly column: string
  readonly nullable: boolean
  /** What a request may filter it with; empty if it may not. */
  readonly operators: readonly Operator[]
  readonly sortable: boolean
  readonly hidden: boolean
  readonly timeZone: string
  /** The zone of stored times that name none, if the list states one. */
  readonly storedTimeZone?: string
  /** @internal Set within a statement, once the database has told it. */
  readonly columnKind?: ColumnKind
}

/** Whether a field is worked out from its column, and is not the column itself. */
export const isDerived = ({ path, aggregate }: Field): boolean => path !== undefined || aggregate !== undefined

/** The types that have a sum and an average. */
export const NUMBERS: readonly FieldType[] = ['integer', 'bigint', 'number', 'decimal']

/** The types that have a least and a greatest value. */
export const ORDERED: readonly FieldType[] = [...NUMBERS, 'date', 'datetime', 'time', 'string']
