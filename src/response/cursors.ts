import { ConfigError } from '../core/errors.js'
import { isDerived, type Value } from '../core/field.js'
import type { Cursor } from '../core/position.js'
import type { ListQuery, SortKey } from '../core/query.js'
import { cursorWriter, positionOf, readCursor } from '../cursors/content.js'
import { fullOrder } from '../cursors/order.js'
import { sortValueOf } from '../rows/values.js'
import { isRecord, valueAt } from '../util/values.js'

function orderOf(listQuery: ListQuery, caller: string): SortKey[] {
  if (listQuery?.list?.strategy === 'cursor') return fullOrder(listQuery)
  throw new ConfigError(
    `${caller} takes what \`await parseQuery(request, list)\` gives for a list with strategy: 'cursor'.`,
  )
}

/**
 * A cursor that resumes after `item`, which must hold every field of the sort and of the key.
 * The sort must come from the request or from `defaultSort`, as the base query is not known here.
 * @example const cursor = encodeCursor(track, await parseQuery(req, tracks))
 */
export function encodeCursor(item: object, listQuery: ListQuery): string {
  const order = orderOf(listQuery, 'encodeCursor')
  if (listQuery.relevance)
    throw new ConfigError("encodeCursor: an item does not hold its rank in a search. Use the reply's own cursors.")
  const sortValues = order.map((key) => {
    const named = valueAt(item, key.name)
    const isColumn = key.name === key.field.name && !isDerived(key.field)
    const held = named === undefined && isRecord(item) && isColumn ? item[key.field.column] : named
    if (held === undefined) throw new ConfigError(`encodeCursor: the item has no "${key.name}", which the order needs.`)
    return { value: sortValueOf(key, held) }
  })
  return cursorWriter(listQuery, order)({ sortValues })
}

/**
 * The values of a cursor's sort fields and key, in their JSON forms. Throws a `RequestError` if it is not of this query.
 * @example const { id } = decodeCursor(cursor, await parseQuery(req, tracks))
 */
export function decodeCursor(cursor: string, listQuery: ListQuery): Record<string, Value | null> {
  const order = orderOf(listQuery, 'decodeCursor')
  const opened = readCursor(
    { param: 'cursor', values: [cursor ?? null] },
    listQuery.list,
    listQuery.filterIdentity,
  ) as Cursor
  const { sortValues } = positionOf(opened, order, listQuery.list)
  return Object.fromEntries(
    order.flatMap((key, i) => (key.field.relevance ? [] : [[key.name, sortValues[i]?.value ?? null]])),
  )
}
