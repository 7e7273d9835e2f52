// The orders in which a list's statements ask for rows.
import { asOption } from '../core/errors.js'
import type { List } from '../core/list.js'
import type { SortKey } from '../core/query.js'
import { endInKey } from '../cursors/order.js'
import { readSort } from '../parse/sort.js'
import { baseOrder } from '../sql/base-order.js'
import { toArray } from '../util/values.js'
import type { Subject } from './subject.js'

type Sort = string | readonly string[]

function asRequested(sort: SortKey[], { protocol }: List): SortKey[] {
  if (!protocol.nullsSmallest) return sort
  return sort.map((key) => ({ ...key, nulls: key.nulls ?? (key.descending ? 'last' : 'first') }))
}

/** A seek reads its first key's NULLs apart, so it needs the index that leaves them where the database puts them. */
function asRead(order: SortKey[], { strategy, cache }: List): SortKey[][] {
  if (!order[0]?.nulls) return [order]
  const sought = order.with(0, { ...order[0], nulls: undefined })
  if (strategy === 'cursor') return [sought]
  return cache && cache.keeps !== 'totals' ? [order, sought] : [order]
}

/** The default order and those of `sorts`. The longest come first, as their indexes may serve the others. */
export function ordersOf({ list, executor }: Subject, sorts: readonly Sort[] = []): SortKey[][] {
  const read = (param: string, sort: Sort) =>
    asOption(param, () => readSort(toArray(sort), false, { list, param, trusted: true }))
  const usual =
    list.defaultSort.length > 0 ? read('defaultSort', list.defaultSort) : baseOrder(executor.subject.base, list)
  const all = [usual, ...sorts.map((sort) => asRequested(read('sorts', sort), list))]
  // With no key, every field breaks ties, which is more than an index should hold.
  const orders = list.key.length > 0 ? all.flatMap((sort) => asRead(endInKey(sort, list, false), list)) : all
  return orders.sort((a, b) => b.length - a.length)
}
