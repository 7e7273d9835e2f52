const NEVER = { keysOnly: Infinity, farEnd: Infinity, inlineCountAfter: Infinity, parallelCountAfterMs: 60_000 }

/** Thresholds that force each fast path, alone and together. */
export const FAST_PATHS = [
  { keysOnly: 0 },
  { farEnd: 0 },
  { keysOnly: 0, farEnd: 0 },
  { parallelCountAfterMs: 0 },
  { inlineCountAfter: 0 },
  { keysOnly: 0, inlineCountAfter: 0 },
]

/** The same list, taking only the fast paths whose thresholds are given. */
export const forced = (list, thresholds = {}) => ({
  ...list,
  thresholds: { ...list.thresholds, ...NEVER, ...thresholds },
})
