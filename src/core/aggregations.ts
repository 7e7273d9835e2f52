// Facets, summaries and groups: aggregations over all the rows that match a request, whatever its page.
import type { Field, Value } from './field.js'
import type { Relation } from './relation.js'

/** A span of the calendar. */
export type Period = 'day' | 'week' | 'month' | 'quarter' | 'year'

/** How a field's values are counted: each by itself, between bounds, or by the calendar. */
export type FacetOptions =
  | true
  | {
      /** How many of the commonest values to give. Default: 20. */
      limit: number
    }
  | {
      /** Rising bounds. Each range includes its lower bound and excludes its upper one. */
      ranges: readonly (string | number)[]
    }
  | {
      /** Counts a date or a time by these, in the list's zone. */
      by: Period
    }

/** What rows may be grouped by: `true` for the field of the group's name, or another field, or a period of one. */
export type GroupOptions<Name extends string = string> = true | { field: Name; by?: Period }

/** What a summary works out from a field. `count` counts values that are not NULL. */
export type Aggregate = 'sum' | 'avg' | 'min' | 'max' | 'count' | 'distinct'

/** How many matching rows have a value. */
export interface ValueCount<V = Value> {
  value: V | null
  count: number
}

/** How many matching rows lie in a range. An open end is `null`. */
export interface RangeCount<V = Value> {
  from: V | null
  to: V | null
  count: number
}

/** What a reply adds for the `group`, `facets` and `summary` params. */
export interface Aggregations {
  /** The groups that were asked for. The items are then groups of rows, and not rows. */
  group?: string[]
  facets?: Record<string, ValueCount[] | RangeCount[]>
  summary?: Record<string, Value | null>
}

/** A declared name, with its field and the relations that lead to that. */
interface Named {
  readonly name: string
  readonly via: readonly Relation[]
  readonly field: Field
}

/** A facet, checked. */
export type Facet = Named &
  (
    | { readonly kind: 'values'; readonly limit: number }
    | { readonly kind: 'ranges'; readonly bounds: readonly Value[] }
    | { readonly kind: 'calendar'; readonly period: Period }
  )

/** One aggregate of a summary, checked. */
export interface Measure extends Named {
  readonly aggregate: Aggregate
  /** Set on a `count` of the rows themselves, whatever `field` holds. */
  readonly ofRows?: true
}

/** One thing that rows are grouped by, checked. */
export interface Group extends Named {
  readonly period?: Period
  /** Set if texts that differ at all are apart, whatever the collation, and empty text is in NULL's group. */
  readonly exact?: true
}

/** A request for groups of rows. Each item holds its groups' values, `count`, and its measures. */
export interface Grouping {
  readonly groups: readonly Group[]
  readonly measures: readonly Measure[]
  /** By those names. It ends in every group, so that no two items tie. */
  readonly order: readonly { readonly name: string; readonly descending: boolean; readonly nulls: 'first' | 'last' }[]
}
