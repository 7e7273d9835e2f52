import type { Resume } from './error.js'
import type { ParsedPage } from './parse-page.js'

/** One page to ask for. */
export interface PageRef {
  readonly url: string
  /** Its page number or offset, where it has one. */
  readonly position?: number
  /** The value of `{cursor}` in its URL. */
  readonly cursor?: string
  /** Set when it is asked for only to learn whether the list has ended. */
  readonly tentative?: boolean
}

/** How a walk finds its pages. */
export interface Pager {
  readonly start: PageRef
  /** Whether it can find the next page of a reply whose shape is unknown. */
  readonly isPaged: boolean
  /** The page that truly follows one that has been read. */
  after(ref: PageRef, parsed: ParsedPage): PageRef | undefined
  /** The page likely to follow one that has not, if the last page is known. A wrong guess is thrown away. */
  guess(ref: PageRef): PageRef | undefined
  /** Another start, if the first reply shows that it was not the first page. */
  restart?(parsed: ParsedPage): PageRef | undefined
  resume(ref: PageRef): Resume
}
