// Stored totals outlive releases: a change to an entry or to a key needs a new version in both.
import { hash, randomUUID } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import type { CountCache, CountCacheOptions, CountStore, Total } from '../core/count.js'
import { QueryError } from '../core/errors.js'
import { within } from '../core/stopping.js'

interface Entry extends Total {
  readonly version: 1
  /** Clearing sets a new one, as a store cannot list its keys. */
  readonly generation: string
  /** In epoch milliseconds, for stores that ignore a time to live. */
  readonly expires: number
}

const PREFIX = 'pagewright:count:1'
// A store that takes longer than this costs a recount.
const STORE_TIMEOUT = 250
// Given so that a store's own default does not apply. It is the most days that fit a timer.
const GENERATION_TTL = 24 * 86_400_000

function inMemory(): CountStore {
  const entries = new LRUCache<string, object | string>({ max: 10_000 })
  return { get: (key) => entries.get(key), set: (key, value) => entries.set(key, value as object) }
}

/** `name` tells this list's totals from other lists' in a shared store. */
export function createCountCache({ ttl, store = inMemory(), scope }: CountCacheOptions, name: string): CountCache {
  const namespace = `${PREFIX}:${hash('sha256', name).slice(0, 16)}`
  const underWay = new Map<string, Promise<Total>>()
  const generationKey = `${namespace}:generation`
  let starting: Promise<string | undefined> | undefined
  let failing = false

  /** Gives nothing if the store fails or hangs, and warns once for each spell of that. */
  async function ask<T>(work: () => T): Promise<[Awaited<T>] | undefined> {
    try {
      const answer = await within(work(), [], STORE_TIMEOUT)
      failing = false
      return [answer]
    } catch (error) {
      if (!failing)
        process.emitWarning(
          `The store of countCache failed, so totals are being counted: ${error}`,
          'PagewrightWarning',
        )
      failing = true
      return undefined
    }
  }

  /** Gives the new generation, or nothing if the store did not take it. */
  async function newGeneration(): Promise<string | undefined> {
    const generation = randomUUID()
    const answer = await ask(() => store.set(generationKey, generation, Math.max(ttl, GENERATION_TTL)))
    return answer && answer[0] !== false ? generation : undefined
  }

  /** A total stored under no generation would come back after a clearing, as soon as the store lost that key. */
  function firstGeneration(): Promise<string | undefined> {
    starting ??= newGeneration().finally(() => {
      starting = undefined
    })
    return starting
  }

  async function fetch(digest: string, count: () => Promise<Total>): Promise<Total> {
    const key = `${namespace}:${digest}`
    const [found] = (await ask(() => Promise.all([store.get(key), store.get(generationKey)]))) ?? []
    const current = String(found?.[1] ?? '')
    const entry = found?.[0] as Partial<Entry> | null | undefined
    if (
      entry?.version === 1 &&
      entry.generation === current &&
      Number(entry.expires) > Date.now() &&
      Number.isSafeInteger(entry.total)
    ) {
      return { total: Number(entry.total), exact: entry.exact === true }
    }

    const generation = found && (current || (await firstGeneration()))
    const flight = `${generation}:${key}`
    // Another request's count may fail for reasons of its own, such as its transaction ending.
    const joined = underWay
      .get(flight)
      ?.catch((error) => (error instanceof QueryError && error.status === 504 ? Promise.reject(error) : count()))
    if (joined) return joined
    const counting = count().then(async (total) => {
      if (generation)
        await ask(() =>
          store.set(key, { version: 1, ...total, generation, expires: Date.now() + ttl } satisfies Entry, ttl),
        )
      return total
    })
    underWay.set(flight, counting)
    return counting.finally(() => underWay.get(flight) === counting && underWay.delete(flight))
  }

  async function clear(): Promise<boolean> {
    underWay.clear()
    return (await newGeneration()) !== undefined
  }

  return { scope, fetch, clear }
}
