// A cursor's content: four bytes that digest its filters, four that digest its order, and JSON.
// Cursors outlive releases, so a change to any of this needs a new format byte.

import { hash } from 'node:crypto'
import { RequestError } from '../core/errors.js'
import type { Value } from '../core/field.js'
import type { ListSettings } from '../core/list.js'
import type { Cursor, Position, SortValue } from '../core/position.js'
import type { ListQuery, SortKey } from '../core/query.js'
import { codecOf, codecs } from '../fields/index.js'
import type { ParamValues } from '../request/param-values.js'
import { show } from '../util/wording.js'
import { pack, unpack } from './bytes.js'

const DIGEST = 4

const digest = (text: string) => hash('sha256', text).slice(0, DIGEST * 2)

const orderDigest = (order: readonly SortKey[], { strategy }: ListSettings) =>
  digest(JSON.stringify([strategy, order.map((key) => [key.name, key.field.type, key.descending, key.nulls ?? null])]))

const invalid = (param: string, problem: string) =>
  new RequestError(
    'invalid_cursor',
    param,
    `"${param}" ${problem}. Send a cursor unchanged, with the sort and filters that gave it, or start again without one.`,
  )

const unreadable = (param: string) => invalid(param, 'holds no place in this list')

/** Opens a cursor, and checks that it was made under these filters. */
export function readCursor(
  { param, values }: ParamValues,
  list: ListSettings,
  filterIdentity: () => string,
): Cursor | undefined {
  const [text] = values
  if (text === undefined) return undefined
  const content = typeof text === 'string' && new Set(values).size === 1 && unpack(text.trim(), list.cursorKeys)
  if (!content) throw invalid(param, `is ${show(values.length > 1 ? values : text)}, which is no cursor of this list`)
  if (content.toString('hex', 0, DIGEST) !== digest(filterIdentity()))
    throw invalid(param, 'was made under other filters or another search')
  try {
    return {
      param,
      order: content.toString('hex', DIGEST, DIGEST * 2),
      payload: JSON.parse(content.toString('utf8', DIGEST * 2)),
    }
  } catch {
    throw unreadable(param)
  }
}

function payloadOf({ param, order: made, payload }: Cursor, order: readonly SortKey[], list: ListSettings): unknown {
  if (made === orderDigest(order, list)) return payload
  throw invalid(param, 'was made under another sort')
}

/** The position that a cursor list's cursor stands for. Its JSON holds an entry for each key, and then any side. */
export function positionOf(cursor: Cursor, order: readonly SortKey[], list: ListSettings): Position {
  const payload = payloadOf(cursor, order, list)
  if (!Array.isArray(payload)) throw unreadable(cursor.param)
  const sortValues = order.map((key, i) => toSortValue(payload[i], key))
  const side = payload[order.length]
  if (!sortValues.every((one) => one !== undefined) || ![undefined, -1, 1].includes(side))
    throw unreadable(cursor.param)
  return { sortValues, side }
}

/** The index of the row that an offset connection's cursor stands for. */
export function indexOf(cursor: Cursor, order: readonly SortKey[], list: ListSettings): number {
  const index = payloadOf(cursor, order, list)
  if (typeof index === 'number' && Number.isSafeInteger(index + list.maxSize + 2) && index >= 0) return index
  throw unreadable(cursor.param)
}

/** Writes cursors for one query, each of a position or of a row's index. */
export function cursorWriter(query: ListQuery, order: readonly SortKey[]): (position: Position | number) => string {
  const digests = Buffer.from(digest(query.filterIdentity()) + orderDigest(order, query.list), 'hex')
  const toPayload = ({ sortValues, side }: Position) => [
    ...order.map((key, i) => toEntry(sortValues[i] as SortValue, key)),
    ...(side ? [side] : []),
  ]
  return (position) => {
    const json = JSON.stringify(typeof position === 'number' ? position : toPayload(position))
    return pack(Buffer.concat([digests, Buffer.from(json)]), query.list.cursorKeys)
  }
}

/** A row's position as text, for a landmark. */
export const sortValuesToText = (sortValues: readonly SortValue[], order: readonly SortKey[]): string =>
  JSON.stringify(order.map((key, i) => toEntry(sortValues[i] as SortValue, key)))

/** Reads what `sortValuesToText` wrote. Returns `undefined` if the text holds no position in this order. */
export function sortValuesFromText(text: string, order: readonly SortKey[]): SortValue[] | undefined {
  const entries = JSON.parse(text)
  const sortValues = order.map((key, i) => toSortValue(entries[i], key))
  return sortValues.every((one) => one !== undefined) ? sortValues : undefined
}

/** An entry is the stored form where the value follows from it, else `[value]` or `[value, stored]`. */
function toEntry({ value, stored }: SortValue, { field }: SortKey): unknown {
  if (value === null) return null
  const finite = (form: unknown) => (typeof form === 'number' && !Number.isFinite(form) ? String(form) : form)
  if (stored === undefined) return [finite(value)]
  return Object.is(codecOf(field).write(stored, field), value) ? finite(stored) : [finite(value), finite(stored)]
}

// Anyone can forge a cursor that is not sealed, so nothing in it is taken on trust.
function toSortValue(entry: unknown, { field }: SortKey): SortValue | undefined {
  if (entry === null) return field.nullable ? { value: null } : undefined
  const [form, stored] = Array.isArray(entry) ? entry : [entry, entry]
  const isPlain = (part: unknown) =>
    Number.isFinite(part) || (typeof part === 'string' && codecs.string.read(part, field) !== undefined)
  if (!(isPlain(form) || typeof form === 'boolean') || !(stored === undefined || isPlain(stored))) return undefined
  const codec = codecOf(field)
  const value = stored === undefined && field.type !== 'number' ? codec.read(form, field) : codec.write(form, field)
  return value === undefined ? undefined : { value: value as Value, stored }
}
