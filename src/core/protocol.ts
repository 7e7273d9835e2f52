import type { ProtocolDescription, Schema } from './description.js'
import type { RequestError } from './errors.js'
import type { FilterInput } from './filter.js'
import type { ListSettings } from './list.js'
import type { ListOptions } from './options.js'
import type { Page, PageLinks } from './page.js'
import type { ListQuery, ParamName, Params } from './query.js'

/** The HTTP answer to a refused request. */
export interface Refusal {
  status: number
  /** Default: the protocol's `contentType`, or `application/json`. */
  contentType?: string
  body: unknown
}

/** The headers in which a request names media types. */
export interface MediaHeaders {
  /** The `Accept` header, as sent. */
  readonly accept?: string
  /** The `Content-Type` header, as sent. */
  readonly contentType?: string
}

/** What a protocol's own params ask for. It is checked against the list as the standard params are. */
export interface ProtocolRequest {
  /** In place of the size param. */
  size?: number
  /**
   * The rows that a grid asks for, in place of the page and size params. A size above `maxSize` is refused, as is
   * `'all'` when more rows than that match. On a cursor list, any offset but 0 needs the `after` or `before` param.
   */
  range?: { param: string; offset: number; size: number | 'all' }
  /** In place of the sort param, unless it has no keys. */
  sort?: { param: string; keys: readonly { name: string; descending: boolean; nulls?: 'first' | 'last' }[] }
  /**
   * ANDed with the request's other filters. A condition may end in `ConditionOptions`. `trusted` says that the field
   * names are yours, not the client's.
   */
  filters?: readonly { param: string; filters: FilterInput; trusted?: boolean }[]
  /** Values for the list's named filters, by name, beside those that came as params. */
  named?: ReadonlyMap<string, unknown>
  /** Text to search for, beside the search param's. */
  search?: readonly unknown[]
  /** Phrases to search for as they are, with no splitting or quotes. All must occur, or with `any`, one of them. */
  phrases?: { param: string; values: readonly string[]; any?: boolean }
  /** @internal The words of a search box that `filters` look for, to rank the rows by. */
  rankBy?: { param: string; values: readonly string[] }
  /** In place of the list's `search` fields. */
  searchIn?: readonly string[]
  /** In place of the group param: the list's groups to group by, and the summaries that each item is to hold. */
  group?: {
    param: string
    names: readonly string[]
    summary?: readonly string[]
    /** @internal Groups text as a grid does: see `Group.exact`. */
    exact?: boolean
  }
  /** In place of the fields param. Any declared field may be named. */
  fields?: readonly string[]
  /** Relations to include, beside the includes param's and in place of the list's `defaultIncludes`. */
  includes?: { param: string; paths: readonly string[] }
  /** Paths that the client will read. The relations along each are included, as far as the list allows. */
  reads?: readonly string[]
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
  /** A param that gives the rows to skip, in place of a page number. */
  readonly offsetParam?: string
  /** Params that its client sends and `read` does not look at, so that a `strict` list lets them pass. */
  readonly ignoredParams?: readonly string[]
  /** Options for lists that do not set them. */
  readonly defaults?: Pick<ListOptions, 'defaultSize' | 'firstPage' | 'count'>
  /** Options that hold whatever a list sets. */
  readonly fixed?: Pick<ListOptions, 'firstPage' | 'count' | 'oversize'>
  /** `true` counts the base query too, for `page.baseTotal`. */
  readonly countsBase?: boolean
  /** `true` says that `write` passes `page.cursors` on, so that cursor lists may use it. */
  readonly cursors?: boolean
  /**
   * Where facets and summaries go. By default they are added to the reply that `write` gives, at its top. With `'own'`,
   * `write` takes them from the page. With `false` the reply has no room, and a request for them is refused.
   */
  readonly overview?: 'own' | false
  /** @internal `true` says that its requests sort NULL as the smallest value, which the advisor's indexes must match. */
  readonly nullsSmallest?: boolean
  /** `true` says that `write` takes items of any shape, so that requests may group rows. */
  readonly groups?: boolean
  /** `false` sends no `Link` header. */
  readonly links?: boolean
  /** The media type of its replies, which the adapters send with no charset. Default: the framework's own for JSON. */
  readonly contentType?: string
  /** Called by `defineList`. Throws a `ConfigError` if the protocol cannot serve the list. */
  check?(list: ListSettings): void
  /** Checks the headers of an HTTP request for a page. Throws a `RequestError` to refuse them. */
  negotiate?(headers: MediaHeaders): void
  /**
   * Reads params that are not the standard ones. Throws a `RequestError` to refuse them.
   * @param isExport Whether every row is wanted as a plain item, so that no range applies and `write` is not called.
   */
  read?(params: Params, list: ListSettings, isExport?: boolean): ProtocolRequest
  /** Writes a page. `links` gives the URLs of other pages: by number, by cursor, or by the offset param that you name. */
  write(page: Page, query: ListQuery, links: (offsetParam?: string) => PageLinks): Reply
  /** Headers for a page, which the adapters set. `Access-Control-Expose-Headers` is added to the app's own. */
  headers?(page: Page, query: ListQuery): Record<string, string>
  /** Writes a refusal. Default: a problem document with status 400. */
  refuse?(error: RequestError, params: Params): Refusal
  /** Gives `describeList` the schemas of what it writes, from the schema of one item. */
  describe?(item: Schema, list: ListSettings): ProtocolDescription
}
