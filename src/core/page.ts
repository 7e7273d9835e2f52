/** One page of results, before a protocol writes it. */
export interface Page {
  readonly items: unknown[]
  /** The number of matching rows, or `null` when the list does not count. */
  readonly total: number | null
  /** The number of pages, or `null` when the list does not count. */
  readonly pages: number | null
  /** The number of rows before any filter, if the protocol asks for it and the list counts. */
  readonly baseTotal?: number
  readonly first: boolean
  /** Whether no row follows. It is true to the rows, whatever the total says. */
  readonly last: boolean
}

/** The reply of the page protocol. */
export interface PageEnvelope<Item = unknown> {
  items: Item[]
  page: number
  /** The size in force, after capping. */
  size: number
  /** The last page's number; `null` without a count. */
  max_page: number | null
  total_pages: number | null
  total: number | null
  /** How many items this page holds. */
  visible: number
  first: boolean
  last: boolean
}
