// How the engine reaches a database. Time-outs, snapshots and streams are built on this, in `run`.
import type { Readable } from 'node:stream'
import type { Dialect } from '../dialects/dialect.js'
import type { DriverError, Result } from '../dialects/sessions.js'
import type { Sql } from '../sql-text/tag.js'

/** Where a base query runs: a pool, a transaction or one connection. */
export interface Driver {
  readonly dialect: Dialect
  /** For a driver that serves several databases: asks the server which it is, unless that is known, and sets `dialect`. */
  detectDialect?(ask: (statement: Sql) => Promise<Result>): Promise<void> | undefined
  /** Whether it is tied to a transaction or to one connection, which may see rows that others do not. */
  readonly pinned: boolean
  /**
   * Set if `connect` gives no connection for our use alone, which rules out snapshots. On a `shared` one, the app's
   * statements run between ours. With `unknown`, each statement may get another, which rules out streams too.
   */
  readonly connections?: 'shared' | 'unknown'
  /** Milliseconds that the app allows each statement of this query. */
  readonly timeout?: number
  /** The app's options that change what rows look like. Cached rows are kept apart by them. */
  readonly options?: object
  /** Text that tells this database from others, and is alike in every process if it can be. Cache keys digest it. */
  identity(): string
  /** The pool that connections come from, if there is one. Exports that share `id` take half of `size` at most. */
  pool?(): { readonly id: object; readonly size: number } | undefined
  /** Takes a connection from the pool, or gives the one that the driver is pinned to. */
  connect(): Promise<Connection>
  /** The database's own code and message, from an error that this driver threw. */
  readError(error: unknown): DriverError & { readonly timedOut?: boolean }
}

/** How one statement is sent. */
export interface RunOptions {
  /** Keeps a statement that is no part of a page, such as a probe or BEGIN, from the app's hooks and loggers. */
  readonly quiet?: boolean
  /** Gives rows in the shape that the app's own query would. Otherwise each is a flat object. */
  readonly nativeRows?: boolean
}

/** A statement's result. `sent` is the statement as the database got it, such as with `$1` in place of `?`. */
export type Outcome = Result & { readonly sent?: { readonly sql: string; readonly bindings: readonly unknown[] } }

/** One connection. Only `run` and `release` are required; each of the others enables something. */
export interface Connection {
  run(statement: Sql, options?: RunOptions): Promise<Outcome>
  /** Gives it back to its pool, if it came from one. */
  release(): void
  /** Whether it was in a transaction at its last answer, or `undefined` if that is not known. Enables snapshots and streams. */
  inTransaction?(): boolean | undefined
  /** Asks the server to stop the running statement, unless `signal` aborts first. Rejects if it has no sure way to. */
  cancel?(signal: AbortSignal): Promise<void>
  /** Has the pool close it on release, in place of lending it again. */
  discard?(reason: string): void
  /** Whether it is closed, or will be on release. */
  isClosed?(): boolean
  /** The rows of a statement as they come from a MySQL server. A failure of the connection fails the stream. */
  stream?(statement: Sql, batchSize: number): Readable
  /** If the pool has lent this SQLite connection to somebody, calls `listener` when they return it. */
  whenReturned?(listener: () => void): void
}
