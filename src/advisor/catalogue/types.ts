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
  /** Why no index can hold it, as the end of a sentence: `is a virtual column`. */
  readonly unindexable?: string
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
  /** One that the planner may not use is `other`, and still keeps its columns unique. */
  readonly kind: 'plain' | 'trigram' | 'other'
  readonly parts: readonly IndexPart[]
  readonly unique?: boolean
  readonly primary?: boolean
  readonly partial?: boolean
  /** Whether the server may have made it for a foreign key, and so would drop it once another can do its work. */
  readonly isForForeignKey?: boolean
}

/** What a table's storage refuses when an index is made. */
export interface IndexLimits {
  /** The most bytes in an index's key. */
  readonly keyWidth: number
  /** The most bytes in one of its columns. */
  readonly columnWidth: number
  /** Whether it takes only whole columns in ascending order, and no expressions. */
  readonly plainOnly?: boolean
  /** Whether an index is a hash, unless it says `using btree`. */
  readonly hashesByDefault?: boolean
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
  /** Whether other tables inherit from it. Their rows are read with its own, and its indexes do not cover them. */
  readonly isInherited?: boolean
  /** Names that a new index cannot have, beside those in `indexes`: an invalid index's, or another table's. */
  readonly takenNames?: readonly string[]
  readonly limits?: IndexLimits
}

/** A foreign key. SQLite gives the names as the constraint spells them, which may be in another case. */
export interface ForeignKey {
  readonly columns: readonly string[]
  /** The referenced table's name, after its schema's if `listTables` does not cover that schema. */
  readonly target: readonly string[]
  /** Empty where the constraint names none, and so means the target's primary key. */
  readonly targetColumns: readonly string[]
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
  /** Which expressions an index may hold: any, those that no setting can change, or `lower(column)`. Absent if none. */
  readonly indexesExpressions?: 'any' | 'immutable' | 'lower'
  /** Whether an index with a descending column is of no use to a seek that reads it backwards. */
  readonly seeksDescendingOneWay?: boolean
  /** What gives an order whose NULLs are moved: any index, or one declared with NULLS FIRST or LAST. Absent if none does. */
  readonly movesNulls?: 'any index' | 'declared index'
  quote(name: string): string
  readTable(path: readonly string[], ask: Ask): Promise<Table | undefined>
  /** The tables and views that a query can name with no schema, without the database's own and without partitions. */
  listTables(ask: Ask): Promise<string[]>
  /** The foreign keys of a table that `listTables` gave. */
  readForeignKeys(table: string, ask: Ask): Promise<ForeignKey[]>
  /** `body` is all that follows the table's name; `leading` are the plain columns that the index starts with. */
  createIndex(table: Table, name: string, body: string, leading: readonly (string | undefined)[]): Change
  /** Present if a B-tree takes columns of any width, and then refuses each row whose entry is too long. */
  readonly entries?: {
    readonly maxBytes: number
    /** Whether some row's values of these expressions are too long together. */
    areTooLong(
      table: Table,
      expressions: readonly string[],
      ask: Ask,
      literal: (text: string) => string,
    ): Promise<boolean>
  }
  /** A sentence on the writes that an index on a JSON path in this column would refuse, if there are any. */
  pathCaveat?(column: Column): string | undefined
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
