// The store says which landmarks are current by a short id. Each process reads the long list once, and keeps a copy.
import { randomUUID } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import type { Cache, Slot } from '../core/cache.js'
import { LANDMARKS, LANDMARKS_HEAD } from './formats.js'
import { bytesOf } from './memory.js'

/** The landmarks of one order over one set of rows, as a page finds them. */
export interface Landmarks {
  readonly places: readonly string[]
  /** Whether there are none, and no process is gathering them. */
  readonly areWanted: boolean
  /** Notes the place at which a stretch really ends, counted from 1, and drops landmarks that disagree. */
  check(number: number, place: string | undefined): Promise<void>
  /** Runs `find` and stores what it gives, unless too much has been gathered of late. */
  gather(find: () => Promise<string[]>): void
}

// A client that varies its filters can cause this many gatherings, and then one more in each interval.
const ALLOWANCE = 10
const INTERVAL = 10_000
// How long other processes wait for the one that is gathering.
const CLAIM = 70_000
// The heap that a text in a list takes beside its characters.
const TEXT_BYTES = 40

class LandmarkStore {
  private readonly cache: Cache
  private readonly copies = new LRUCache<string, readonly string[]>({
    max: 100,
    maxSize: 16 * 2 ** 20,
    sizeCalculation: (places) => places.reduce((sum, place) => sum + TEXT_BYTES + bytesOf(place), 1),
  })
  /** Ids that proved stale. A store that is failing may go on naming them. */
  private readonly stale = new LRUCache<string, true>({ max: 1000 })
  /** Ends of stretches that were seen while there were no landmarks to check, for those that turn up later. */
  private readonly seen = new LRUCache<string, [number: number, place: string | undefined][]>({ max: 100 })
  /** Keys that were paged deep when there was no allowance to spare. */
  private readonly asked = new LRUCache<string, true>({ max: 1000 })
  private allowance = ALLOWANCE
  private counted = performance.now()
  private busy = false

  constructor(cache: Cache) {
    this.cache = cache
  }

  async open(key: string): Promise<Landmarks> {
    const head = await this.cache.slot(LANDMARKS_HEAD, key)
    const id = head.value?.id
    let places = id && !this.stale.has(id) ? (this.copies.get(id) ?? (await this.copy(key, id))) : undefined
    const drop = async () => {
      if (id) this.stale.set(id, true)
      places = undefined
      await head.put(undefined)
    }
    const disagrees = (number: number, place: string | undefined) =>
      places && number <= places.length && places[number - 1] !== place

    const seen = places && this.seen.get(key)
    if (seen) {
      this.seen.delete(key)
      if (seen.some(([number, place]) => disagrees(number, place))) await drop()
    }
    return {
      places: places ?? [],
      areWanted: head.reachable && !places && (id !== undefined || head.value === undefined),
      check: async (number, place) => {
        if (disagrees(number, place)) await drop()
        if (!places) this.seen.set(key, [...(this.seen.get(key) ?? []).slice(-20), [number, place]])
      },
      gather: (find) => {
        if (this.mayGather(key)) this.gather(key, head, find)
      },
    }
  }

  private async copy(key: string, id: string): Promise<readonly string[] | undefined> {
    const { value } = await this.cache.slot(LANDMARKS, `${key}:${id}`)
    if (value) this.copies.set(id, value)
    return value
  }

  /** Half of the allowance is kept for orders that are asked for again. */
  private mayGather(key: string): boolean {
    const now = performance.now()
    this.allowance = Math.min(ALLOWANCE, this.allowance + (now - this.counted) / INTERVAL)
    this.counted = now
    const may = !this.busy && this.allowance >= (this.asked.has(key) ? 1 : ALLOWANCE / 2 + 1)
    this.asked.set(key, true)
    if (may) this.allowance--
    return may
  }

  private async gather(key: string, head: Slot<{ id?: string }>, find: () => Promise<string[]>): Promise<void> {
    this.busy = true
    this.seen.delete(key)
    try {
      await head.put({}, CLAIM)
      const [id, places] = [randomUUID(), await find()]
      this.copies.set(id, places)
      await (await this.cache.slot(LANDMARKS, `${key}:${id}`)).put(places)
      await head.put({ id })
    } catch {
      // The pages that follow will meet the same fault, and report it.
      await head.put(undefined)
    } finally {
      this.busy = false
    }
  }
}

const LANDMARK_STORE = Symbol('landmark store')

/** The landmarks that a cache holds. A list and its variants share them, as they share their cache. */
export function landmarkStoreOf(cache: Cache & { [LANDMARK_STORE]?: LandmarkStore }): LandmarkStore {
  cache[LANDMARK_STORE] ??= new LandmarkStore(cache)
  return cache[LANDMARK_STORE]
}
