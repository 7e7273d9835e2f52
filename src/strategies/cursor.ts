import { ConfigError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { Position } from '../core/position.js'
import type { ListQuery, SortKey } from '../core/query.js'
import type { Table } from '../core/source.js'
import { cursorWriter, positionOf } from '../cursors/content.js'
import { fullOrder, mirrored, reversed } from '../cursors/order.js'
import { countRows } from './count.js'
import { fill, type KeysetPage, positionOfRow, take } from './fill.js'
import type { Needs, RowPage } from './types.js'

/** A walk along one order, in one direction. */
interface Walk extends KeysetPage {
  /** Where it set out from, if not from an end of the list. */
  readonly from?: Position
  cursorAt(position: Position): string
}

/** Refuses a `keep` whose withheld rows the list would tell of. */
export function checkKeep(list: ListSettings): void {
  if (list.strategy !== 'cursor')
    throw new ConfigError("`keep` needs strategy: 'cursor', as page numbers would tell of the rows that it withholds.")
  if (list.count !== 'none')
    throw new ConfigError("`keep` needs count: 'none', as a total would tell of the rows that it withholds.")
  if (list.cursorKeys.length === 0)
    throw new ConfigError(
      '`keep` needs the list to have a `secret`, as a cursor may hold the values of a withheld row.',
    )
}

function checkSecrecy(order: readonly SortKey[], list: ListSettings): void {
  const unseen = order.find(
    (key) =>
      key.field.hidden ||
      key.via?.some(({ allows }) => !allows.select) ||
      (key.undeclared && list.output === 'declared'),
  )
  if (!unseen || list.cursorKeys.length > 0) return
  throw new ConfigError(`Cursors would show "${unseen.name}", which items leave out. Give the list a \`secret\`.`)
}

/** Reads up to `size` rows between the query's cursors, from the start of that range or from its end. */
export async function walk(
  table: Table,
  query: ListQuery,
  size: number,
  backward: boolean,
  { keep, ...needs }: Needs,
): Promise<Walk> {
  const { list, filter } = query
  const order = fullOrder(query, table)
  checkSecrecy(order, list)
  const [after, before] = [query.after, query.before].map((cursor) => cursor && positionOf(cursor, order, list))
  const range = backward
    ? { ...needs, filter, order: reversed(order), after: before && mirrored(before), before: after && mirrored(after) }
    : { ...needs, filter, order, after, before }
  const page = await (keep ? fill(table, range, size, keep, list) : take(table, range, size))
  return { ...page, from: backward ? before : after, cursorAt: cursorWriter(query, order) }
}

export async function cursorPage(table: Table, query: ListQuery, needs: Needs): Promise<RowPage> {
  const backward = query.before !== undefined
  const { rows, more, resume, from, cursorAt, effort } = await walk(table, query, query.size, backward, needs)
  const isWhole = !from && !more && query.list.count !== 'none' && typeof query.list.count !== 'function'
  const { total = null, exact = false } =
    (isWhole ? { total: rows.length, exact: true } : await countRows(table, query)) ?? {}

  const onward = more && resume ? cursorAt(positionOfRow(resume)) : null
  // The way back from an empty page must take in the row that the cursor stood on.
  const back = from
    ? cursorAt(
        rows[0] ? positionOfRow(rows[0]) : { side: from.side ?? (backward ? -1 : 1), sortValues: from.sortValues },
      )
    : null
  const cursors = backward ? { next: back, prev: onward } : { next: onward, prev: back }
  return {
    rows: backward ? rows.toReversed() : rows,
    total,
    exact,
    pages: null,
    first: !cursors.prev,
    last: !cursors.next,
    cursors,
    effort,
  }
}
