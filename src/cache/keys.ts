import type { Cache, CountCacheOptions } from '../core/cache.js'
import { digestOf } from './digest.js'

/** Whether a value is, or holds at any depth, what a failed look-up gives: `undefined`, NaN or an invalid date. */
function hasGap(value: unknown): boolean {
  if (value instanceof Date) return Number.isNaN(value.getTime())
  if (Array.isArray(value)) return Array.from(value).some(hasGap)
  if (typeof value !== 'object' || value === null) return value === undefined || Number.isNaN(value)
  if (value instanceof Uint8Array) return false
  // A digest sees such an object, an ObjectId for example, only as its JSON.
  if ('toJSON' in value && typeof value.toJSON === 'function') return hasGap(value.toJSON())
  return Object.values(value).some(hasGap)
}

/** Makes a cache's `keyFor`, which adds the caller's scope to every key. */
export function scopedKeys(scope: CountCacheOptions['scope']): Cache['keyFor'] {
  let warned = false
  return async ({ pinned, call }, identity) => {
    const value = scope ? await scope(call.context) : null
    // A transaction may see rows that others cannot, unless a scope says whose view it is.
    if (value === null) return pinned ? undefined : digestOf([...identity, scope ? null : undefined])
    if (digestOf([value]) && !hasGap(value)) return digestOf([...identity, value])
    if (!warned)
      process.emitWarning(
        "A cache's `scope` gave undefined, NaN or an object that is not plain data, perhaps within an array or object, so such requests are not cached. Return an id, or null for a request that has no scope.",
        'PagewrightWarning',
      )
    warned = true
    return undefined
  }
}
