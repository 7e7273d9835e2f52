import type { Connection } from '../core/page.js'
import type { Row, Table } from '../core/source.js'
import { cursorWriter, indexOf } from '../cursors/content.js'
import { fullOrder, reversed } from '../cursors/order.js'
import { checkOffset } from '../parse/page.js'
import type { RelayQuery } from '../parse/relay.js'
import { countRows } from './count.js'
import { walk } from './cursor.js'
import { positionOfRow } from './fill.js'
import type { Effort, Needs } from './types.js'

/** A connection whose rows are not yet nodes. */
export interface RowConnection extends Pick<Connection, 'pageInfo' | 'totalCount'> {
  readonly edges: readonly Edge[]
  readonly effort: Effort
}

interface Edge {
  readonly row: Row
  readonly cursor: string
}

/** The edges at one end of the range between the cursors, in list order. */
interface End {
  readonly edges: Edge[]
  readonly more: boolean
  /** Where to go on from, if that is beyond the edges. */
  readonly resume?: string
  readonly total?: number
  readonly effort: Effort
}

/** Slices as the Relay specification says: by the cursors, then to the `first` edges, then to the `last` of those. */
export async function relayPage(table: Table, query: RelayQuery, needs: Needs): Promise<RowConnection> {
  const { list, first, last, after, before } = query
  const backward = first === undefined
  const readEnd = list.strategy === 'cursor' ? byCursor : byOffset
  const end = await readEnd(table, query, Math.max(first ?? 0, last ?? 0), backward, needs)

  const leading = end.edges.slice(0, first)
  const edges = last === undefined ? leading : leading.slice(Math.max(0, leading.length - last))
  const exceeds = (count: number) => end.more || end.edges.length > count
  return {
    edges,
    pageInfo: {
      hasNextPage: first === undefined ? before !== undefined : exceeds(first),
      hasPreviousPage: last === undefined ? after !== undefined : exceeds(last),
      startCursor: (backward && end.resume) || (edges[0]?.cursor ?? null),
      endCursor: (!backward && leading.length === end.edges.length && end.resume) || (edges.at(-1)?.cursor ?? null),
    },
    totalCount: list.count === 'none' ? null : (end.total ?? (await countRows(table, query))?.total ?? null),
    effort: end.effort,
  }
}

async function byCursor(table: Table, query: RelayQuery, size: number, backward: boolean, needs: Needs): Promise<End> {
  const { rows, more, resume, cursorAt, effort } = await walk(table, query, size, backward, needs)
  const edges = rows.map((row) => ({ row, cursor: cursorAt(positionOfRow(row)) }))
  return {
    edges: backward ? edges.reverse() : edges,
    more,
    effort,
    resume: effort.safeguard && resume && cursorAt(positionOfRow(resume)),
  }
}

async function byOffset(
  table: Table,
  query: RelayQuery,
  size: number,
  backward: boolean,
  { fields, joinColumns }: Needs,
): Promise<End> {
  const { list, filter, after, before } = query
  const order = fullOrder(query, table)
  const cursorAt = cursorWriter(query, order)
  const start = after ? indexOf(after, order, list) + 1 : 0
  const toEnd = (rows: Row[], offset: number, more: boolean, total?: number): End => ({
    edges: rows.map((row, i) => ({ row, cursor: cursorAt(offset + i) })),
    more,
    total,
    effort: { iterations: 1, examined: rows.length },
  })

  if (backward && !before) {
    // Only a count can number the last rows.
    const tail = await table.read({ filter, fields, joinColumns, order: reversed(order), offset: 0, limit: size })
    const total = Math.max(tail.length, await table.count(filter))
    const rows = tail.slice(0, Math.max(0, total - start)).reverse()
    return toEnd(rows, total - rows.length, total - start > size, total)
  }

  const stop = before ? Math.max(start, indexOf(before, order, list)) : Number.POSITIVE_INFINITY
  const offset = backward ? Math.max(start, stop - size) : start
  checkOffset(
    offset,
    { param: backward ? 'before' : 'after', values: query.params.all(backward ? 'before' : 'after') },
    list,
  )
  const limit = Math.min(size + 1, stop - offset)
  const rows = limit > 0 ? await table.read({ filter, fields, joinColumns, order, offset, limit }) : []
  return toEnd(rows.slice(0, size), offset, backward ? offset > start : rows.length > size)
}
