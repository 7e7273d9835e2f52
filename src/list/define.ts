import { newListMemory } from '../cache/memory.js'
import { createCache } from '../cache/store.js'
import type { Cache } from '../core/cache.js'
import { checkOptions, checkOptionValues } from '../core/check-options.js'
import { ConfigError } from '../core/errors.js'
import type { Fields } from '../core/field.js'
import type { List, ListSettings, ListTypes, NamedAs, Paths } from '../core/list.js'
import type { CheckedNames, CheckedSort } from '../core/names.js'
import type { AggregationOptions, Declarations, ListOptions, Settings, Strategy } from '../core/options.js'
import type { PageEnvelope } from '../core/page.js'
import { deriveKey } from '../cursors/bytes.js'
import { splitNames } from '../parse/param-context.js'
import { pageProtocol } from '../protocols/page.js'
import { hasMethod, toArray } from '../util/values.js'
import { checkSettings } from './checks.js'
import { resolveFields } from './fields.js'
import { resolveParamNames } from './param-names.js'
import { resolveRelations } from './relations.js'
import { DEFAULT_LIMITS, LIST_RULES, SIZE_RULES } from './schema.js'
import { DEFAULT_THRESHOLDS } from './thresholds.js'

/**
 * Declares what requests may ask of a list. Call it once, at start-up: it throws a `ConfigError` for a wrong option.
 * @example
 * const tracks = defineList({
 *   fields: { id: 'integer', name: 'string', price: 'decimal' },
 *   search: ['name'],
 * })
 */
export function defineList<
  const F extends Fields,
  const Key extends (keyof F & string) | false = 'id' & keyof F,
  Output extends ListTypes['output'] = 'selected',
  Reply = PageEnvelope,
  S extends Strategy = 'offset',
  R = Record<never, never>,
  const N = unknown,
  Named = unknown,
  const Facets = unknown,
  const Summary = unknown,
  const Groups = unknown,
  const Sort extends string | readonly string[] = string | readonly string[],
  Search extends string = never,
>(
  options: Declarations<F, Key, Output, Reply, S, R> &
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
export function defineList(options: unknown): List {
  return build(options as ListOptions)
}

/** A variant shares its parent's cache, so that clearing either clears both. */
function build(options: ListOptions, inherited?: Cache): List {
  checkOptions('defineList', options, LIST_RULES)
  const relations = resolveRelations(options.relations ?? {}, options.fields ?? {})
  const { fields, key } = resolveFields(options, relations)
  const cache = inherited ?? cacheFor(options, [...fields.keys()].sort().join())
  const clearCache = async () => cache?.clear() ?? true
  const settings = {
    fields,
    key,
    cache,
    relations,
    ...resolveSettings(options),
  }
  checkSettings(settings)
  return Object.freeze({
    ...settings,
    clearCache,
    clearCounts: clearCache,
    with: (overrides: Partial<ListOptions>) =>
      build(
        { ...options, ...overrides },
        'cache' in Object(overrides) || (!options.cache && 'countCache' in Object(overrides)) ? undefined : cache,
      ),
  }) as List
}

function cacheFor({ cache, countCache }: ListOptions, name: string): Cache | undefined {
  if (cache) return createCache(cache, cache.pages ? 'pages' : 'landmarks', name)
  return countCache && createCache(countCache, 'totals', name)
}

/** What `paginate` uses when it is given no list: pages, and nothing else. */
export const unlisted = Object.freeze({
  fields: new Map(),
  key: [],
  relations: new Map(),
  ...resolveSettings({}),
  clearCache: async () => true,
  clearCounts: async () => true,
  with: (overrides: ListOptions) => defineList(overrides),
}) as List

export function checkList(list: unknown, caller: string): asserts list is List {
  if (!hasMethod(list, 'with')) throw new ConfigError(`${caller} takes a list made by defineList({ fields: … }).`)
}

/** A list with other sizes, for one call. */
export function resized(list: List, { defaultSize, maxSize }: Pick<Settings, 'defaultSize' | 'maxSize'>): List {
  if (defaultSize === undefined && maxSize === undefined) return list
  checkOptionValues({ defaultSize, maxSize }, SIZE_RULES)
  return { ...list, ...resolveSizes(defaultSize, maxSize ?? list.maxSize, list.defaultSize) }
}

function resolveSizes(defaultSize: number | undefined, maxSize: number, usual: number) {
  if (defaultSize !== undefined && defaultSize > maxSize) {
    throw new ConfigError(`defaultSize: ${defaultSize} is above maxSize, ${maxSize}. Raise maxSize too.`)
  }
  return { defaultSize: defaultSize ?? Math.min(usual, maxSize), maxSize }
}

function resolveSettings(options: Partial<ListOptions>): Omit<ListSettings, 'fields' | 'key' | 'relations'> {
  const protocol = options.protocol ?? pageProtocol
  const { defaults = {} } = protocol
  const params = resolveParamNames(options)
  const limits = Object.entries(options.limits ?? {}).filter(([, limit]) => limit !== undefined)
  return {
    ...resolveSizes(options.defaultSize, options.maxSize ?? 1000, defaults.defaultSize ?? 10),
    protocol,
    defaultSort: toArray(options.defaultSort),
    search: options.search ?? [],
    oversize: options.oversize ?? 'cap',
    firstPage: options.firstPage ?? defaults.firstPage ?? 0,
    defaultJoin: options.defaultJoin ?? 'or',
    output: options.output ?? 'selected',
    timeZone: options.timeZone ?? 'UTC',
    like: options.like ?? {},
    params,
    paramNames: new Set([
      ...Object.values(params).flat(),
      ...Object.keys(options.namedFilters ?? {}),
      ...toArray(protocol.offsetParam),
    ]),
    fieldParams: options.fieldParams ?? false,
    strict: options.strict ?? false,
    namedFilters: new Map(Object.entries(options.namedFilters ?? {})),
    facets: new Map(Object.entries(options.facets ?? {}).flatMap(([name, facet]) => (facet ? [[name, facet]] : []))),
    summary: new Map(Object.entries(options.summary ?? {})),
    groups: new Map(Object.entries(options.groups ?? {})),
    paths: options.paths ?? [],
    defaultIncludes: splitNames(toArray(options.defaultIncludes), 'defaultIncludes'),
    unknownIncludes: options.unknownIncludes ?? 'reject',
    strategy: options.strategy ?? 'offset',
    cursorKeys: toArray(options.secret).map(deriveKey),
    fill: options.fill ?? {},
    count: options.count ?? defaults.count ?? (options.strategy === 'cursor' ? 'none' : 'exact'),
    limits: { ...DEFAULT_LIMITS, ...Object.fromEntries(limits) },
    baseUrl: options.baseUrl?.replace(/\/$/, ''),
    fullText: options.fullText,
    rank: options.rank,
    onPage: options.onPage,
    timeout: options.timeout,
    thresholds: DEFAULT_THRESHOLDS,
    memory: newListMemory(),
    ...protocol.fixed,
  }
}
