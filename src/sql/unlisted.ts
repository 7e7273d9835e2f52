// With no list there is no key to order by and no column to name, so the base itself is paged, whatever it holds.
import { ConfigError } from '../core/errors.js'
import type { Row, Window } from '../core/source.js'
import { raw, sql } from '../sql-text/tag.js'
import type { Executor } from './executor.js'
import { columnAlias } from './select/aliases.js'

/** Returns `undefined` when the base's LIMIT or OFFSET is raw SQL, which cannot be narrowed. */
export async function readUnlisted(window: Window, executor: Executor): Promise<Row[] | undefined> {
  const { base } = executor.subject
  const { limit = Number.POSITIVE_INFINITY, offset = 0 } = base.bounds ?? {}
  if (typeof limit !== 'number' || typeof offset !== 'number') return undefined
  const room = Math.min(window.limit, limit - window.offset)
  if (room <= 0) return []

  const { rows } = await executor.send({ sql: base.withBounds(room, offset + window.offset) }, { nativeRows: true })
  if (!base.mapRows) return rows.map((values) => ({ values }))
  return (await base.mapRows(rows)).map((row) => ({ values: row, origin: { row, valuesOf: (model) => model } }))
}

/** Counts a base that MySQL refuses as a subquery, as two of its columns have one name: `with pw (pw0, pw1) as (…)`. */
export async function countRenamed(refusal: unknown, executor: Executor): Promise<number> {
  const { base } = executor.subject
  if (!(refusal instanceof ConfigError) || !base.driver.dialect.columns) throw refusal
  const { fields } = await executor.send({ sql: base.withBounds(0, 0) }, { quiet: true })
  // Where the driver describes no columns, only a select list that has no star tells how many there are.
  if (!fields && base.columns().some(({ name, text }) => name === '*' || !(name ?? text))) throw refusal
  const names = raw((fields ?? base.columns()).map((_, i) => columnAlias(i)).join())
  const { rows } = await executor.send({
    sql: sql`with pw (${names}) as (${base.unlocked}) select count(*) as pw0 from pw`,
  })
  return Number(rows[0]?.pw0)
}
