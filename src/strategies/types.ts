import type { Total } from '../core/count.js'
import type { Field } from '../core/field.js'
import type { PageReport } from '../core/options.js'
import type { Page } from '../core/page.js'
import type { Row } from '../core/source.js'

/** Gives back those of a batch's rows that the client may see. */
export type Keep = (rows: never[]) => unknown

/** What the caller needs of the rows. */
export interface Needs {
  /** If absent, every column. */
  readonly fields?: readonly Field[]
  readonly joinColumns?: readonly string[]
  readonly keep?: Keep
}

/** The work that finding a page's rows took. */
export type Effort = Pick<PageReport, 'iterations' | 'examined' | 'safeguard'>

/** A page whose rows are not yet items. */
export interface RowPage extends Omit<Page, 'items'> {
  readonly rows: readonly Row[]
  readonly effort: Effort
}

/** An offset page's rows and total. */
export interface Found {
  /** Up to one row more than the page, which tells whether it is the last. */
  readonly rows: Row[]
  readonly total: Total | undefined
}
