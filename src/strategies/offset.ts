import type { Total } from '../core/count.js'
import type { ListQuery } from '../core/query.js'
import type { Table, Window } from '../core/source.js'
import { fullOrder } from '../cursors/order.js'
import { columnsOf } from '../filters/ast.js'
import { countRows } from './count.js'
import { deepPage } from './far-end.js'
import type { Found, Needs, RowPage } from './types.js'

/** Reads a page by skipping rows. */
export async function offsetPage(table: Table, query: ListQuery, { fields, links }: Needs): Promise<RowPage> {
  const { list, filter, offset, size } = query
  const found = await find(table, query, {
    filter,
    order: fullOrder(query, table),
    offset,
    limit: size + 1,
    fields,
    links,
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

async function find(table: Table, query: ListQuery, window: Window): Promise<Found> {
  const { list } = query
  const { thresholds, experience } = list
  if (list.count === 'none') return { rows: await table.read(window), total: undefined }
  const isFresh = list.count === 'exact' && !list.countCache && list.key.length > 0
  if (!isFresh) return rowsThenCount(table, query, window, thresholds.sideBySide)
  // The app's own SQL may read the clock, and so give a count and a read different rows.
  if (window.offset >= thresholds.farEnd && !columnsOf(window.filter).includes('*'))
    return deepPage(table, window, experience, () => rowsThenCount(table, query, window, 0))

  // Where statements are quick, the second round trip is most of a count's cost.
  const started = performance.now()
  const found = await (experience.quickPages >= thresholds.rideAlong
    ? rowsThenCount(table, query, { ...window, counted: true })
    : rowsThenCount(table, query, window, thresholds.sideBySide))
  const wasQuick = performance.now() - started < thresholds.sideBySide
  experience.quickPages = wasQuick && found.rows.length === window.limit ? experience.quickPages + 1 : 0
  return found
}

/** Reads the rows first, as a short page tells the total. After `patience` milliseconds the count starts beside them. */
async function rowsThenCount(table: Table, query: ListQuery, window: Window, patience?: number): Promise<Found> {
  const { list, offset, size } = query
  const { database } = table
  let early: { total: Promise<Total | undefined>; controller: AbortController } | undefined
  const timer =
    patience !== undefined &&
    database?.concurrent &&
    setTimeout(() => {
      const controller = new AbortController()
      early = { controller, total: countRows(database.under([...database.run.signals, controller.signal]), query) }
      early.total.catch(() => {})
    }, patience)

  try {
    const rows = await table.read(window).finally(() => timer && clearTimeout(timer))
    const seen = rows.length > 0 ? offset + Math.min(rows.length, size) : 0
    const known = rows.length <= size && (seen > 0 || offset === 0) ? seen : rows[0]?.total
    const isCustom = typeof list.count === 'function'
    if (known !== undefined && !isCustom) return { rows, total: { total: known, exact: true } }

    const counted = (await (early?.total ?? countRows(table, query))) as Total
    // A total that is stale or a guess must not contradict the page. A cap is a floor already.
    const least = isCustom ? 0 : seen + Number(rows.length > size && counted.exact)
    return { rows, total: { ...counted, total: Math.max(counted.total, least) } }
  } finally {
    early?.controller.abort()
  }
}
