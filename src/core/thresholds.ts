/** Where the fast paths begin. None of them changes a page's rows. */
export const THRESHOLDS = {
  /** Rows to skip, from which it pays to skip on keys alone. */
  keysOnly: 200,
  /** Rows to skip, from which it pays to count first and perhaps read from the far end. */
  farEnd: 1000,
  /** Milliseconds that the rows may take before the count is started beside them. */
  sideBySide: 50,
  /** Full pages in a row, each counted within `sideBySide`, after which the count rides along with the rows. */
  rideAlong: 20,
  /** Rows up to which an estimate is not worth having. */
  estimate: 10_000,
}
