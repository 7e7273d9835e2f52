import type { Signal } from '../util/stopping.js'
import type { ColumnKind } from './field.js'

/** Where things are kept: a `Keyv`, a `Map`, or the like. It must give back the objects that it is given. */
export interface CacheStore {
  get(key: string): unknown
  set(key: string, value: unknown, ttl?: number): unknown
}

/** Keeps totals for a while, by database, SQL, values and scope. */
export interface CountCacheOptions {
  /** Milliseconds for which what is kept is used. */
  ttl: number
  /** Default: the 10,000 latest entries, up to about 64 MB, in memory. */
  store?: CacheStore
  /**
   * Whatever else decides which rows a request sees, such as the tenant under row-level security. Return plain data,
   * or `null` for no scope. A result that is or holds `undefined` or NaN is not cached.
   */
  scope?(context: unknown): unknown
}

/** Keeps totals, facets, summaries and landmarks, by which a deep page is a seek and a short skip. */
export interface CacheOptions extends CountCacheOptions {
  /** Keeps whole pages too, so that a repeated request runs no statement. Default: `false`. */
  pages?: boolean
}

/** A kind of thing that is kept, and its stored format. Stored things outlive releases, so a change needs a new version. */
export interface Format<T> {
  /** Its name and version in keys, such as `count:1`. */
  readonly name: string
  /** The fields of an entry, or `undefined` if this value cannot be kept. */
  write(value: T, key: string): object | undefined
  /** Returns `undefined` if the entry is not what `write` gave for this key. */
  read(entry: Readonly<Record<string, unknown>>, key: string): T | undefined
}

/** One key of a store, as it was just read. */
export interface Slot<T> {
  readonly value?: T
  /** Whether the store answered. If not, `put` does nothing. */
  readonly reachable: boolean
  /** Keeps a value, or with none empties the slot. It is lost if the cache has been cleared since the slot was read. */
  put(value: T | undefined, ttl?: number): Promise<void>
}

/** Who asks for something that may be kept, or shared with other callers. */
export interface Caller {
  /** Whether it is tied to a transaction or a connection, which may see rows that others do not. */
  readonly pinned: boolean
  /** Milliseconds for each of its statements. */
  readonly timeout?: number
  readonly call: { readonly context: unknown; readonly signals: readonly Signal[] }
}

/** A list's cache. A store that fails or is slow costs time, and never an error. */
export interface Cache {
  /** Each includes those before it. */
  readonly keeps: 'totals' | 'landmarks' | 'pages'
  /** The digest of `identity` and the caller's scope, or `undefined` if this caller must not use the cache. */
  keyFor(caller: Caller, identity: readonly unknown[]): Promise<string | undefined>
  slot<T>(format: Format<T>, digest: string): Promise<Slot<T>>
  /** A value from the store, from work that is under way for the same key, or from `load`, which must stop at its signals. */
  fetch<T>(
    format: Format<T>,
    digest: string,
    caller: Caller,
    load: (signals: readonly Signal[]) => Promise<T>,
  ): Promise<T>
  /** Resolves to whether the store is seen to have dropped every entry. */
  clear(): Promise<boolean>
}

/** A map in memory that forgets its oldest entries. */
export interface BoundedMap<T> {
  get(key: string): T | undefined
  set(key: string, value: T | undefined): unknown
}

/** What every list remembers between calls, with or without a `cache`. */
export interface ListMemory {
  /** How many pages in a row have needed a count and been quick. */
  quickPages: number
  /** The latest totals of deep pages, by a digest of their count. A stale one only costs time. */
  readonly deepTotals: BoundedMap<number>
  /** What the database has told of each base's columns in the last minute, by their names in lowercase. */
  readonly columnKinds: BoundedMap<ReadonlyMap<string, ColumnKind | undefined>>
  /** The answers to other probes of the schema in the last minute, such as how a column's text compares. */
  readonly answers: BoundedMap<Record<string, unknown>>
}
