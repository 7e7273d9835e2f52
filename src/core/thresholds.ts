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
}

export const DEFAULT_THRESHOLDS: Thresholds = Object.freeze({
  keysOnly: 200,
  farEnd: 1000,
  sideBySide: 50,
  rideAlong: 20,
  estimate: 10_000,
})

/** What a list has learnt from its pages. It only chooses between ways to the same rows, so it may be stale. */
export interface Experience {
  /** How many pages in a row have needed a count and been quick. */
  quickPages: number
  /** The latest totals of deep pages, by a digest of their count. */
  readonly deepTotals: { get(key: string): number | undefined; set(key: string, total: number | undefined): unknown }
}
