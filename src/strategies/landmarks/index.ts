// A landmark is the position of the last row in each interval of `landmarkInterval` rows. A page is then a keyset
// seek to the landmark before it, and a short skip.
//
// Writes change the intervals' lengths, so a page that reaches a landmark checks that it is still at that row. If it is
// not, the landmarks are dropped. A page uses only landmarks that lie `pagesAtOnce` pages back or more. So a walk from
// the first page that never runs further ahead of an unanswered page has checked every landmark before it uses one.
import { landmarkStoreOf } from '../../cache/landmark-store.js'
import type { List } from '../../core/list.js'
import type { SortKey } from '../../core/query.js'
import type { Row, Table, Window } from '../../core/source.js'
import { sortValuesFromText } from '../../cursors/content.js'
import { gatherLater, textOf } from './gather.js'

/** A seek would lose the NULLs of a field that wrongly promises none, where a plain skip finds them. */
const assumeNullable = (order: readonly SortKey[], { key }: List): SortKey[] =>
  order.map((term, i) =>
    term.field.nullable || (i > 0 && key.includes(term.field))
      ? term
      : { ...term, nulls: undefined, field: { ...term.field, nullable: true } },
  )

/** Reads a window from its nearest landmark, or else by `afresh`. */
export async function byLandmarks(
  table: Table,
  list: List,
  given: Window,
  afresh: (window: Window) => Promise<Row[]>,
): Promise<Row[]> {
  const {
    cache,
    thresholds: { landmarkInterval, pagesAtOnce },
  } = list
  const { database } = table
  const { offset, limit, filter } = given
  // The last row of a window only tells whether more follow.
  const [before, reached] = [Math.floor(offset / landmarkInterval), Math.floor((offset + limit - 1) / landmarkInterval)]
  if (reached === 0 || !cache || !database?.seekable || list.key.length === 0) return afresh(given)
  const order = assumeNullable(given.order, list)
  const key = await cache.keyFor(database, [database.identify(filter), database.identifyOrder(order), landmarkInterval])
  if (!key) return afresh(given)

  const window = { ...given, order, withSortValues: reached > before }
  const landmarks = await landmarkStoreOf(cache).open(key)
  const { positions } = landmarks
  // The page that checks a landmark may still be under way beside the next few, so those start from the one before.
  const checked = Math.floor(Math.max(0, offset - (pagesAtOnce - 1) * (limit - 1)) / landmarkInterval)
  const from = Math.min(checked, positions.length)
  // Beyond the last landmark the skip would be long, and the far end may be nearer.
  const text = checked <= positions.length + 1 ? positions[from - 1] : undefined
  const sortValues = text && sortValuesFromText(text, order)
  const skip = offset - from * landmarkInterval
  const near = sortValues ? await table.read({ ...window, after: { sortValues }, offset: skip, nearby: true }) : []
  const rows = near.length > 0 ? near : await afresh(window)

  for (let number = before + 1; number <= reached; number++) {
    const row = rows[number * landmarkInterval - 1 - offset]
    if (row) await landmarks.check(number, textOf(row, order))
  }
  if (landmarks.areWanted && before >= 2 && rows.length > 0)
    gatherLater(database, { filter, order }, list.thresholds, landmarks)
  return rows
}
