import type { Field } from './field.js'
import type { Filter } from './filter.js'
import type { List } from './list.js'
import type { PageReport } from './options.js'
import type { Mark, Position } from './position.js'
import type { SortKey } from './query.js'
import type { Relation } from './relation.js'

/** Rows to page, other than a Knex query. Made by `fromArray`. */
export interface Source<Row = unknown> {
  /** For the type checker only; it has no value. */
  readonly rowType?: Row
  /** Opens the rows for one request. Not for application code: its types may change. */
  open(list: List, run: Run): Table
}

/** What one request lends to the sources it reads. */
export interface Run {
  readonly context: unknown
  /** The query of each relation used so far, so that its callback runs once. */
  readonly related: Map<Relation, unknown>
  /** Where to record the statements run, if anyone listens. */
  readonly statements?: PageReport['statements']
}

/** Which rows to read. */
export interface Window {
  readonly filter?: Filter
  readonly order: readonly SortKey[]
  /** Only rows that follow this place in the order. */
  readonly after?: Position
  /** Only rows that precede this place. */
  readonly before?: Position
  readonly offset: number
  readonly limit: number
  /** Whether rows must tell their place in the order. */
  readonly marked?: boolean
  /** The fields that are needed. If absent, every column is. */
  readonly fields?: readonly Field[]
  /** The columns whose values rows must give as `links`. */
  readonly links?: readonly string[]
}

/** A value that ties rows of two tables together, as exactly as its source can give it. */
export type Link = string | number | Uint8Array

/** The rows whose `column` holds one of `values`. */
export interface Groups {
  readonly column: string
  readonly values: readonly Link[]
}

/** One row that was read. */
export interface Row {
  /** Fields under their public names and in their JSON forms, beside any undeclared columns. */
  readonly values: Record<string, unknown>
  /** Its place in the window's order, if that was asked for. */
  marks?(): Mark[]
  readonly links?: Readonly<Record<string, Link | null>>
}

/** A base query's result, seen as a table. */
export interface Table {
  /** The order that the base itself gives, if any. */
  baseOrder(): SortKey[]
  read(window: Window): Promise<Row[]>
  count(filter: Filter | undefined): Promise<number>
  /** Reads the window within each group, and at most `cap` rows in all. Each row's `links` tell its group. */
  readGroups(window: Window, groups: Groups, cap?: number): Promise<Row[]>
  countGroups(filter: Filter | undefined, groups: Groups): Promise<[link: Link, count: number][]>
  /** A relation's rows, read on this table's connection. */
  related(relation: Relation): Table
}
