import type { Item, Reply, RowOf } from './core/infer.js'
import type { List } from './core/list.js'
import type { PageEnvelope } from './core/page.js'
import type { ListQuery } from './core/query.js'
import { checkList, resized, unlisted } from './list/define.js'
import { Mount } from './list/mount.js'
import { startRun } from './list/report.js'
import { readQuery } from './parse/query.js'
import { type ListRequest, readParams, toIncoming } from './parse/request.js'
import { neededFields, toItems } from './response/items.js'
import { openTable, type Query, type RowIn } from './sources/index.js'
import { offsetPage } from './strategies/offset.js'

/** What one call of `paginate` may add to its list. */
export interface PaginateOptions<Row = Record<string, unknown>, Mapped = unknown> {
  /** Turns each row into an item. Hidden fields can be read from the row, but spreading it leaves them out. */
  map?: (row: Row) => Mapped | PromiseLike<Mapped>
  /** In place of the list's `defaultSize`. */
  defaultSize?: number
  /** In place of the list's `maxSize`. */
  maxSize?: number
  /** What the list's callbacks are given. Default: the request. */
  context?: unknown
}

type Known<Row> = unknown extends Row ? Record<string, unknown> : Row

/**
 * Reads one page of `query` as `request` asks, and gives the list's reply.
 * @example res.json(await paginate(db('track'), req, { list: tracks }))
 */
export function paginate<Q extends Query, L extends List, Mapped = Item<L, RowIn<Q>>>(
  query: Q,
  request: ListRequest,
  options: PaginateOptions<RowOf<L, RowIn<Q>>, Mapped> & { list: L },
): Promise<Reply<L, NoInfer<Mapped>>>
/**
 * Reads one page of `query` under the list that the route mounted. With no list at all, only `page` and `size` work.
 * @example res.json(await paginate(db('track'), req))
 */
export function paginate<Q extends Query, Mapped = Known<RowIn<Q>>>(
  query: Q,
  request: ListRequest,
  options?: PaginateOptions<Known<RowIn<Q>>, Mapped> & { list?: undefined },
): Promise<PageEnvelope<NoInfer<Mapped>>>
export async function paginate(
  base: Query,
  request: ListRequest,
  options: PaginateOptions<never> & { list?: List } = {},
): Promise<unknown> {
  const mount = Mount.of(request)
  const chosen = options.list ?? mount?.list ?? unlisted
  checkList(chosen, 'The `list` option')
  const list = resized(chosen, options)
  const { run, finish } = startRun({ list, context: options.context ?? request })
  const table = openTable(base, run)

  const query = await (list === mount?.list ? mount.query() : parseQuery(request, list))
  const { rows, ...facts } = await offsetPage(table, query, neededFields(query, options.map !== undefined))
  const page = { ...facts, items: await toItems(rows, query, options.map) }

  const reply = list.protocol.write(page, query)

  mount?.announce(page, query)
  finish({ iterations: 1, examined: rows.length })
  return reply
}

/**
 * Checks a request against a list, with no database. Rejects with a `RequestError` if the request is wrong.
 * @example const { size, sort } = await parseQuery('size=5&sort=-name', tracks)
 */
export async function parseQuery(request: ListRequest, list: List): Promise<ListQuery> {
  checkList(list, 'parseQuery')
  return readQuery(await readParams(toIncoming(request), list.limits), list, request)
}
