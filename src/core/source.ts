import type { Signal } from '../util/stopping.js'
import type { Facet, Grouping, Measure, ValueCount } from './aggregations.js'
import type { Cache, Caller } from './cache.js'
import type { Field, Value } from './field.js'
import type { Filter } from './filter.js'
import type { List } from './list.js'
import type { PageReport } from './options.js'
import type { Position, SortValue } from './position.js'
import type { SortKey } from './query.js'
import type { Relation } from './relation.js'

/** Rows to page, other than a Knex query. Made by `fromDrizzle`, `fromKysely`, `fromSql` or `fromArray`. */
export interface Source<Row = unknown> {
  readonly kind: 'source'
  /** For the type checker only; it has no value. */
  readonly rowType?: Row
  /** @internal Opens the rows for one request. */
  open(list: List, call: CallState): Table | Promise<Table>
}

/** What one call of `paginate` or its like lends to the sources that it reads. */
export interface CallState {
  readonly context: unknown
  /** The source of each relation used so far, so that its callback runs once. */
  readonly related: Map<Relation, Source>
  /** Any of them stops the statements. */
  readonly signals: readonly Signal[]
  /** Milliseconds for each statement. */
  readonly timeout?: number
  /** Where rows and aggregations may be kept. An export has none. */
  readonly cache?: Cache
  /** Where to record the statements run, if anyone listens. */
  readonly statements?: PageReport['statements']
}

/** Which rows to read. */
export interface Window {
  readonly filter?: Filter
  readonly order: readonly SortKey[]
  /** Only rows that follow this position in the order. */
  readonly after?: Position
  /** Only rows that precede this position. */
  readonly before?: Position
  readonly offset: number
  readonly limit: number
  /** A hint that the window probably ends before the first sort value turns NULL, so that range need not be read at first. */
  readonly nearby?: boolean
  /** Whether rows must give their `sortValues`. */
  readonly withSortValues?: boolean
  /** Whether rows may tell how many match the filter, if that saves a statement. */
  readonly counted?: boolean
  /** The fields that are needed. If absent, every column is. */
  readonly fields?: readonly Field[]
  /** The columns whose values rows must give as `joinKeys`. */
  readonly joinColumns?: readonly string[]
}

/** A value that ties rows of two tables together, as exactly as its source can give it. */
export type JoinKey = string | number | Uint8Array

/** The rows of some parents: those whose `column` holds one of `values`. */
export interface ParentKeys {
  readonly column: string
  readonly values: readonly JoinKey[]
}

/** One row that was read. */
export interface Row {
  /** Fields under their public names and in their JSON forms, beside any undeclared columns. */
  readonly values: Record<string, unknown>
  /** As the driver gave it, if pages are cached. */
  readonly stored?: Record<string, unknown>
  /** Its value on each key of the window's order, if those were asked for. */
  sortValues?(): SortValue[]
  /** On the first row, how many match the window's filter, if that was asked for and could be had. */
  readonly total?: number
  /** Beside that on a group, the measures over all matching rows, as far as they could be had with it. */
  readonly summary?: Readonly<Record<string, Value | null>>
  /** The value of each of the window's `joinColumns`. */
  readonly joinKeys?: Readonly<Record<string, JoinKey | null>>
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
  /** Reads a window by one statement, `size` rows at a time. Returns `undefined` where that would keep others waiting. */
  stream?(window: Window, size: number): Promise<Batches<Row> | undefined>
  /** A window's rows from the cache if that keeps pages, else from `read`, which may find them in any way on the table it is given. */
  readCached?(window: Window, read: (table: Table) => Promise<Row[]>): Promise<Row[]>
  /** Counts, but no further than `limit`. */
  count(filter: Filter | undefined, limit?: number): Promise<number>
  /** Reads the window within each parent's rows, and at most `cap` rows in all. Each row's `joinKeys` tell its parent. */
  readPerParent(window: Window, parents: ParentKeys, cap?: number): Promise<Row[]>
  /** The `total` of each parent that has rows. */
  countPerParent(filter: Filter | undefined, parents: ParentKeys): Promise<Omit<Row, 'values'>[]>
  /** How many rows have each of a facet's values, in the reply's order. Ranges are known by their index. */
  countFacet(facet: Facet, filter: Filter | undefined): Promise<ValueCount[]>
  /** The value of each measure. */
  summarize(measures: readonly Measure[], filter: Filter | undefined): Promise<(Value | null)[]>
  /** The groups of this table's rows. */
  grouped(grouping: Grouping): GroupedTable
  /** A relation's rows, read on this table's connection. */
  related(relation: Relation): Table | Promise<Table>
  /** The last step for the rows that become items, if an ORM has one. */
  finish?(rows: readonly Row[]): Promise<Row[]>
  /** What only a database has. */
  readonly database?: Database
}

/** A table whose rows are groups, in their grouping's order. A window's filter tests the rows before they are grouped. */
export type GroupedTable = Pick<Table, 'read' | 'count' | 'reserve' | 'stream'>

/** The abilities of a table that is in a database. */
export interface Database extends Caller {
  /** Whether a seek and a skip are proven to give the rows that one long skip would. */
  readonly seekable: boolean
  /** Whether its rows keep their order from one statement to the next, as they do not under `random()`. */
  readonly repeatable: boolean
  /** Whether two statements can run at once. */
  readonly concurrent: boolean
  readonly call: CallState
  /** A copy of this table whose statements are stopped by `signals`, in place of the call's. */
  under(signals: readonly Signal[]): Table
  /** This table for work that goes on after the call: only `signal` stops it, and it is not cached or reported. */
  detached(signal: Signal): Table
  /** Runs `work` on a view that no write changes meanwhile. Returns `undefined` if there can be no such view. */
  inSnapshot<T>(work: (table: Table) => Promise<T>): Promise<T | undefined>
  /** Whether the planner's estimate for the matching rows is worth having. */
  readonly estimates: boolean
  estimate(filter: Filter | undefined): Promise<number | undefined>
  /** Calls the app's own function with the matching rows, as a builder of its query library. */
  countBy(filter: Filter | undefined, count: (query: never) => unknown): Promise<unknown>
  /** The database, SQL and values of a count. */
  identify(filter: Filter | undefined): unknown
  /** What an order sorts by, related queries included. */
  identifyOrder(order: readonly SortKey[]): unknown
}
