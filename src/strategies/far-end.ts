import { digestOf } from '../cache/digest.js'
import type { ListMemory } from '../core/cache.js'
import type { Table, Window } from '../core/source.js'
import { reversed } from '../cursors/order.js'
import type { Found } from './types.js'

// A database reads an ascending index about 1.5 times as fast forwards as backwards, so a row skipped from the end costs that much more.
const BACKWARD_COST = 1.5

/** Whether a page is reached sooner by skipping from the last row, in the reversed order, than from the first. */
export const isNearEnd = ({ offset, limit, order }: Window, total: number) =>
  (total - offset - limit) * (order[0]?.descending ? 1 : BACKWARD_COST) < offset

/** Reads a deep page from the nearer end. If that was the start last time, `fromStart` reads it without waiting for the count. */
export async function deepPage(
  { database }: Table,
  window: Window,
  { deepTotals }: ListMemory,
  fromStart: () => Promise<Found>,
): Promise<Found> {
  const key = database?.concurrent && digestOf(database.identify(window.filter))
  const hint = key && deepTotals.get(key)
  const countsFirst = !hint || isNearEnd(window, hint)
  const found =
    (countsFirst && (await database?.inSnapshot((view) => countThenRead(view, window)))) || (await fromStart())
  if (key) deepTotals.set(key, found.total?.total)
  return found
}

/** No write may come between the two statements, or the rows would shift. */
async function countThenRead(table: Table, window: Window): Promise<Found> {
  const total = { total: await table.count(window.filter), exact: true }
  const limit = Math.min(window.limit, total.total - window.offset)
  if (limit <= 0) return { rows: [], total }
  if (!isNearEnd(window, total.total)) return { rows: await table.read(window), total }
  const fromEnd = { ...window, order: reversed(window.order), offset: total.total - window.offset - limit, limit }
  return { rows: (await table.read(fromEnd)).reverse(), total }
}
