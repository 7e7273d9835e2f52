// Every item that a request matches, in batches.
import { AsyncLocalStorage } from 'node:async_hooks'
import { Call, type CallOptions, type PaginateOptions } from '../call/call.js'
import { Mount } from '../call/mount.js'
import { RequestError } from '../core/errors.js'
import type { GroupItem, Item, RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import type { ListQuery } from '../core/query.js'
import type { Query } from '../core/relation.js'
import type { Row, Table } from '../core/source.js'
import { readQuery } from '../parse/list-query.js'
import { type ListRequest, readParams, toIncoming } from '../request/incoming.js'
import type { RowIn } from '../sources/index.js'
import type { Signal } from '../util/stopping.js'
import { everyRow, type RowBatch } from './every-row.js'

/** What `streamItems` takes beside its list. */
export type StreamOptions<Row = Record<string, unknown>, Mapped = unknown> = Omit<
  PaginateOptions<Row, Mapped>,
  'defaultSize' | 'maxSize'
>

/** @internal Reads an export's request. Nothing is sent to the database yet. */
export async function begin(base: unknown, request: ListRequest, options: CallOptions, cancelled?: Signal) {
  const mount = Mount.of(request)
  const call = new Call(base, options.list ?? mount?.list, options, request, mount?.signal, cancelled)
  const params = await readParams(toIncoming(request), call.list.limits)
  return { call, query: readQuery(params, call.list, options.context ?? request, true) }
}

/** `limits.includedRows` bounds a reply. An export has no page to make smaller, so it takes fewer rows at a time. */
async function* inShares(call: Call, table: Table, rows: readonly Row[], query: ListQuery): AsyncGenerator<unknown[]> {
  const items = await call.items(table, rows, query).catch((error) => {
    const includesTooMany =
      error instanceof RequestError && error.code === 'limit_exceeded' && error.param === 'includes'
    if (!includesTooMany || rows.length < 2) throw error
  })
  if (items) {
    yield items
    return
  }
  const half = rows.length >> 1
  yield* inShares(call, table, rows.slice(0, half), query)
  yield* inShares(call, table, rows.slice(half), query)
}

/** Items that are ready, and the way to tell that their reader has not stalled. */
type ItemBatch = unknown[] & Pick<RowBatch, 'stillReading'>

async function* readItems(call: Call, query: ListQuery): AsyncGenerator<ItemBatch> {
  const table = await call.openUncached()
  const effort = { iterations: 0, examined: 0 }
  for await (const { rows, examined, stillReading } of everyRow(table, query, call.needs(query))) {
    call.checkWanted()
    effort.iterations++
    effort.examined += examined
    for await (const items of inShares(call, table, rows, query)) {
      stillReading()
      yield Object.assign(items, { stillReading })
    }
  }
  call.report(effort)
}

/**
 * @internal The items of an export, a batch at a time. A generator runs in the async context of whoever reads it,
 * which may be another tenant's or none, so this one is bound to its caller's.
 */
export function itemBatches(call: Call, query: ListQuery): AsyncGenerator<ItemBatch> {
  const inContext = AsyncLocalStorage.snapshot()
  const batches = readItems(call, query)
  const [next, finish] = [batches.next.bind(batches), batches.return.bind(batches)]
  return Object.assign(batches, { next: () => inContext(next), return: () => inContext(finish, undefined) })
}

async function* eachItem(start: () => Promise<AsyncGenerator<ItemBatch>>): AsyncGenerator<unknown> {
  for await (const items of await start()) {
    for (const item of items) {
      yield item
      items.stillReading()
    }
  }
}

/**
 * Every item that `request` matches, in its order, whatever its page and size. Memory stays flat.
 * @example for await (const track of streamItems(db('track'), req, { list: tracks })) await index.add(track)
 */
export function streamItems<Q extends Query, L extends List = List, Mapped = Item<L, RowIn<Q>>>(
  query: Q,
  request: ListRequest,
  options?: StreamOptions<RowOf<L, RowIn<Q>>, Mapped> & { list?: L },
): AsyncGenerator<NoInfer<Mapped | GroupItem<L>>, void, undefined>
export function streamItems(base: Query, request: ListRequest, options: CallOptions = {}): AsyncGenerator<unknown> {
  return eachItem(
    AsyncLocalStorage.bind(async () => {
      const { call, query } = await begin(base, request, options)
      return itemBatches(call, query)
    }),
  )
}
