import { hash, randomUUID } from 'node:crypto'
import type { Cache, Caller, CountCacheOptions, Format, Slot } from '../core/cache.js'
import { QueryError } from '../core/errors.js'
import { type Signal, within } from '../util/stopping.js'
import { hasMethod, isRecord } from '../util/values.js'
import { scopedKeys } from './keys.js'
import { memoryStore } from './memory.js'
import { SingleFlight } from './single-flight.js'

// A store that takes longer than this is done without.
const STORE_TIMEOUT = 250
// Given so that a store's own default does not apply. It is the most days that fit a timer.
const GENERATION_TTL = 24 * 86_400_000

/** `name` tells this list's entries from other lists' in a shared store. */
export function createCache(
  { ttl, store = memoryStore(), scope }: CountCacheOptions,
  keeps: Cache['keeps'],
  name: string,
): Cache {
  const namespace = hash('sha256', name).slice(0, 16)
  // Clearing sets a new generation, as a store cannot list its keys. Every kind of entry shares the totals' own.
  const generationKey = `pagewright:count:1:${namespace}:generation`
  let flights = new SingleFlight<object | undefined>()
  let starting: Promise<string | undefined> | undefined
  let failing = false

  /** Returns `undefined` if the store fails or hangs, and warns once for each spell of that. */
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

  /** Returns the new generation, or `undefined` if the store says that it failed. */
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

  async function fetch<T>(
    format: Format<T>,
    digest: string,
    caller: Caller,
    load: (signals: readonly Signal[]) => Promise<T>,
  ): Promise<T> {
    const { key, value, generation, keep } = await open(format, digest)
    if (value !== undefined) return value

    let own: Promise<T> | undefined
    const share = () =>
      flights.run(`${generation}:${key}`, caller, async (signals) => {
        own = load(signals)
        const fields = format.write(await own, key)
        if (fields) await keep(fields)
        return fields
      })
    // Another caller's work may fail for reasons of its own, such as its pool closing. A time-out would only recur.
    const isFinal = (error: unknown) => own || (error instanceof QueryError && error.status === 504)
    const fields = await share()
      .catch((error) => (isFinal(error) ? Promise.reject(error) : share()))
      .catch((error) => (isFinal(error) ? Promise.reject(error) : undefined))
    for (const signal of caller.call.signals) if (signal.aborted) throw signal.reason
    // Those who joined each read a copy, so that none can change another's rows.
    return own ?? (fields && format.read({ ...fields }, key)) ?? load(caller.call.signals)
  }

  /** Sets a new generation and reads it back, as some stores report success for a write that they refused. */
  async function renew(): Promise<{ written?: string; found?: string }> {
    const written = await newGeneration()
    const [found] = (written && (await ask(() => [store.get(generationKey)]))) || []
    return { written, found: typeof found === 'string' ? found : undefined }
  }

  async function clear(): Promise<boolean> {
    flights = new SingleFlight()
    const first = await renew()
    if (!first.found || first.found === first.written) return first.found !== undefined
    // Either the write was refused, or another clearing overtook it. Only in the first case does the generation stand still.
    const { found } = await renew()
    return found !== undefined && found !== first.found
  }

  return { keeps, keyFor: scopedKeys(scope), slot, fetch, clear }
}
