const FAR_INDEX = 2 ** 30

/**
 * Prepares an empty object for a key that a client chose. Given the key `1000`, V8 would reserve a slot for every
 * lower index. Once an object has held a very large index, it keeps its indexes in a hash table instead.
 */
export function sparse(record: Record<string, unknown>): Record<string, unknown> {
  record[FAR_INDEX] = undefined
  delete record[FAR_INDEX]
  return record
}

/** Works as `Object.fromEntries` does, but numeric keys take no more memory than others. */
export function recordOf(entries: readonly (readonly [string, unknown])[]): Record<string, unknown> {
  if (!entries.some(([key]) => /^\d+$/.test(key))) return Object.fromEntries(entries)
  const record = sparse({})
  for (const [key, value] of entries)
    Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true })
  return record
}
