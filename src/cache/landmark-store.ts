// The store says which landmarks are current by a short id. Each process reads the long list once, and keeps a copy.
import { randomUUID } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import type { Cache, Slot } from '../core/cache.js'
import { LANDMARKS, LANDMARKS_HEAD } from './formats.js'
import { bytesOf } from './memory.js'

/** The landmarks of one order over one set of rows, as a page finds them. */
export interface Landmarks {
  readonly positions: readonly string[]
  /** Whether there are none, and no process is gathering them. */
  readonly areWanted: boolean
  /** Notes the position at which a landmark interval really ends, counted from 1, and drops landmarks that disagree. */
  check(number: number, position: string | undefined): Promise<void>
  /** Runs `find` and stores what it gives, unless too much has been gathered of late. */
  gather(find: () => Promise<string[]>): void
}

// A client that varies its filters can cause this many gatherings, and then one more every `REFILL_MS`.
const ALLOWANCE = 10
const REFILL_MS = 10_000
// How long other processes wait for the one that is gathering.
const CLAIM = 70_000
// The heap that a text in a list takes beside its characters.
const TEXT_BYTES = 40

class LandmarkStore {
  private readonly cache: Cache
  private readonly copies = new LRUCache<string, readonly string[]>({
    max: 100,
    maxSize: 16 * 2 ** 20,
    sizeCalculation: (positions) => positions.reduce((sum, position) => sum + TEXT_BYTES + bytesOf(position), 1),
  })
  /** Ids that proved stale. A store that is failing may go on naming them. */
  private readonly stale = new LRUCache<string, true>({ max: 1000 })
  /** Ends of landmark intervals that were seen while there were no landmarks to check, for those that turn up later. */
  private readonly seen = new LRUCache<string, [number: number, position: string | undefined][]>({ max: 100 })
  /** Keys that were paged deep when there was no allowance to spare. */
  private readonly requested = new LRUCache<string, true>({ max: 1000 })
  private allowance = ALLOWANCE
  private counted = performance.now()
  private busy = false

  constructor(cache: Cache) {
    this.cache = cache
  }

  async open(key: string): Promise<Landmarks> {
    const head = await this.cache.slot(LANDMARKS_HEAD, key)
    const id = head.value?.id
    let positions = id && !this.stale.has(id) ? (this.copies.get(id) ?? (await this.copy(key, id))) : undefined
    const drop = async () => {
      if (id) this.stale.set(id, true)
      positions = undefined
      await head.put(undefined)
    }
    const disagrees = (number: number, position: string | undefined) =>
      positions && number <= positions.length && positions[number - 1] !== position

    const seen = positions && this.seen.get(key)
    if (seen) {
      this.seen.delete(key)
      if (seen.some(([number, position]) => disagrees(number, position))) await drop()
    }
    return {
      positions: positions ?? [],
      areWanted: head.reachable && !positions && (id !== undefined || head.value === undefined),
      check: async (number, position) => {
        if (disagrees(number, position)) await drop()
        if (!positions) this.seen.set(key, [...(this.seen.get(key) ?? []).slice(-20), [number, position]])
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
    this.allowance = Math.min(ALLOWANCE, this.allowance + (now - this.counted) / REFILL_MS)
    this.counted = now
    const may = !this.busy && this.allowance >= (this.requested.has(key) ? 1 : ALLOWANCE / 2 + 1)
    this.requested.set(key, true)
    if (may) this.allowance--
    return may
  }

  private async gather(key: string, head: Slot<{ id?: string }>, find: () => Promise<string[]>): Promise<void> {
    this.busy = true
    this.seen.delete(key)
    try {
      await head.put({}, CLAIM)
      const [id, positions] = [randomUUID(), await find()]
      this.copies.set(id, positions)
      await (await this.cache.slot(LANDMARKS, `${key}:${id}`)).put(positions)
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
