import type { ZodType } from 'zod'
import type { Operator } from './filter.js'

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
  uuid: string
}

/** The declared type decides how a field's values are read, compared and written. */
export type FieldType = keyof JsonForms

/** A field's value, checked and in its JSON form. */
export type Value = JsonForms[FieldType]

/** How SQLite holds a time: epoch milliseconds, `2024-03-01T10:00:00Z`, or `2024-03-01 10:00:00`. */
export type TimeStorage = 'milliseconds' | 'iso' | 'text'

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
  /** On SQLite, how this time column is stored, so that filters can use its index. */
  storedAs?: TimeStorage
}

/** Public names, each with a type or a long form. */
export type Fields = Readonly<Record<string, FieldType | FieldOptions>>

/** What a database says of a column, where that changes how it is read. A `ranked` one sorts by a number that it hides. */
export type ColumnKind = 'text' | 'json' | 'bytes' | 'float' | 'ranked' | 'instant'

/** A field with its defaults filled in. */
export interface Field extends Readonly<Pick<FieldOptions, 'type' | 'nulls' | 'schema' | 'storedAs'>> {
  readonly name: string
  readonly column: string
  readonly nullable: boolean
  /** What a request may filter it with; empty if it may not. */
  readonly operators: readonly Operator[]
  readonly sortable: boolean
  readonly hidden: boolean
  readonly timeZone: string
  /** @internal Set within a statement, once the database has told it. */
  readonly columnKind?: ColumnKind
}
