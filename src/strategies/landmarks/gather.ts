import { setTimeout as rest } from 'node:timers/promises'
import type { SortKey } from '../../core/query.js'
import type { Row, Table, Window } from '../../core/source.js'
import type { Thresholds } from '../../core/thresholds.js'
import { marksToText } from '../../cursors/content.js'
import { placeOf } from '../fill.js'
import type { Landmarks } from './shelf.js'

// Enough for 20 million rows.
const MOST_LANDMARKS = 20_000
const MOST_CHARACTERS = 2 ** 21
// MariaDB sorts by only the start of a longer text, but compares all of it.
const LONGEST_PLACE = 250
const MOST_MILLISECONDS = 60_000
// Hops run for this long, and then other work gets a turn. On SQLite they block the process.
const TURN = 3

/** A row's place as a landmark holds it; nothing if it cannot, as for bytes. */
export function textOf(row: Row, order: readonly SortKey[]): string | undefined {
  try {
    return marksToText(placeOf(row).marks, order)
  } catch {
    return undefined
  }
}

/** Hops from landmark to landmark. It stops early at any bound, and those that it has found are still right. */
async function hop(
  table: Table,
  course: Pick<Window, 'filter' | 'order'>,
  { stretch, slowHop }: Thresholds,
): Promise<string[]> {
  const places: string[] = []
  const began = performance.now()
  let [after, characters, slowHops, turnBegan]: [Window['after'], number, number, number] = [undefined, 0, 0, began]
  while (places.length < MOST_LANDMARKS && characters < MOST_CHARACTERS && slowHops < 3) {
    const started = performance.now()
    const [row] = await table.read({
      ...course,
      after,
      offset: stretch - 1,
      limit: 1,
      fields: [],
      marked: true,
      nearby: true,
    })
    const text = row && textOf(row, course.order)
    if (!text || text.length > LONGEST_PLACE || started - began > MOST_MILLISECONDS) break
    places.push(text)
    after = placeOf(row)
    characters += text.length
    slowHops = performance.now() - started > slowHop ? slowHops + 1 : 0
    if (performance.now() - turnBegan > TURN) {
      await rest(1, undefined, { ref: false })
      turnBegan = performance.now()
    }
  }
  return places
}

/** Gathers landmarks once the reply has gone, if the cache allows it now. No timer of it keeps the process alive. */
export function gatherLater(
  table: Table,
  course: Pick<Window, 'filter' | 'order'>,
  thresholds: Thresholds,
  landmarks: Landmarks,
): void {
  landmarks.gather(async () => {
    await rest(1, undefined, { ref: false })
    return hop(table, course, thresholds)
  })
}
