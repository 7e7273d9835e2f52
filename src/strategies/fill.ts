import { ConfigError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { Position } from '../core/position.js'
import type { Row, Table, Window } from '../core/source.js'
import { keyOf } from '../rows/values.js'
import { isRecord } from '../util/values.js'
import type { Effort, Keep } from './types.js'

const GROWTH = [1, 2, 3, 5, 8]

/** Up to a page of rows, in the direction of travel. */
export interface KeysetPage {
  readonly rows: Row[]
  /** Whether rows follow. */
  readonly more: boolean
  /** The row to go on after: the last of `rows`, or the last examined if a safeguard was hit. */
  readonly resume?: Row
  readonly effort: Effort
}

type KeysetRange = Omit<Window, 'offset' | 'limit' | 'withSortValues'>

export const positionOfRow = (row: Row): Position => ({ sortValues: row.sortValues?.() ?? [] })

/** Reads `size` rows. One row more tells whether any follow. */
export async function take(table: Table, range: KeysetRange, size: number): Promise<KeysetPage> {
  const window = { ...range, offset: 0, limit: size + 1, withSortValues: true }
  const found = await (table.readCached?.(window, (on) => on.read(window)) ?? table.read(window))
  checkProgress(found, range)
  const rows = found.slice(0, size)
  return { rows, more: found.length > size, resume: rows.at(-1), effort: { iterations: 1, examined: rows.length } }
}

/** A page that holds the row at its own cursor would lead round in a circle. */
export function checkProgress(rows: readonly Row[], { after, order }: KeysetRange): void {
  const last = order.at(-1)
  if (!after || after.side === -1 || !last) return
  const ownValues = JSON.stringify(after.sortValues)
  const mayBeOwn = ({ values }: Row) =>
    last.via || last.undeclared || values[last.name] === after.sortValues.at(-1)?.value
  if (!rows.some((row) => mayBeOwn(row) && JSON.stringify(row.sortValues?.()) === ownValues)) return
  const names = order.map((key) => `"${key.name}"`).join(', ')
  throw new ConfigError(
    `A page did not move past its cursor, as the database compares ${names} otherwise than it sorts them. Cast the computed column to a plain type in the base query.`,
  )
}

/** Reads growing batches until `keep` has passed `size` rows, the rows run out, or a safeguard is hit. */
export async function fill(
  table: Table,
  range: KeysetRange,
  size: number,
  keep: Keep,
  list: ListSettings,
): Promise<KeysetPage> {
  const { maxIterations = 5, maxExamined = Math.max(100, 20 * size), timeout = 3000 } = list.fill
  const deadline = performance.now() + timeout
  const kept: Row[] = []
  let { after } = range
  let examined = 0

  for (let iterations = 1; ; iterations++) {
    const growth = GROWTH[Math.min(iterations, GROWTH.length) - 1] as number
    const batch = await take(table, { ...range, after }, Math.min(Math.max(1, size) * growth, maxExamined - examined))
    examined += batch.rows.length
    for (const row of await sift(batch.rows, keep, list)) kept.push(row)

    if (kept.length >= size || !batch.more || !batch.resume) {
      const rows = kept.slice(0, size)
      return { rows, more: batch.more || kept.length > size, resume: rows.at(-1), effort: { iterations, examined } }
    }
    const hit = {
      maxExamined: examined >= maxExamined,
      maxIterations: iterations >= maxIterations,
      timeout: performance.now() >= deadline,
    }
    const safeguard = (['maxExamined', 'maxIterations', 'timeout'] as const).find((name) => hit[name])
    if (safeguard) return { rows: kept, more: true, resume: batch.resume, effort: { iterations, examined, safeguard } }
    after = positionOfRow(batch.resume)
  }
}

/** The rows that `keep` gives back, or copies of, in their own order. */
export async function sift(rows: readonly Row[], keep: Keep, list: ListSettings): Promise<Row[]> {
  if (rows.length === 0) return []
  const keys = rows.map(({ values }) => keyOf(values, list))
  const allowed = await keep(rows.map(({ values }) => values) as never[])
  const allowedKeys = new Set(
    Array.isArray(allowed) ? allowed.map((values) => isRecord(values) && keyOf(values, list)) : [undefined],
  )
  const passed = rows.filter((_, i) => allowedKeys.has(keys[i]))
  if (passed.length === allowedKeys.size) return passed
  throw new ConfigError(
    '`keep` must return an array of the rows that it was given, such as rows.filter(…). To change rows, use `map`.',
  )
}
