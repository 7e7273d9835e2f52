import { expect } from 'vitest'

/** A list with a cache in `store`, and a landmark at every tenth row. */
export function withLandmarks(list, store, thresholds = {}) {
  const cached = list.with({ cache: { ttl: 600_000, store } })
  return {
    ...cached,
    thresholds: {
      ...cached.thresholds,
      landmarkInterval: 10,
      pagesAtOnce: 1,
      farEnd: 20,
      keysOnly: 30,
      slowSeekMs: 60_000,
      ...thresholds,
    },
  }
}

/** Waits until no gathering is under way in a Map, and with `some`, until one has ended. */
export function gathered(store, some = true) {
  const heads = () => [...store].filter(([key]) => key.includes('landmarks-head')).map(([, entry]) => entry.data)
  const isDone = () => !heads().includes('{}') && (!some || heads().some((data) => data?.includes('"id"')))
  return expect.poll(isDone, { timeout: 20_000, interval: 3 }).toBe(true)
}
