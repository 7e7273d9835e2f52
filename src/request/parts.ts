// A few bytes of a request can take a hundred times their size once parsed, and more once a protocol has turned them
// into conditions. So the parts of a request are counted before anything is built from them.
import { RequestError } from '../core/errors.js'
import type { Limits } from '../core/options.js'
import type { Params } from '../core/query.js'
import { show } from '../util/wording.js'

/** The parts that any list allows. A few megabytes of heap hold them, whatever their shape. */
export const MOST_PARTS = 30_000

/** The parts allowed in the params that a list reads. Raised limits make room for a client's objects round each value. */
export const partsAllowed = ({ values, conditions }: Limits): number =>
  Math.max(MOST_PARTS, 10 * values + 50 * conditions)

export const tooManyParts = (param: string, what: string, most: number): RequestError =>
  new RequestError(
    'limit_exceeded',
    param.slice(0, 100),
    `${show(param)} has too many ${what}: at most ${most} are allowed.`,
  )

/** How often a global pattern matches. It stops counting once past `most`. */
export function countMatches(text: string, pattern: RegExp, most: number): number {
  let count = 0
  pattern.lastIndex = 0
  while (count <= most && pattern.test(text)) count++
  return count
}

/** Whether JSON text opens more than `most` lists and objects. */
export function exceedsContainers(json: string, most: number): boolean {
  if (json.length <= most) return false
  let count = 0
  let inString = false
  for (let i = 0; i < json.length && count <= most; i++) {
    const character = json[i]
    if (character === '\\') i++
    else if (character === '"') inString = !inString
    else if (!inString && (character === '[' || character === '{')) count++
  }
  return count > most
}

/** Where text may be split later: into a list of names or values, or as JSON. */
const SEPARATOR = /[,[{]/g

/** Counts values at every depth, and the separators in text. It stops once past `most`, and never recurses. */
function countParts(value: unknown, most: number): number {
  const pending = [value]
  let count = 0
  while (pending.length > 0 && count <= most) {
    const next = pending.pop()
    if (typeof next === 'string') count += countMatches(next, SEPARATOR, most - count)
    if (typeof next !== 'object' || next === null) continue
    const keys = Array.isArray(next) ? undefined : Object.keys(next)
    count += keys ? keys.length + partsInGaps(keys) : (next as unknown[]).length
    if (count <= most) for (const member of Object.values(next)) pending.push(member)
  }
  return count
}

/** A copy of `{ "1000": 1 }` takes 12 KB, as V8 reserves a slot for each index that is skipped, up to 1,024 in a row. */
function partsInGaps(keys: readonly string[]): number {
  let skipped = 0
  let previous = -1
  for (const index of keys.map(Number)) {
    if (index > previous && index - previous <= 1024) skipped += index - previous - 1
    previous = index
  }
  return Math.floor(skipped / 16)
}

/**
 * Returns params that refuse to give out more parts, over all names, than the limits allow.
 * A param that is never read, such as a table's `rowSelection`, is not counted.
 */
export function limitParts(params: Params, limits: Limits): Params {
  const most = partsAllowed(limits)
  const counts = new Map<string, number>()
  let total = 0

  function counted<T>(name: string, value: T): T {
    if (value === undefined || (Array.isArray(value) && value.length === 0)) return value
    // One param may be read several times and in several shapes. The largest counts.
    const added = countParts(value, most) - (counts.get(name) ?? 0)
    if (added <= 0) return value
    if (total + added > most) throw tooManyParts(name, 'parts', most)
    total += added
    counts.set(name, (counts.get(name) ?? 0) + added)
    return value
  }

  const limited = (source: Params): Params => ({
    all: (name) => counted(name, source.all(name)),
    sent: (name) => counted(name, source.sent(name)),
    bare: (name) => counted(name, source.bare(name)),
    nested: (name) => counted(name, source.nested(name)),
    tree: (name) => counted(name, source.tree(name)),
    names: source.names,
    without: (names) => limited(source.without(names)),
  })
  return limited(params)
}
