import type { ZodType } from 'zod'
import type { Aggregate, FacetOptions, GroupOptions } from './aggregations.js'
import type { CacheOptions, CountCacheOptions } from './cache.js'
import type { CountMode } from './count.js'
import type { Fields } from './field.js'
import type { FilterInput, Operator, SqlFilterTools, SqlPiece, SqlTools } from './filter.js'
import type { KnexBuilder } from './knex.js'
import type { Protocol } from './protocol.js'
import type { ParamName } from './query.js'
import type { RelationOptions, Relations } from './relation.js'

/** Bounds on what one request may ask. */
export interface Limits {
  /** Bytes in a POST body. Default: 1 MB. */
  body: number
  /** Milliseconds that a POST body may take to arrive. Default: 10,000. */
  bodyTime: number
  /** Bytes in `filters`. Default: 128 KB. */
  filters: number
  /** Groups within groups in a filter. Default: 16. */
  nesting: number
  /** Conditions in all. Default: 200. */
  conditions: number
  /** Filter values in all. Default: 2,000. */
  values: number
  /** Keys in a sort. Default: 10. */
  sortKeys: number
  /** Names in `group`. Default: 5. */
  groups: number
  /** Days, weeks or other periods in one facet. Default: 100,000. */
  periods: number
  /** Characters in a search or a `like` value. Default: 1,000. */
  searchLength: number
  /** Words and phrases in a search. Default: 20. */
  searchWords: number
  /** Included rows in one reply. Default: 10,000. */
  includedRows: number
  /** Rows in an export or a stream of items. Default: 1,000,000. */
  exportRows: number
  /** Milliseconds that an export waits for its reader before it gives its connection back. Default: 5,000. */
  exportIdle: number
  /** Rows that a page may skip. Default: no limit. */
  offset: number
}

/** How `like`, `starts with` and `ends with` match. */
export interface LikeOptions {
  /** Letter case counts, except in `ilike` and `search`. Default: `false`. */
  caseSensitive?: boolean
  /** `sao` finds São, and `Zürich` finds Zurich, in `search` too. Default: `false`. */
  ignoreAccents?: boolean
  /** Whitespace in the value matches anything. Default: `false`. */
  smart?: boolean
  /** An SQL function to put round both sides, such as `unaccent`. */
  wrap?: string
}

/** The table whose full-text index serves `search`. */
export interface FullTextOptions {
  table: string
  /** Its columns that hold the list's key, if the base query renames them. */
  key?: string | readonly string[]
  /** Its columns that hold the `search` fields, if the base query renames them. */
  columns?: readonly string[]
}

/** A plain param that filters: a field and an operator, or a function of the param's value that gives filters or SQL. */
export type NamedFilter<Name extends string = string, Input = unknown, Context = unknown> =
  | readonly [field: Name | `${Name},${string}`, operator: Operator]
  | {
      /** Checks and converts the param: its text, or a list if it was repeated. */
      schema: ZodType<Input>
      /** The filters that the value stands for, if any. */
      filter(value: Input): FilterInput | undefined
    }
  | {
      schema: ZodType<Input>
      /** The condition that the value stands for, on any SQL base. It stands in its own brackets. */
      sql(value: Input, tools: SqlTools<Context>): SqlPiece
    }
  | {
      schema: ZodType<Input>
      /** On a Knex base, adds conditions to `group`, which stands in its own brackets. */
      where(group: KnexBuilder, value: Input, tools: SqlFilterTools<Context>): unknown
    }

/**
 * Admits a filter, as it was `Written`, whose function gives `context` a type: a `never` context suits any such type.
 * It declares no function itself, so that one with no annotations still takes its parameters' types from `NamedFilter`.
 */
type WithTypedContext<Written, Param, Input> = Param extends keyof Written
  ? Written[Param] extends NamedFilter<never, Input, never>
    ? { schema: unknown }
    : never
  : never

/** Bounds on the work that `keep` may cause for one page. */
export interface FillOptions {
  /** Batches to read. Default: 5. */
  maxIterations?: number
  /** Rows to pass to `keep`. Default: 20 times the size, and at least 100. */
  maxExamined?: number
  /** Milliseconds after which no further batch is begun. Default: 3,000. */
  timeout?: number
}

/** How a request says where its page begins: by number, or by a cursor. */
export type Strategy = 'offset' | 'cursor'

/**
 * The options that leave a list's type as it is. `Name` is any field that they may name. The other parameters are
 * inferred from a call: the named filters' values, those filters as written, and the types of `search` and `defaultSort`.
 */
export interface Settings<
  Name extends string = string,
  Named = Record<string, unknown>,
  Written = unknown,
  Search = never,
  Sort = string | readonly string[],
