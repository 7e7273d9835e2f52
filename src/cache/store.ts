import { hash, randomUUID } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import type { Cache, CacheStore, CountCacheOptions, Format, Slot } from '../core/cache.js'
import { QueryError } from '../core/errors.js'
import { within } from '../core/stopping.js'
import { hasMethod, isRecord } from '../core/values.js'

// A store that takes longer than this is done without.
const STORE_TIMEOUT = 250
// Given so that a store's own default does not apply. It is the most days that fit a timer.
const GENERATION_TTL = 24 * 86_400_000

function inMemory(): CacheStore {
  const entries = new LRUCache<string, { data?: string } | string>({
    max: 10_000,
    maxSize: 64 * 2 ** 20,
    sizeCalculation: (entry) => 200 + (typeof entry === 'string' ? 0 : (entry.data?.length ?? 0)),
  })
  return { get: (key) => entries.get(key), set: (key, value) => entries.set(key, value as string) }
}

/** `name` tells this list's entries from other lists' in a shared store. */
export function createCache(
  { ttl, store = inMemory(), scope }: CountCacheOptions,
  keeps: Cache['keeps'],
  name: string,
): Cache {
  const namespace = hash('sha256', name).slice(0, 16)
  // Clearing sets a new generation, as a store cannot list its keys. Every kind of entry shares the totals' own.
  const generationKey = `pagewright:count:1:${namespace}:generation`
  const underWay = new Map<string, Promise<object | undefined>>()
  let starting: Promise<string | undefined> | undefined
  let failing = false

  /** Gives nothing if the store fails or hangs, and warns once for each spell of that. */
  async function ask(work: () => unknown[]): Promise<unknown[] | undefined> {
    try {
      const given = work()
      const answers = given.some((one) => hasMethod(one, 'then'))
        ? await within(Promise.all(given), [], STORE_TIMEOUT)
        : given
      failing = false
      return answers
    } catch (error) {
      if (!failing)
        process.emitWarning(
          `The store of a list's cache failed, so the database is being asked: ${error}`,
          'PagewrightWarning',
        )
      failing = true
      return undefined
    }
  }

  /** Gives the new generation, or nothing if the store did not take it. */
  async function newGeneration(): Promise<string | undefined> {
    const generation = randomUUID()
    const answers = await ask(() => [store.set(generationKey, generation, Math.max(ttl, GENERATION_TTL))])
    return answers && answers[0] !== false ? generation : undefined
  }

  /** An entry stored under no generation would come back after a clearing, as soon as the store lost that key. */
  function firstGeneration(): Promise<string | undefined> {
    starting ??= newGeneration().finally(() => {
      starting = undefined
    })
    return starting
  }

  async function open<T>(format: Format<T>, digest: string) {
    const key = `pagewright:${format.name}:${namespace}:${digest}`
    const found = await ask(() => [store.get(key), store.get(generationKey)])
    const [entry, stored] = found ?? []
    const current = typeof stored === 'string' ? stored : ''
    // `expires` is for stores that ignore a time to live.
    const isLive = isRecord(entry) && entry.generation === current && Number(entry.expires) > Date.now()
    const value = isLive ? format.read(entry, key) : undefined
    const generation = found && (current || (value === undefined ? await firstGeneration() : undefined))

    async function keep(fields: object | undefined, lifetime = ttl): Promise<void> {
      if (generation)
        await ask(() => [
          store.set(key, { ...fields, generation, expires: fields ? Date.now() + lifetime : 0 }, lifetime),
        ])
    }
    return { key, value, generation, keep }
  }

  async function slot<T>(format: Format<T>, digest: string): Promise<Slot<T>> {
    const { key, value, generation, keep } = await open(format, digest)
    const put: Slot<T>['put'] = (next, lifetime) =>
      keep(next === undefined ? undefined : format.write(next, key), lifetime && Math.min(lifetime, ttl))
    return { value, reachable: generation !== undefined || value !== undefined, put }
  }

  async function fetch<T>(format: Format<T>, digest: string, load: () => Promise<T>): Promise<T> {
    const { key, value, generation, keep } = await open(format, digest)
    if (value !== undefined) return value

    const flight = `${generation}:${key}`
    const joined = underWay.get(flight)
    if (joined) {
      // Another request's work may fail for reasons of its own, such as its transaction ending.
      const fields = await joined.catch((error) =>
        error instanceof QueryError && error.status === 504 ? Promise.reject(error) : undefined,
      )
      return (fields && format.read({ ...fields }, key)) ?? load()
    }
    const loading = load()
    const keeping = loading.then(async (loaded) => {
      const fields = format.write(loaded, key)
      if (fields) await keep(fields)
      return fields
    })
    underWay.set(flight, keeping)
    await keeping.finally(() => underWay.get(flight) === keeping && underWay.delete(flight))
    return loading
  }

  async function clear(): Promise<boolean> {
    underWay.clear()
    return (await newGeneration()) !== undefined
  }

  return { scope, keeps, slot, fetch, clear }
}
