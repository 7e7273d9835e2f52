// What is kept in the process's own memory, and its bounds.
import { LRUCache } from 'lru-cache'
import type { CacheStore, ListMemory } from '../core/cache.js'

// An entry's key, its other fields and the LRU's own records.
const ENTRY_BYTES = 500

/** The heap that a text's characters take: a byte each, or two each as soon as one is beyond Latin-1. */
export const bytesOf = (text: string): number => text.length * (/[\u0100-\uffff]/.test(text) ? 2 : 1)

/** The default store: the 10,000 latest entries, within 64 MB. */
export function memoryStore(): CacheStore {
  const entries = new LRUCache<string, { data?: string } | string>({
    max: 10_000,
    maxSize: 64 * 2 ** 20,
    sizeCalculation: (entry) => ENTRY_BYTES + bytesOf(typeof entry === 'string' ? entry : (entry.data ?? '')),
  })
  return { get: (key) => entries.get(key), set: (key, value) => entries.set(key, value as string) }
}

const forOneMinute = <T extends object>() => new LRUCache<string, T>({ max: 100, ttl: 60_000 })

/** What every list remembers between calls, with or without a `cache`: hints for its fast paths, and probes' answers. */
export const newListMemory = (): ListMemory => ({
  quickPages: 0,
  deepTotals: new LRUCache<string, number>({ max: 100 }),
  columnKinds: forOneMinute(),
  answers: forOneMinute(),
})

/** Remembers what `compute` gave for the latest `max` texts of SQL. A long text is rarely sent twice, and is not kept. */
export function memoizeByText<T extends object>(max: number, compute: (text: string) => T): (text: string) => T {
  const kept = new LRUCache<string, T>({
    max,
    maxEntrySize: 5000,
    sizeCalculation: (_, text) => text.length + 1,
    memoMethod: (text) => compute(text),
  })
  return (text) => kept.memo(text)
}
