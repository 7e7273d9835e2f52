import type { ColumnKind } from './field.js'

/** Where the fast paths begin. None of them changes a page's rows. */
export interface Thresholds {
  /** Rows to skip, from which it pays to skip on keys alone. */
  readonly keysOnly: number
  /** Rows to skip, from which it pays to count first and perhaps read from the far end. */
  readonly farEnd: number
  /** Milliseconds that the rows may take before the count is started beside them. */
  readonly sideBySide: number
  /** Full pages in a row, each counted within `sideBySide`, after which the count rides along with the rows. */
  readonly rideAlong: number
  /** Rows up to which an estimate is not worth having. */
  readonly estimate: number
  /** Rows that an export reads at a time. */
  readonly batch: number
  /** Rows from one landmark to the next. Stored landmarks are keyed by it. */
  readonly stretch: number
  /** Pages that a walk may have under way at once, and still check each landmark before it uses one. */
  readonly pagesAtOnce: number
  /** Milliseconds for the hop between two landmarks, beyond which the sort is taken to have no index. */
  readonly slowHop: number
}

export const DEFAULT_THRESHOLDS: Thresholds = Object.freeze({
  keysOnly: 200,
  farEnd: 1000,
  sideBySide: 50,
  rideAlong: 20,
  estimate: 10_000,
  batch: 1000,
  stretch: 1000,
  pagesAtOnce: 8,
  slowHop: 50,
})

/** A bounded store in memory, which may forget. */
export interface Memory<T> {
  get(key: string): T | undefined
  set(key: string, value: T | undefined): unknown
}

/** What a list has learnt from its pages. */
export interface Experience {
  /** How many pages in a row have needed a count and been quick. */
  quickPages: number
  /** The latest totals of deep pages, by a digest of their count. A stale one only costs time. */
  readonly deepTotals: Memory<number>
  /** What the database has told of each base's columns in the last minute, by their names in lowercase. */
  readonly columnKinds: Memory<ReadonlyMap<string, ColumnKind | undefined>>
  /** The same for how their text compares. */
  readonly answers: Memory<Record<string, unknown>>
}
