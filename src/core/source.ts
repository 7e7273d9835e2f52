import type { Knex } from 'knex'
import type { Cache, Caller } from './cache.js'
import type { Field, Value } from './field.js'
import type { Filter } from './filter.js'
import type { List } from './list.js'
import type { PageReport } from './options.js'
import type { Facet, Measure, ValueCount } from './overview.js'
import type { Mark, Position } from './position.js'
import type { SortKey } from './query.js'
import type { Relation } from './relation.js'
import type { Signal } from './stopping.js'

/** Rows to page, other than a Knex query. Made by `fromArray`. */
export interface Source<Row = unknown> {
  readonly kind: 'source'
  /** For the type checker only; it has no value. */
  readonly rowType?: Row
  /** @internal Opens the rows for one request. */
  open(list: List, run: Run): Table
}

/** What one request lends to the sources it reads. */
export interface Run {
  readonly context: unknown
  /** The query of each relation used so far, so that its callback runs once. */
  readonly related: Map<Relation, unknown>
  /** Any of them stops the statements. */
  readonly signals: readonly Signal[]
  /** Milliseconds for each statement. */
  readonly timeout?: number
  /** Where rows and figures may be kept. An export has none. */
  readonly cache?: Cache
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
  /** Whether the rows most likely lie so near `after` that their first sort key is NULL only if its is. */
  readonly nearby?: boolean
  /** Whether rows must tell their place in the order. */
  readonly marked?: boolean
  /** Whether rows may tell how many match the filter, if that saves a statement. */
  readonly counted?: boolean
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
  /** As the driver gave it, if pages are cached. */
  readonly stored?: Record<string, unknown>
  /** Its place in the window's order, if that was asked for. */
  marks?(): Mark[]
  /** On the first row, how many match the window's filter, if that was asked for and could be had. */
  readonly total?: number
  readonly links?: Readonly<Record<string, Link | null>>
  /** The row as the app's own query would give it, and the values that follow if an ORM reshapes that. */
  readonly origin?: {
    readonly row: Record<string, unknown>
    valuesOf(reshaped: Record<string, unknown>): Record<string, unknown>
  }
}

/** The rows of one statement, a batch at a time. */
export interface Batches<T> {
  /** A short batch is the last. `undefined` means that the statement is gone, and another must read the rest. */
  next(): Promise<T[] | undefined>
  /** Gives back whatever it holds. It never rejects. */
  close(): Promise<void>
}

/** An export's part of a connection pool. */
export interface Reservation {
  /** Whether it is enough to hold a statement open between batches. */
  readonly mayStream: boolean
  release(): void
}

/** A base query's result, seen as a table. */
export interface Table {
  /** The order that the base itself gives, if any. */
  baseOrder(): SortKey[]
  read(window: Window): Promise<Row[]>
  /** Waits until an export may use so many connections at once. */
  reserve?(connections: number): Promise<Reservation>
  /** Reads a window by one statement, `size` rows at a time. Gives nothing where that would keep others waiting. */
  stream?(window: Window, size: number): Promise<Batches<Row> | undefined>
  /** A window's rows from the cache if that keeps pages, else from `read`, which may find them in any way on the table it is given. */
  recall?(window: Window, read: (table: Table) => Promise<Row[]>): Promise<Row[]>
  /** Counts, but no further than `limit`. */
  count(filter: Filter | undefined, limit?: number): Promise<number>
  /** Reads the window within each group, and at most `cap` rows in all. Each row's `links` tell its group. */
  readGroups(window: Window, groups: Groups, cap?: number): Promise<Row[]>
  /** The `total` of each group that has rows. */
  countGroups(filter: Filter | undefined, groups: Groups): Promise<Omit<Row, 'values'>[]>
  /** How many rows have each of a facet's values, in the reply's order. Ranges are known by their index. */
  tally(facet: Facet, filter: Filter | undefined): Promise<ValueCount[]>
  /** The value of each measure. */
  summarize(measures: readonly Measure[], filter: Filter | undefined): Promise<(Value | null)[]>
  /** A relation's rows, read on this table's connection. */
  related(relation: Relation): Table
  /** The last step for the rows that become items, if an ORM has one. */
  finish?(rows: readonly Row[]): Promise<Row[]>
  /** What only a database has. */
  readonly database?: Database
}

/** The abilities of a table that is in a database. */
export interface Database extends Caller {
  /** Whether a seek and a skip are proven to give the rows that one long skip would. */
  readonly seekable: boolean
  /** Whether its rows keep their places from one statement to the next. */
  readonly steady: boolean
  /** Whether two statements can run at once. */
  readonly concurrent: boolean
  readonly run: Run
  /** A copy of this table whose statements are stopped by `signals`, in place of the call's. */
  under(signals: readonly Signal[]): Table
  /** This table for work that goes on after the call: only `signal` stops it, and it is not cached or reported. */
  detached(signal: Signal): Table
  /** Runs `work` on a view that no write changes meanwhile. Gives nothing if there can be no such view. */
  frozen<T>(work: (table: Table) => Promise<T>): Promise<T | undefined>
  /** Whether the planner's figure for the matching rows is worth having. */
  readonly estimates: boolean
  estimate(filter: Filter | undefined): Promise<number | undefined>
  /** Runs the app's own function of the matching rows. */
  countBy(filter: Filter | undefined, count: (query: Knex.QueryBuilder) => unknown): Promise<unknown>
  /** The database, SQL and values of a count. */
  identify(filter: Filter | undefined): unknown
  /** What an order sorts by, related queries included. */
  identifyOrder(order: readonly SortKey[]): unknown
}
