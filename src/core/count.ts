import type { Knex } from 'knex'

/** How many rows match. */
export interface Total {
  readonly total: number
  /** `false` for a capped or estimated figure. */
  readonly exact: boolean
}

/**
 * How the total is found: by counting, not at all, by the planner's estimate, by counting no further than `upTo`,
 * or by your function of the filtered query and the request.
 */
export type CountMode =
  | 'exact'
  | 'none'
  | 'estimate'
  | { readonly upTo: number }
  | { of(query: Knex.QueryBuilder, context: unknown): number | PromiseLike<number> }['of']

/** Where counts are kept: a `Keyv`, a `Map`, or the like. It must give back the objects that it is given. */
export interface CountStore {
  get(key: string): unknown
  set(key: string, value: unknown, ttl?: number): unknown
}

/** Keeps totals for a while, by database, SQL, values and scope. */
export interface CountCacheOptions {
  /** Milliseconds for which a total is used. */
  ttl: number
  /** Default: the 10,000 latest, in memory. */
  store?: CountStore
  /** Whatever else decides which rows a request sees, such as the tenant under row-level security. */
  scope?(context: unknown): unknown
}

/** A list's cache of totals. */
export interface CountCache {
  readonly scope: CountCacheOptions['scope']
  /** The total for a key, from the store, from a count that is under way, or from `count`. */
  fetch(key: string, count: () => Promise<Total>): Promise<Total>
  clear(): Promise<boolean>
}
