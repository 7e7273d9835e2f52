import { setTimeout as sleep } from 'node:timers/promises'
import type { Landmarks } from '../../cache/landmark-store.js'
import type { SortKey } from '../../core/query.js'
import type { Database, Row, Table, Window } from '../../core/source.js'
import type { Thresholds } from '../../core/thresholds.js'
import { sortValuesToText } from '../../cursors/content.js'
import { positionOfRow } from '../fill.js'

// Enough for 20 million rows.
const MOST_LANDMARKS = 20_000
const MOST_CHARACTERS = 2 ** 21
// MariaDB sorts by only the start of a longer text, but compares all of it.
const LONGEST_POSITION = 250
const MOST_MILLISECONDS = 60_000
// Seeks run for this long, and then other work gets a turn. On SQLite they block the process.
const TURN = 3

/** A row's position as a landmark holds it, or `undefined` if it cannot, as for bytes or a long text. */
export function textOf(row: Row, order: readonly SortKey[]): string | undefined {
  try {
    const text = sortValuesToText(positionOfRow(row).sortValues, order)
    return text.length <= LONGEST_POSITION ? text : undefined
  } catch {
    return undefined
  }
}

/** Seeks from landmark to landmark, and yields each. It stops early at any bound, and those so far are still right. */
async function* scanLandmarks(
  table: Table,
  range: Pick<Window, 'filter' | 'order'>,
  { landmarkInterval, slowSeekMs }: Thresholds,
): AsyncGenerator<string> {
  let after: Window['after']
  let [found, characters, slowSeeks, turnBegan] = [0, 0, 0, performance.now()]
  while (found < MOST_LANDMARKS && characters < MOST_CHARACTERS && slowSeeks < 3) {
    const started = performance.now()
    const [row] = await table.read({
      ...range,
      after,
      offset: landmarkInterval - 1,
      limit: 1,
      fields: [],
      withSortValues: true,
      nearby: true,
    })
    const text = row && textOf(row, range.order)
    if (!text) break
    yield text
    found++
    after = positionOfRow(row)
    characters += text.length
    slowSeeks = performance.now() - started > slowSeekMs ? slowSeeks + 1 : 0
    if (performance.now() - turnBegan > TURN) {
      await sleep(1, undefined, { ref: false })
      turnBegan = performance.now()
    }
  }
}

/** Gathers landmarks once the reply has gone, if the cache allows it now. No timer of it keeps the process alive. */
export function gatherLater(
  database: Database,
  range: Pick<Window, 'filter' | 'order'>,
  thresholds: Thresholds,
  landmarks: Landmarks,
): void {
  landmarks.gather(async () => {
    await sleep(1, undefined, { ref: false })
    const deadline = new AbortController()
    const timer = setTimeout(() => deadline.abort(), MOST_MILLISECONDS).unref()
    const positions: string[] = []
    try {
      for await (const position of scanLandmarks(database.detached(deadline.signal), range, thresholds))
        positions.push(position)
    } catch (error) {
      if (!deadline.signal.aborted) throw error
    } finally {
      clearTimeout(timer)
    }
    return positions
  })
}
