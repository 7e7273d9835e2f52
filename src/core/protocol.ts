import type { RequestError } from './errors.js'
import type { ListOptions } from './options.js'
import type { Page } from './page.js'
import type { ListQuery, ParamName, Params } from './query.js'

/** The HTTP answer to a refused request. */
export interface Refusal {
  status: number
  /** Default: `application/json`. */
  contentType?: string
  body: unknown
}

/**
 * How requests and replies are written on the wire. Each top-level `unknown[]` of `Reply` is typed as the list's items.
 * @example
 * const results: Protocol<{ results: unknown[]; count: number | null }> = {
 *   name: 'results',
 *   params: { size: ['page_size'] },
 *   write: (page) => ({ results: page.items, count: page.total }),
 * }
 */
export interface Protocol<Reply = unknown> {
  /** Names the protocol in messages. */
  readonly name: string
  /** Its names for the standard params, in place of the built-in ones. An empty list switches one off. */
  readonly params?: { readonly [Param in ParamName]?: readonly string[] }
  /** Options for lists that do not set them. */
  readonly defaults?: Pick<ListOptions, 'defaultSize' | 'firstPage' | 'count'>
  /** `false` sends no `Link` header. */
  readonly links?: boolean
  /** Writes a page. */
  write(page: Page, query: ListQuery): Reply
  /** Writes a refusal. Default: a problem document with status 400. */
  refuse?(error: RequestError, params: Params): Refusal
}
