/** The `id` of each item, in order. */
export const ids = (items) => items.map((item) => item.id)

/** The integers from `from` to `to`, both included. */
export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i)
