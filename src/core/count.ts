import type { KnexBuilder } from './knex.js'

/** How many rows match. */
export interface Total {
  readonly total: number
  /** `false` for a capped or estimated total. */
  readonly exact: boolean
}

/**
 * How the total is found: by counting, not at all, by the planner's estimate, by counting no further than `upTo`,
 * or, on a Knex base, by your function of the filtered query and the request.
 */
export type CountMode =
  | 'exact'
  | 'none'
  | 'estimate'
  | { readonly upTo: number }
  | { of(query: KnexBuilder, context: unknown): number | PromiseLike<number> }['of']
