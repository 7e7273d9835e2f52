import type { Resume } from './error.js'
import type { Reading } from './reading.js'

/** One page to ask for. */
export interface Stop {
  readonly url: string
  /** Its page number or offset, where it has one. */
  readonly position?: number
  /** The value of `{cursor}` in its URL. */
  readonly cursor?: string
  /** Set when it is asked for only to learn whether the list has ended. */
  readonly tentative?: boolean
}

/** How a walk finds its pages. */
export interface Route {
  readonly start: Stop
  /** Whether it can find the next page of a reply whose shape is unknown. */
  readonly isPaged: boolean
  /** The page that truly follows one that has been read. */
  after(stop: Stop, reading: Reading): Stop | undefined
  /** The page likely to follow one that has not, if the extent is known. A wrong guess is thrown away. */
  guess(stop: Stop): Stop | undefined
  /** Another start, if the first reply shows that it was not the first page. */
  restart?(reading: Reading): Stop | undefined
  resume(stop: Stop): Resume
}
