import type { Total } from '../core/count.js'
import type { ListQuery } from '../core/query.js'
import type { Row, Table, Window } from '../core/source.js'
import { fullOrder } from '../cursors/order.js'
import { columnsOf } from '../filters/ast.js'
import { countRows, totalSlot } from './count.js'
import { deepPage, isNearEnd } from './far-end.js'
import { byLandmarks } from './landmarks/index.js'
import type { Found, Needs, RowPage } from './types.js'

/** Reads a page by skipping rows. */
export async function offsetPage(table: Table, query: ListQuery, { fields, joinColumns }: Needs): Promise<RowPage> {
  const { list, filter, offset, size } = query
  const found = await find(table, query, {
    filter,
    order: fullOrder(query, table),
    offset,
    limit: size + 1,
    fields,
    joinColumns,
  })
  const rows = found.rows.slice(0, size)
  const total = found.total?.total ?? null
  const base =
    total !== null &&
    list.protocol.countsBase &&
    (filter ? await countRows(table, { ...query, filter: undefined }) : found.total)
  return {
    rows,
    total,
    exact: found.total?.exact ?? false,
    pages: total === null ? null : Math.ceil(total / size),
    baseTotal: base ? Math.max(base.total, total) : undefined,
    first: offset === 0,
    last: found.rows.length <= size,
    effort: { iterations: 1, examined: rows.length },
  }
}

/** Whether a page may be read from the far end. The app's own SQL may read the clock, and so give a count and a read different rows. */
const isDeep = ({ list }: ListQuery, { offset, filter }: Window) =>
  list.count === 'exact' && list.key.length > 0 && offset >= list.thresholds.farEnd && !columnsOf(filter).includes('*')

async function find(table: Table, query: ListQuery, window: Window): Promise<Found> {
  const { list } = query
  const { thresholds, memory, cache } = list
  if (cache && cache.keeps !== 'totals') return findCached(table, query, window)
  if (list.count === 'none') return { rows: await table.read(window), total: undefined }
  if (list.count !== 'exact' || cache || list.key.length === 0)
    return rowsThenCount(table, query, window, thresholds.parallelCountAfterMs)
  if (isDeep(query, window)) return deepPage(table, window, memory, () => rowsThenCount(table, query, window, 0))

  // Where statements are quick, the second round trip is most of a count's cost.
  const started = performance.now()
  const found = await (memory.quickPages >= thresholds.inlineCountAfter
    ? rowsThenCount(table, query, { ...window, counted: true })
    : rowsThenCount(table, query, window, thresholds.parallelCountAfterMs))
  const wasQuick = performance.now() - started < thresholds.parallelCountAfterMs
  memory.quickPages = wasQuick && found.rows.length === window.limit ? memory.quickPages + 1 : 0
  return found
}

/** Tries the cache of pages, then the landmarks, and then reads as a list with no cache would. */
async function findCached(table: Table, query: ListQuery, window: Window): Promise<Found> {
  let total: Total | undefined
  async function afresh(on: Table, wanted: Window): Promise<Row[]> {
    if (query.list.count === 'none') return on.read(wanted)
    const slot = isDeep(query, wanted) ? await totalSlot(on, query) : undefined
    const fromStart = (parallelAfterMs: number) => rowsThenCount(on, query, wanted, parallelAfterMs)
    const mayGain = slot && (!slot.value || isNearEnd(wanted, slot.value.total))
    const found = await (mayGain
      ? deepPage(on, wanted, query.list.memory, () => fromStart(0))
      : fromStart(query.list.thresholds.parallelCountAfterMs))
    if (mayGain && found.total && found.total.total !== slot.value?.total) await slot.put(found.total)
    total = found.total
    return found.rows
  }
  const read = (on: Table) => byLandmarks(on, query.list, window, (wanted) => afresh(on, wanted))
  const rows = await (table.readCached?.(window, read) ?? read(table))
  return { rows, total: total ?? (await totalFor(rows, query, () => countRows(table, query))) }
}

/** The total of a page's list. A short page tells it, so `count` is called only for a full one. */
async function totalFor(
  rows: readonly Row[],
  { list, offset, size }: ListQuery,
  count: () => Promise<Total | undefined>,
): Promise<Total | undefined> {
  if (list.count === 'none') return undefined
  const seen = rows.length > 0 ? offset + Math.min(rows.length, size) : 0
  const known = rows.length <= size && (seen > 0 || offset === 0) ? seen : rows[0]?.total
  const isCustom = typeof list.count === 'function'
  if (known !== undefined && !isCustom) return { total: known, exact: true }

  const counted = (await count()) as Total
  // A total that is stale or a guess must not contradict the page. A cap is a floor already.
  const least = isCustom ? 0 : seen + Number(rows.length > size && counted.exact)
  return { ...counted, total: Math.max(counted.total, least) }
}

/** Reads the rows and then counts. After `parallelAfterMs` milliseconds the count starts beside them. */
async function rowsThenCount(table: Table, query: ListQuery, window: Window, parallelAfterMs?: number): Promise<Found> {
  const { database } = table
  let early: { total: Promise<Total | undefined>; controller: AbortController } | undefined
  const timer =
    parallelAfterMs !== undefined &&
    database?.concurrent &&
    setTimeout(() => {
      const controller = new AbortController()
      early = { controller, total: countRows(database.under([...database.call.signals, controller.signal]), query) }
      early.total.catch(() => {})
    }, parallelAfterMs)

  try {
    const rows = await table.read(window).finally(() => timer && clearTimeout(timer))
    return { rows, total: await totalFor(rows, query, () => early?.total ?? countRows(table, query)) }
  } finally {
    early?.controller.abort()
  }
}
