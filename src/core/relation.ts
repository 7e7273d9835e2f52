import type { Field } from './field.js'
import type { KnexBuilder } from './knex.js'
import type { List } from './list.js'
import type { Source } from './source.js'

/** A query of an Objection.js model. */
export interface ModelQuery {
  toKnexQuery(): unknown
  modelClass(): unknown
}

/** What can be paged: a Knex select, an Objection.js query, or a source such as `fromDrizzle(query)` or `fromArray(rows)`. */
export type Query = KnexBuilder | ModelQuery | Source

/** The related rows, or a function of the request's context that gives them. */
export type RelatedQuery = Exclude<Query, ModelQuery> | { of(context: unknown): Exclude<Query, ModelQuery> }['of']

/** A junction table, each of whose rows pairs a row of this list with a related row. */
export interface JunctionOptions {
  query: RelatedQuery
  /** Its column that equals the relation's `from`. */
  from: string
  /** Its column that equals the relation's `to`. */
  to: string
}

/** A junction's columns for the parent and the child, and the related rows' column that equals the latter. */
export interface JunctionColumns {
  readonly parent: string
  readonly child: string
  readonly related: string
}

/** The column in which rows that are read through a junction hold their parent's join key. */
export const JUNCTION_KEY = 'pwj'

/** Another base query and list, and the columns that join its rows to this list's. */
export type RelationOptions = (
  | { one: RelatedQuery; many?: never; limit?: never; through?: never }
  | { many: RelatedQuery; one?: never; limit?: number; through?: JunctionOptions }
) & {
  /** The column of this list's result. */
  from: string
  /** The column of the related result that equals it. */
  to: string
  /** The related rows' list. Give a function for one that is defined later, or that refers back. */
  list: List | (() => List)
  /** Whether a request may include it. Default: `true`. */
  include?: boolean
  /** Whether a request may filter through it. Default: `true`. */
  filter?: boolean
  /** Whether a request may sort through it. Default: `true` for `one`. */
  sort?: boolean
}

/** Relations by their public names. */
export type Relations = Readonly<Record<string, RelationOptions>>

/** A relation with its defaults filled in. */
export interface Relation {
  readonly name: string
  readonly many: boolean
  readonly from: string
  readonly to: string
  /** @internal The column of its source's rows that equals `from`: `to`, unless a junction lies between. */
  readonly joinColumn: string
  /** Included rows for each parent. */
  readonly limit?: number
  readonly allows: { readonly select: boolean; readonly filter: boolean; readonly sort: boolean }
  /** Whether its list is given by a function, which must not be called at start-up. */
  readonly lazy: boolean
  list(): List
  query(context: unknown): unknown
  /** @internal Its query, checked, and joined to its junction if it has one. */
  source(context: unknown): Source
}

/** A relation whose rows go into items. */
export interface Include {
  readonly relation: Relation
  /** The fields that its rows are narrowed to, if they are. */
  readonly fields?: readonly Field[]
  readonly includes: readonly Include[]
}

/** The dotted path through some relations, and on to a field if one is named. */
export const pathName = (via: readonly Relation[], name?: string): string =>
  [...via.map((relation) => relation.name), ...(name === undefined ? [] : [name])].join('.')
