import type { Thresholds } from '../core/thresholds.js'

export const DEFAULT_THRESHOLDS: Thresholds = Object.freeze({
  keysOnly: 200,
  farEnd: 1000,
  parallelCountAfterMs: 50,
  inlineCountAfter: 20,
  estimate: 10_000,
  batch: 1000,
  landmarkInterval: 1000,
  pagesAtOnce: 8,
  slowSeekMs: 50,
})