> {
  /** The order when a request gives none, written as in a request: `'-created_at'`. Default: the base query's, else the key. */
  defaultSort?: Sort
  /** The fields that `search=` looks in. */
  search?: readonly (Name | (string extends Search ? Search : never))[]
  /** Makes each word of a search match the start of a word, whatever its case and accents, by an index: `{ table: 'city' }`. */
  fullText?: FullTextOptions
  /** Puts the best match first, when a request has a search and no sort of its own. Default: `false`. */
  rank?: boolean
  /** Items on a page when a request gives no size. Default: 10. */
  defaultSize?: number
  /** The largest page. Default: 1000. */
  maxSize?: number
  /** What becomes of a size above `maxSize`. Default: `'cap'`. */
  oversize?: 'cap' | 'reject'
  /** The first page's number. Default: 0. */
  firstPage?: 0 | 1
  /** Joins neighbouring conditions of a request that have no joiner. Default: `'or'`. */
  defaultJoin?: 'and' | 'or'
  /** The IANA zone of a request's days and of its times that name none, and of periods. Default: `'UTC'`. */
  timeZone?: string
  /** The IANA zone of stored times that name none. Default: `timeZone`. */
  storedTimeZone?: string
  /** How text is matched. */
  like?: LikeOptions
  /** Further names for a param: `{ size: ['limit'] }`. A name given here beats a built-in one. */
  params?: { readonly [Param in ParamName]?: string | readonly string[] }
  /** Plain params that filter: `{ min_age: ['age', '>='] }`. */
  namedFilters?: {
    readonly [Param in keyof Named]: NamedFilter<Name, Named[Param]> | WithTypedContext<Written, Param, Named[Param]>
  }
  /** Lets plain params filter the declared fields: `status=paid&total[gte]=5`. Default: `false`. */
  fieldParams?: boolean
  /** Refuses params that the list does not know. Give the names of those that are the app's own. Default: `false`. */
  strict?: boolean | readonly string[]
  /** Relations of relations that a request may reach: `['album.artist']`. */
  paths?: readonly string[]
  /** What is included when a request has no `includes`. */
  defaultIncludes?: string | readonly string[]
  /** What becomes of an include that is not declared. Default: `'reject'`. */
  unknownIncludes?: 'reject' | 'ignore'
  /** How the total is found. Default: `'exact'`, or `'none'` for cursors. */
  count?: CountMode
  /** Keeps totals, facets and landmarks for a while, so that any numbered page is quick: `{ ttl: 60_000 }`. */
  cache?: CacheOptions
  /** Keeps totals alone. `cache` takes its place if both are given. */
  countCache?: CountCacheOptions
  /** Milliseconds that each statement may take, its wait for a connection included. It is then cancelled. */
  timeout?: number
  /** Seals cursors. At least 32 characters or bytes. Of a list, the first seals and all open, so that keys can rotate. */
  secret?: string | Uint8Array | readonly (string | Uint8Array)[]
  /** Bounds on the work that `keep` may cause. */
  fill?: FillOptions
  /** Bounds on what one request may ask. */
  limits?: Partial<Limits>
  /** What links start with: a URL such as `https://api.example.com`, or a path such as `/shop`. Default: links are relative. */
  baseUrl?: string
  /** Called after each page with what it cost. If it throws, the process gets a warning and the page is still served. */
  onPage?(report: PageReport, context: unknown): void
}

/** The options that decide the type of a list's replies. */
export interface Declarations<
  F = Fields,
  Key = string | false,
  Output = 'selected' | 'declared',
  Reply = unknown,
  S = Strategy,
  R = Relations,
> {
  /** What a request may name: public name → type, or its long form. */
  fields: F
  /** The field or fields that are unique and never NULL in the result, or `false` if there are none. Default: `'id'`. */
  key?: Key | readonly Key[]
  /** Whether items hold every column that the base query selects, or only declared fields. Default: `'selected'`. */
  output?: Output
  /** How requests and replies are written. Default: the page protocol. */
  protocol?: Protocol<Reply>
  /** Whether pages are found by number or by cursor. Default: `'offset'`. */
  strategy?: S
  /** Other lists that a request may include, and filter or sort through. */
  relations?: { readonly [Name in keyof R]: { [Option in keyof R[Name]]: R[Name][Option] } & RelationOptions }
}

/** The aggregations that a request may ask for beside its page. `Name` is any field that they may name. */
export interface AggregationOptions<
  Name extends string = string,
  Facets = unknown,
  Summary = unknown,
  Groups = unknown,
> {
  /** Counts by value, by range or by date: `{ country: true, total: { ranges: [2, 10] }, issued_at: { by: 'month' } }`. */
  facets?: Facets & { readonly [Field in Name]?: FacetOptions }
  /** Aggregates over all matching rows: `{ revenue: ['total', 'sum'] }`. */
  summary?: Summary & Readonly<Record<string, readonly [field: Name, aggregate: Aggregate]>>
  /** What `group=` may group rows by: `{ country: true, month: { field: 'issued_at', by: 'month' } }`. */
  groups?: Groups & Readonly<Record<string, GroupOptions<Name>>>
}

/** Everything that `defineList` takes. */
export interface ListOptions extends Declarations, Settings, AggregationOptions {}

/** What one page cost. */
export interface PageReport {
  strategy: Strategy
  /** Milliseconds: for the whole page, and summed over its statements. */
  timings: { total: number; database: number }
  /** The statements run, in the order in which they ended. */
  statements: { sql: string; bindings: readonly unknown[]; ms: number }[]
  /** Batches of rows read. */
  iterations: number
  /** Rows that were candidates for the page. */
  examined: number
  /** The bound of `fill` that cut the page short, if one did. */
  safeguard?: keyof FillOptions
}
