import type { FieldType } from '../../core/field.js'
import type { Sql } from '../../sql-text/tag.js'
import type { Tokens } from '../../sql-text/tokens.js'

/** The field type that suits a column, or why none does. An `untyped` column of SQLite may hold anything. */
export type Family = FieldType | 'bytes' | 'other' | 'untyped'

export interface Column {
  readonly name: string
  /** As the database spells it, in lowercase. */
  readonly type: string
  readonly family: Family
  readonly nullable: boolean
  /** The labels of an enum, native or kept by a check. */
  readonly labels?: readonly string[]
  readonly isNativeEnum?: boolean
  /** The family of a native array's elements. */
  readonly element?: Family
  /** The most bytes that it takes in an index, where the database limits those. */
  readonly width?: number
  readonly isForeignKey?: boolean
}

/** One column or expression of an index. */
export interface IndexPart {
  readonly column?: string
  /** An expression, as `gistOf` gives it. */
  readonly gist?: string
  readonly descending?: boolean
  /** Whether NULLs are not where the database puts them by default. */
  readonly movesNulls?: boolean
  /** Whether it finds values but cannot give the column's order: a hash, a prefix, or another operator class. */
  readonly unordered?: boolean
}

export interface Index {
  readonly name: string
  readonly kind: 'plain' | 'trigram' | 'other'
  readonly parts: readonly IndexPart[]
  readonly unique?: boolean
  readonly primary?: boolean
  readonly partial?: boolean
}

export interface Table {
  /** Its name, after its schema's if the query gave one. */
  readonly path: readonly string[]
  readonly columns: readonly Column[]
  readonly indexes: readonly Index[]
  /** The columns that the database adds to the end of every index. */
  readonly implicitKey: readonly string[]
  /** A view's select. */
  readonly definition?: Tokens
  /** Whether its rows come from elsewhere, so that no constraint says what is true of them. */
  readonly isDerived?: boolean
}

/** Runs a statement whose columns are all text, or NULL, or numbers that may come as text. */
export type Ask = <Name extends string>(statement: Sql) => Promise<Record<Name, string>[]>

/** Statements, and those that undo them in the order to run them in. */
export interface Change {
  readonly up: readonly string[]
  readonly down: readonly string[]
}

/** How the advisor reads one database's catalogue, and what that database's tables and indexes can do. */
export interface Introspector {
  /** Whether `name` and `Name` are two columns. */
  readonly hasCaseSensitiveNames?: boolean
  /** Whether any column may hold any value, and none is for times, so that only a sample shows what it holds. */
  readonly isLooselyTyped?: boolean
  /** Whether it has array types. If not, an array is JSON. */
  readonly hasArrays?: boolean
  /** Whether it has a boolean type. If not, a boolean is a small integer. */
  readonly hasBooleans?: boolean
  /** Which expressions an index may hold: any, or only those that no setting can change. Absent if none. */
  readonly indexesExpressions?: 'any' | 'immutable'
  /** What gives an order whose NULLs are moved: any index, or one declared with NULLS FIRST or LAST. Absent if none does. */
  readonly movesNulls?: 'any index' | 'declared index'
  quote(name: string): string
  readTable(path: readonly string[], ask: Ask): Promise<Table | undefined>
  /** `body` is all that follows the table's name; `leading` are the plain columns that the index starts with. */
  createIndex(table: Table, name: string, body: string, leading: readonly (string | undefined)[]): Change
  /** The most bytes in an index's key. */
  readonly maxWidth?: number
  /** The operator class of trigram indexes and what installs it, if the server has one. */
  trigrams?(ask: Ask): Promise<(Change & { operators: string }) | undefined>
}

export const doubleQuoted = (name: string): string => `"${name.replaceAll('"', '""')}"`

export const familyOf = (type: string, families: readonly [RegExp, Family][]): Family =>
  families.find(([pattern]) => pattern.test(type))?.[1] ?? 'other'

/** Rows with one `name`, in their order. */
export function byName<Row extends { name: string }>(rows: readonly Row[]): [Row, ...Row[]][] {
  const names = new Set(rows.map(({ name }) => name))
  return Array.from(names, (name) => rows.filter((row) => row.name === name) as [Row, ...Row[]])
}
