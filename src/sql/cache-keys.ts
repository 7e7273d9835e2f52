// What the cache knows a count, an order or a result by. Stored entries are found by digests of these, so none may change.
import { ROWS } from '../cache/formats.js'
import type { Filter } from '../core/filter.js'
import type { SortKey } from '../core/query.js'
import type { StoredRow } from '../rows/values.js'
import { endingSafely, NOTHING, type Sql, sql } from '../sql-text/tag.js'
import type { Signal } from '../util/stopping.js'
import { type Executor, wholeSelect } from './executor.js'
import { isPinned, timeoutOf } from './run/session.js'
import type { Decoded } from './select/context.js'
import { joinsFor } from './select/joins.js'
import { orderBy } from './select/order.js'
import { condition } from './select/where.js'

/** The database, and the SQL and values of `select * from (<base>) pw where (<filter>)`. */
export function identifyRows(filter: Filter | undefined, executor: Executor): unknown {
  const context = executor.context('rows key')
  const { table, base } = context
  const test = condition(filter, context)
  const rest = sql`* from ${table.from(base.subquery)}${test ? sql` where (${test})` : NOTHING}`
  const { text, bindings } = endingSafely(wholeSelect(rest, context))
  return [base.driver.identity(), text, bindings]
}

/** The SQL and values of an order's joins and ORDER BY, and the types that it sorts as. */
export function identifyOrder(order: readonly SortKey[], executor: Executor): unknown {
  const context = executor.context('rows key')
  const { text, bindings } = sql`${joinsFor(order, context)}${orderBy(order, context)}`
  return [text, bindings, order.map((key) => key.field.type)]
}

/** Whether the cache keeps results of this kind for this base. Random rows and locks must be had anew. */
export function isCached(kind: 'aggregations' | 'pages', { subject: { base }, session }: Executor): boolean {
  const keeps = session.call.cache?.keeps
  return (
    (keeps === 'pages' || (keeps === 'landmarks' && kind === 'aggregations')) &&
    !base.lock &&
    base.volatility !== 'volatile'
  )
}

/** A statement's rows from the cache, or else from `load`, which may find them by any statement and must stop at its signals. */
export async function cachedRows(
  { text, bindings }: Sql,
  { session }: Executor,
  load: (signals: readonly Signal[]) => Promise<StoredRow[]>,
): Promise<StoredRow[]> {
  const { call, driver } = session
  const caller = { call, pinned: isPinned(session), timeout: timeoutOf(session) }
  const key = await call.cache?.keyFor(caller, [driver.identity(), text, bindings, driver.options])
  return call.cache && key ? call.cache.fetch(ROWS, key, caller, load) : load(call.signals)
}

/** Runs the statement of a facet, a summary or groups, through the cache if that keeps them. */
export async function selectCached<T>(statement: Decoded<T>, executor: Executor): Promise<T> {
  if (!isCached('aggregations', executor)) return executor.select(statement)
  const key = await executor.write(statement, 'result key')
  const { session } = executor
  const rows = await cachedRows(key.sql, executor, async (signals) => {
    const own = executor.in({ ...session, call: { ...session.call, signals } })
    return (await own.send(await own.write(statement))).rows
  })
  return key.decode(rows)
}
