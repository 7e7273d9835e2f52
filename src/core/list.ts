import type { KeyObject } from 'node:crypto'
import type { Aggregate, FacetOptions, GroupOptions } from './aggregations.js'
import type { Cache, ListMemory } from './cache.js'
import type { Field, Fields } from './field.js'
import type { CheckedNames, CheckedSort } from './names.js'
import type {
  AggregationOptions,
  Declarations,
  Limits,
  ListOptions,
  NamedFilter,
  Settings,
  Strategy,
} from './options.js'
import type { Protocol } from './protocol.js'
import type { ParamName } from './query.js'
import type { Relation } from './relation.js'
import type { Thresholds } from './thresholds.js'

/** What the type checker knows of a list. */
export interface ListTypes {
  fields: Fields
  key: string | false
  output: 'selected' | 'declared'
  reply: unknown
  strategy: Strategy
  relations: unknown
  named: unknown
  facets?: unknown
  summary?: unknown
  groups?: unknown
}

/** The list of a declared relation. */
export type RelatedList<R> = R extends { list: infer L } ? (L extends () => infer Given ? Given : L) : never

/** The names of some fields, and the dotted paths through some relations. Past a list of unknown type, any path. */
export type Paths<F, R> =
  | (keyof F & string)
  | `${keyof F & number}`
  | { [Name in keyof R & string]: `${Name}.${PathsOf<RelatedList<R[Name]>>}` }[keyof R & string]

type PathsOf<L> = L extends { readonly types?: infer T extends ListTypes }
  ? string extends keyof T['fields']
    ? string
    : Paths<T['fields'], T['relations']>
  : string

/** Lets the type checker note how each named filter was written. */
export interface NamedAs<N> {
  namedFilters?: { readonly [Param in keyof N]: { [Part in keyof N[Param]]: N[Param][Part] } }
}

type Defaulted = 'defaultSize' | 'maxSize' | 'oversize' | 'firstPage' | 'defaultJoin' | 'timeZone' | 'like' | 'count'

/** A list's options, checked and with their defaults filled in. */
export interface ListSettings
  extends Readonly<
      Required<
        Pick<ListOptions, Defaulted | 'output' | 'strategy' | 'fill' | 'unknownIncludes' | 'fieldParams' | 'strict'>
      >
    >,
    Readonly<Pick<ListOptions, 'baseUrl' | 'fullText' | 'onPage' | 'rank' | 'timeout'>> {
  readonly fields: ReadonlyMap<string, Field>
  /** Empty under `key: false`, and when `paginate` is given no list. */
  readonly key: readonly Field[]
  readonly defaultSort: readonly string[]
  readonly search: readonly string[]
  /** Each param's names, the strongest first. */
  readonly params: Readonly<Record<ParamName, readonly string[]>>
  /** @internal Every name that the standard params and the named filters go by. */
  readonly paramNames: ReadonlySet<string>
  readonly namedFilters: ReadonlyMap<string, NamedFilter>
  readonly facets: ReadonlyMap<string, FacetOptions>
  readonly summary: ReadonlyMap<string, readonly [field: string, aggregate: Aggregate]>
  readonly groups: ReadonlyMap<string, GroupOptions>
  readonly relations: ReadonlyMap<string, Relation>
  /** The relations of relations that a request may reach. */
  readonly paths: readonly string[]
  readonly defaultIncludes: readonly string[]
  readonly limits: Readonly<Limits>
  readonly protocol: Protocol
  /** @internal */
  readonly cache?: Cache
  /** @internal Derived from `secret`. */
  readonly cursorKeys: readonly KeyObject[]
  /** @internal */
  readonly thresholds: Thresholds
  /** @internal */
  readonly memory: ListMemory
}

/** What a request may ask and what it gets back. Made by `defineList`. */
export interface List<T extends ListTypes = ListTypes> extends ListSettings {
  /** For the type checker only; it has no value. */
  readonly types?: T
  /** Drops all that this list and its variants have cached, in every process. Resolves to `false` if the store failed. */
  clearCache(): Promise<boolean>
  /** Another name for `clearCache`. */
  clearCounts(): Promise<boolean>
  /**
   * A variant of this list. Each option given replaces the old one whole.
   * @example const forAdmins = users.with({ maxSize: 5000 })
   */
  with<
    const F extends Fields = T['fields'],
    const Key extends (keyof F & string) | false = T['key'] & ((keyof F & string) | false),
    Output extends ListTypes['output'] = T['output'],
    Reply = T['reply'],
    S extends Strategy = T['strategy'],
    R = T['relations'],
    const N = T['named'],
    Named = unknown,
    const Facets = T['facets'],
    const Summary = T['summary'],
    const Groups = T['groups'],
    const Sort extends string | readonly string[] = string | readonly string[],
    Search extends string = never,
  >(
    overrides: Partial<Declarations<F, Key, Output, Reply, S, R>> &
      Settings<NoInfer<Paths<F, R>>, Named, NoInfer<N>, Search, CheckedSort<Sort, F, R>> &
      NamedAs<N> &
      AggregationOptions<NoInfer<Paths<F, R>>, Facets, Summary, Groups> &
      CheckedNames<F, R, Facets, Groups>,
  ): NoInfer<
    List<{
      fields: F
      key: Key
      output: Output
      reply: Reply
      strategy: S
      relations: R
      named: N
      facets: Facets
      summary: Summary
      groups: Groups
    }>
  >
}
