const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]

/**
 * The median milliseconds of each contender. They take turns, and the first of each round rotates. With `settle`, a
 * short turn begins with an untimed run, so that nobody pays for the pages that a rival pushed out of the database's cache.
 */
export async function race(contenders, { seconds = 3, least = 7, most = 1500, settle = false, warm = true } = {}) {
  const entries = Object.entries(contenders).map(([name, run]) => ({ name, run, times: [] }))
  for (const { run } of warm ? entries : []) await run()
  const end = performance.now() + seconds * 1000
  for (let round = 0; round < least || (round < most && performance.now() < end); round++) {
    for (const i of entries.keys()) {
      const { run, times } = entries[(i + round) % entries.length]
      if (settle && !(times.at(-1) > 1000)) await run()
      const started = performance.now()
      await run()
      times.push(performance.now() - started)
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)]))
}

/** Three significant digits at most. */
export const round = (number) => (number >= 100 ? String(Math.round(number)) : number.toPrecision(number >= 10 ? 3 : 2))

export const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')
