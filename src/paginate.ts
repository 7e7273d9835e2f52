import { withAggregations } from './aggregations/read.js'
import { Call, type CallOptions, type PaginateOptions } from './call/call.js'
import { Mount } from './call/mount.js'
import type { Item, Reply, RowOf } from './core/infer.js'
import type { List } from './core/list.js'
import type { PageEnvelope } from './core/page.js'
import type { ListQuery } from './core/query.js'
import type { Query } from './core/relation.js'
import { checkList, unlisted } from './list/define.js'
import { readQuery } from './parse/list-query.js'
import { checkWhole } from './parse/page.js'
import { type ListRequest, mediaHeadersOf, readParams, toIncoming } from './request/incoming.js'
import { linksOf } from './response/links.js'
import type { RowIn } from './sources/index.js'
import { cursorPage } from './strategies/cursor.js'
import { groupPage } from './strategies/groups.js'
import { offsetPage } from './strategies/offset.js'
import { isRecord } from './util/values.js'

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
export function paginate(base: Query, request: ListRequest, options: CallOptions = {}): Promise<unknown> {
  const reply = readPage(base, request, options)
  // A handler may await something else first. A client that leaves meanwhile must not end the process.
  if (Mount.of(request)) reply.catch(() => {})
  return reply
}

async function readPage(base: Query, request: ListRequest, options: CallOptions): Promise<unknown> {
  const mount = Mount.of(request)
  const call = new Call(base, options.list ?? mount?.list ?? unlisted, options, request, mount?.signal)
  const { list } = call

  const query = await (list === mount?.list ? mount.query() : parseQuery(request, list))
  const table = await call.open()
  const { grouping } = query
  const strategy = list.strategy === 'cursor' ? cursorPage : offsetPage
  const needs = call.needs(query)
  const [{ rows, effort, ...facts }, beside] = await withAggregations(table, query, (on) =>
    grouping ? groupPage(on, query, grouping) : strategy(on, query, needs),
  )
  const aggregations = grouping
    ? { group: grouping.groups.map(({ name }) => name), ...beside, ...(facts.summary && { summary: facts.summary }) }
    : beside
  checkWhole(facts.last, query)
  const page = Object.assign(facts, aggregations, { items: await call.items(table, rows, query) })
  const written = list.protocol.write(page, query, (offsetParam) =>
    linksOf(page, query, toIncoming(request), offsetParam),
  )
  const reply = aggregations && !list.protocol.overview && isRecord(written) ? { ...written, ...aggregations } : written

  mount?.announce(page, query)
  call.report(effort)
  return reply
}

/**
 * Checks a request against a list, with no database. Rejects with a `RequestError` if the request is wrong.
 * @param options.context What the list's callbacks are given. Default: the request.
 * @example const { size, sort } = await parseQuery('size=5&sort=-name', tracks)
 */
export async function parseQuery(
  request: ListRequest,
  list: List,
  options: { context?: unknown } = {},
): Promise<ListQuery> {
  checkList(list, 'parseQuery')
  list.protocol.negotiate?.(mediaHeadersOf(request))
  return readQuery(await readParams(toIncoming(request), list.limits), list, options.context ?? request)
}
