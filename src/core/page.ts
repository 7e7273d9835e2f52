import type { Aggregations } from './aggregations.js'

/** One page of results, before a protocol writes it. */
export interface Page extends Readonly<Aggregations> {
  readonly items: unknown[]
  /** The number of matching rows, or `null` when the list does not count. */
  readonly total: number | null
  /** Whether `total` is a count, rather than capped, estimated or absent. */
  readonly exact: boolean
  /** The number of pages, or `null` when the list does not count. */
  readonly pages: number | null
  /** The number of rows before any filter, if the protocol asks for it and the list counts. */
  readonly baseTotal?: number
  readonly first: boolean
  /** Whether no row follows. It is true to the rows, whatever the total says. */
  readonly last: boolean
  /** On a cursor list, the ways on and back; each is `null` at its end. */
  readonly cursors?: { readonly next: string | null; readonly prev: string | null }
}

/** The request's URL, leading to other pages. One is absent if there is no such page, and all are for a request with a body. */
export type PageLinks = { [Relation in 'first' | 'prev' | 'next' | 'last']?: string }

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
  /** Present when the total is capped or estimated. */
  total_exact?: false
  /** How many items this page holds. */
  visible: number
  first: boolean
  last: boolean
}

/** The reply of the page protocol on a cursor list. */
export interface CursorEnvelope<Item = unknown> {
  items: Item[]
  /** The size in force, after capping. */
  size: number
  /** How many items this page holds. */
  visible: number
  first: boolean
  last: boolean
  /** Send it as `after` for the next page. */
  next_cursor: string | null
  /** Send it as `before` for the page before. */
  prev_cursor: string | null
  /** Present when the list counts. */
  total?: number
  /** Present when the total is capped or estimated. */
  total_exact?: false
}

/** A page as the Relay specification describes it. */
export interface Connection<Node = unknown> {
  edges: { cursor: string; node: Node }[]
  nodes: Node[]
  pageInfo: { hasNextPage: boolean; hasPreviousPage: boolean; startCursor: string | null; endCursor: string | null }
  /** `null` when the list does not count. */
  totalCount: number | null
}
