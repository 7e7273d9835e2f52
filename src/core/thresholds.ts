/** Where the fast paths begin. None of them changes a page's rows. */
export interface Thresholds {
  /** Rows to skip, from which it pays to skip on keys alone. */
  readonly keysOnly: number
  /** Rows to skip, from which it pays to count first and perhaps read from the far end. */
  readonly farEnd: number
  /** Milliseconds that the rows may take before the count is started beside them. */
  readonly parallelCountAfterMs: number
  /** Full pages in a row, each counted within `parallelCountAfterMs`, after which the count becomes a subquery of the rows' statement. */
  readonly inlineCountAfter: number
  /** Rows up to which an estimate is not worth having. */
  readonly estimate: number
  /** Rows that an export reads at a time. */
  readonly batch: number
  /** Rows from one landmark to the next. Stored landmarks are keyed by it. */
  readonly landmarkInterval: number
  /** Pages that a walk may have under way at once, and still check each landmark before it uses one. */
  readonly pagesAtOnce: number
  /** Milliseconds for the seek from one landmark to the next, beyond which the sort is taken to have no index. */
  readonly slowSeekMs: number
}
