// With no list there is no key to order by and no column to name, so the base itself is paged, whatever it holds.
import { ConfigError } from '../../core/errors.js'
import type { Row, Window } from '../../core/source.js'
import { raw, sql } from '../../dialects/sql.js'
import { copyOf, without } from './base/builder.js'
import { compiled } from './base/compile.js'
import { mapRows } from './run/execute.js'
import { ask } from './run/findings.js'
import type { Statements } from './statements.js'

/** Gives nothing if the base's own bounds are SQL, which cannot be narrowed. */
export async function readUnlisted(statements: Statements, window: Window): Promise<Row[] | undefined> {
  const { base } = statements
  const { limit = Number.POSITIVE_INFINITY, offset = 0 } = base
  if (typeof limit !== 'number' || typeof offset !== 'number') return undefined
  const room = Math.min(window.limit, limit - window.offset)
  if (room <= 0) return []

  const builder = copyOf(base.builder)
    .limit(room)
    .offset(offset + window.offset)
  // SQL Server skips only in an order, and that of a DISTINCT or a UNION must be among its columns.
  if (base.dialect.syntax.hoistsCtes && base.orderings.length === 0)
    builder.orderByRaw(
      base.distinct || base.compound || /^select distinct\b/i.test(base.subquery.text) ? '1' : '(select null)',
    )
  const { rows } = await statements.send(compiled(builder), statements.composer(), {}, base.options)
  if (!base.mapped) return rows.map((values) => ({ values }))
  return (await mapRows(rows, base)).map((row) => ({ values: row, origin: { row, valuesOf: (model) => model } }))
}

/** Counts a base that MySQL refuses as a subquery, as two of its columns have one name, by naming them afresh. */
export async function countRenamed(statements: Statements, refusal: unknown): Promise<number> {
  const { base, run } = statements
  const { columns } = base.dialect
  if (!(refusal instanceof ConfigError) || !columns) throw refusal
  const composer = statements.composer()
  const empty = compiled(without(base.inner, { lock: true }).limit(0))
  const response = await statements.explaining(composer, {}, () => ask(empty, base, run))
  const names = raw(
    columns
      .kindsIn(response)
      .map((_, i) => `pw${i}`)
      .join(),
  )
  const count = sql`with pw (${names}) as (${base.unlocked}) select count(*) as pw0 from pw`
  return Number((await statements.send(count, composer, {})).rows[0]?.pw0)
}
