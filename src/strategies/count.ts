import { TOTAL } from '../cache/formats.js'
import type { Slot } from '../core/cache.js'
import type { Total } from '../core/count.js'
import { ConfigError } from '../core/errors.js'
import type { Filter } from '../core/filter.js'
import type { ListQuery } from '../core/query.js'
import type { Table } from '../core/source.js'
import { isRecord } from '../util/values.js'
import { show } from '../util/wording.js'

/** What a count needs of a request. */
type Counted = Pick<ListQuery, 'list' | 'filter'>

function totalKey({ database }: Table, { list: { cache, count: mode }, filter }: Counted) {
  return (
    database && cache?.keyFor(database, [database.identify(filter), typeof mode === 'function' ? String(mode) : mode])
  )
}

/** The total, as the list wants it found, or `undefined` if it does not count. */
export async function countRows(table: Table, query: Counted): Promise<Total | undefined> {
  const { count: mode, cache } = query.list
  const { database } = table
  if (mode === 'none') return undefined
  const key = cache && (await totalKey(table, query))
  if (!key || !database) return count(table, query)
  return cache.fetch(TOTAL, key, database, (signals) => count(database.under(signals), query))
}

/** Where the cache keeps a query's total, for a page that counts in a way of its own. */
export async function totalSlot(table: Table, query: Counted): Promise<Slot<Total> | undefined> {
  const key = await totalKey(table, query)
  return key ? query.list.cache?.slot(TOTAL, key) : undefined
}

async function count(table: Table, { list: { count: mode, thresholds }, filter }: Counted): Promise<Total> {
  if (typeof mode === 'object') {
    const found = await table.count(filter, mode.upTo + 1)
    return { total: Math.min(found, mode.upTo), exact: found <= mode.upTo }
  }
  if (typeof mode === 'function') {
    const { database } = table
    if (!database)
      throw new ConfigError("A `count` function takes a Knex query, which fromArray has not. Use count: 'exact'.")
    return { total: toCount(await database.countBy(filter, (rows) => mode(rows, database.call.context))), exact: true }
  }
  return (
    (mode === 'estimate' && (await estimate(table, filter, thresholds.estimate))) || {
      total: await table.count(filter),
      exact: true,
    }
  )
}

// Planners are furthest out on selective filters, so a short count comes first.
async function estimate(table: Table, filter: Filter | undefined, worthFrom: number): Promise<Total | undefined> {
  if (!table.database?.estimates) return undefined
  const atLeast = await table.count(filter, worthFrom + 1)
  if (atLeast <= worthFrom) return { total: atLeast, exact: true }
  const estimated = await table.database.estimate(filter)
  return estimated === undefined ? undefined : { total: Math.max(estimated, atLeast), exact: false }
}

/** Takes a number, or a result that is one cell, as `query.count()` gives. */
function toCount(given: unknown): number {
  const cells = [given].flat().flatMap((row) => (isRecord(row) ? Object.values(row) : [row]))
  const total = cells.length === 1 && /^\d+$/.test(String(cells[0])) ? Number(cells[0]) : Number.NaN
  if (Number.isSafeInteger(total)) return total
  throw new ConfigError(`The \`count\` function must give a whole number from 0, but gave ${show(given)}.`)
}
