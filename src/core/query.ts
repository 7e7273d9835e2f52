import type { Facet, Grouping, Measure } from './aggregations.js'
import type { Field } from './field.js'
import type { Filter } from './filter.js'
import type { List } from './list.js'
import type { Cursor } from './position.js'
import type { Include, Relation } from './relation.js'

/** The params that every list understands, by their built-in names. */
export const PARAM_NAMES = [
  'page',
  'size',
  'sort',
  'order',
  'filters',
  'search',
  'fields',
  'includes',
  'after',
  'before',
  'facets',
  'summary',
  'group',
] as const

/** A param that every list understands. */
export type ParamName = (typeof PARAM_NAMES)[number]

/** What a client sent, from the URL and the body together. */
export interface Params {
  /** Every value of a param that is not blank, whether it was repeated, written `name[]`, or a JSON array. */
  all(name: string): readonly unknown[]
  /** Each value of a param as it was sent: a JSON array stays one value. */
  sent(name: string): readonly unknown[]
  /** A param with the brackets of its names, such as `order[0][dir]`, read as nested objects. */
  nested(name: string): unknown
  /**
   * A param with its brackets read strictly: numbered brackets and repeats are arrays, and what cannot be one tree is refused.
   * It reads brackets only, so it returns `undefined` for a param that was sent as JSON.
   */
  tree(name: string): unknown
  /** The name of every param that was sent, without its brackets. */
  names(): readonly string[]
  /** @internal The values that came under just this name, with no brackets. */
  bare(name: string): readonly unknown[]
  /** @internal A copy in which `tree` leaves out the params with these full names. */
  without(names: ReadonlySet<string>): Params
}

/** One key of an order. */
export interface SortKey {
  /** As a request names it. */
  readonly name: string
  readonly field: Field
  /** The relations that lead to the field, if it is not the list's own. */
  readonly via?: readonly Relation[]
  readonly descending: boolean
  /** Where NULLs go; if absent, where the database puts them. */
  readonly nulls?: 'first' | 'last'
  /** @internal Set for a column of the base's own order that the list does not declare, whose type is unknown. */
  readonly undeclared?: true
}

/** A request, checked against its list. */
export interface ListQuery {
  readonly list: List
  readonly params: Params
  /** The page's number, counted from the list's `firstPage`. */
  readonly page: number
  readonly size: number
  /** Rows to skip. */
  readonly offset: number
  /** @internal The param that asked for every row, if one did. More than a page of them is then refused. */
  readonly everyRow?: string
  /** The request's sort, else the list's default; empty if neither gives one. */
  readonly sort: readonly SortKey[]
  /** @internal Comes before `sort`, in a ranked search. */
  readonly relevance?: SortKey
  /** Whether `order=desc` was given. */
  readonly descending: boolean
  /** `filters`, `search` and named filters together. */
  readonly filter?: Filter
  /** @internal Text that is the same for requests that filter alike. Cursors are bound to it. */
  filterIdentity(): string
  /** @internal */
  readonly after?: Cursor
  /** @internal */
  readonly before?: Cursor
  /** The fields that items are narrowed to, if they are. */
  readonly fields?: readonly Field[]
  /** @internal The same as the request names them, in its order and with those of relations. */
  readonly fieldNames?: readonly string[]
  readonly includes: readonly Include[]
  /** @internal The facets that were asked for, each with the filter that it counts under. */
  readonly facets?: readonly { readonly facet: Facet; readonly filter?: Filter }[]
  /** @internal */
  readonly measures?: readonly Measure[]
  /** @internal Set if the items are groups of rows. */
  readonly grouping?: Grouping
  /** What the list's callbacks are given. */
  readonly context: unknown
}
