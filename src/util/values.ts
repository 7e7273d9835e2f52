/** An object that is not an array. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** Whether `value` has this method. Nothing that a client sends can have one. */
export function hasMethod(value: unknown, name: string): boolean {
  return isRecord(value) && typeof value[name] === 'function'
}

/** One value or a list of them, as a list. */
export function toArray<T>(value: T | readonly T[] | undefined): readonly T[] {
  if (value === undefined) return []
  return Array.isArray(value) ? value : [value as T]
}

/** Blank params count as absent. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '')
}

/** What an item holds at a dotted path. Through a list, it is a list. */
export function valueAt(item: unknown, path: string): unknown {
  const step = (value: unknown, name: string): unknown => {
    if (Array.isArray(value)) return value.map((one) => step(one, name))
    return isRecord(value) ? value[name] : value === null ? null : undefined
  }
  return path.split('.').reduce(step, item)
}

/** The members under each key, in the order met. */
export function groupBy<T, Key, Member>(
  all: Iterable<T>,
  keyOf: (one: T) => Key,
  memberOf: (one: T) => Member,
): Map<Key, Member[]> {
  const groups = new Map<Key, Member[]>()
  for (const one of all) {
    const key = keyOf(one)
    groups.get(key)?.push(memberOf(one)) ?? groups.set(key, [memberOf(one)])
  }
  return groups
}
