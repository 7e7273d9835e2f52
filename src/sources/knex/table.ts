import type { Knex } from 'knex'
import type { Filter } from '../../core/filter.js'
import type { Row, Run, Table, Window } from '../../core/source.js'
import { sql } from '../../dialects/sql.js'
import { checkUnique } from '../rows.js'
import { baseOrder } from './base-order.js'
import { isBounded, isOrdered, timeoutOf } from './builder.js'
import { Composer, where } from './composer.js'
import { execute } from './execute.js'
import { rowsFrom } from './rows-statement.js'
import { select } from './selection.js'

/** The result of a Knex query, as a table. */
export function knexTable(base: Knex.QueryBuilder, run: Run): Table {
  const { list } = run

  async function read(window: Window): Promise<Row[]> {
    const composer = new Composer(base)
    const { columns, decode } = select(composer, list, window)
    const builder = composer.select(sql`${columns} ${rowsFrom(base, list.key, window, composer)}`)
    const rows = decode(await execute({ builder, composer, asked: window }, run))
    checkUnique(rows, list)
    return rows
  }

  /** With no list there is no key to order by, so the base keeps its own order, whatever that is made of. */
  async function readUnlisted({ limit, offset }: Window): Promise<Row[]> {
    const composer = new Composer(base)
    const builder = base
      .clone()
      .limit(limit)
      .offset(offset)
      .timeout(timeoutOf(base) ?? 0)
    if (composer.dialect.hoistsCtes && !isOrdered(base)) builder.orderByRaw('(select null)')
    return (await execute({ builder, composer }, run)).map((values) => ({ values }))
  }

  async function count(filter: Filter | undefined): Promise<number> {
    const composer = new Composer(base)
    const builder = composer.select(
      sql`count(*) as pw0 from ${composer.table(base)}${where(composer.condition(filter))}`,
    )
    const [row] = await execute({ builder, composer, asked: { filter } }, run)
    return Number(row?.pw0)
  }

  const listed = list.key.length > 0
  return {
    baseOrder: () => (listed ? baseOrder(base, list) : []),
    read: listed || isBounded(base) ? read : readUnlisted,
    count,
  }
}
