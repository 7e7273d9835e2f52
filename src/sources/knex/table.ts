import type { Knex } from 'knex'
import type { List } from '../../core/list.js'
import type { Database, Row, Run, Source, Table, Window } from '../../core/source.js'
import { within } from '../../core/stopping.js'
import { dialectFor } from '../../dialects/index.js'
import { type Sql, sql } from '../../dialects/sql.js'

import { toLink } from '../links.js'
import { relatedQuery } from '../related.js'
import { checkUnique } from '../rows.js'
import { filtered } from './apply-filters.js'
import { has, hosted, isBounded, isBuilder, isLocking, precompile } from './base/builder.js'
import { databaseIdentity } from './base/identity.js'
import { baseOrder } from './base/order.js'
import { isStreamed } from './base/shape.js'
import { inSnapshot, isPinned, timeoutFor } from './run/connection.js'
import { execute } from './run/execute.js'
import { type Asked, duplicateColumn, explainFailure } from './run/failures.js'
import { BASE, Composer } from './sql/composer.js'
import { matching } from './sql/counts.js'
import { groupCounts, groupRows } from './sql/groups.js'
import { RowsStatement } from './sql/rows.js'
import { type Outcome, select } from './sql/selection.js'

/** The result of a Knex query, as a table. `relationName` is for messages. */
export function knexTable(base: Knex.QueryBuilder, list: List, run: Run, relationName?: string): Table {
  const listed = list.key.length > 0

  function compose(): Composer {
    const composer = new Composer(base, run)
    if (relationName) composer.relations.set(BASE, relationName)
    return composer
  }

  async function send(composer: Composer, statement: Sql, asked: Asked): Promise<Outcome> {
    const { rows, response } = await execute(composer.select(statement), composer, asked, run)
    const twice = listed && response && composer.dialect.errors.duplicateIn?.(response)
    if (twice) throw duplicateColumn(twice as string)
    return { rows, response }
  }

  async function read(window: Window): Promise<Row[]> {
    const composer = compose()
    const { columns, decode } = select(composer, list, window)
    return checkUnique(
      decode(await send(composer, sql`${columns} ${new RowsStatement(list, window, composer).write()}`, window)),
      list,
    )
  }

  /** With no list there is no key to order by, so the base keeps its own order, whatever that is made of. */
  async function readUnlisted({ limit, offset }: Window): Promise<Row[]> {
    const composer = compose()
    const builder = base.clone().limit(limit).offset(offset)
    if (composer.dialect.syntax.hoistsCtes && !has(base, 'order')) builder.orderByRaw('(select null)')
    return (await execute(builder, composer, {}, run)).rows.map((values) => ({ values }))
  }

  return {
    baseOrder: () => (listed ? baseOrder(base, list) : []),
    read: listed || isBounded(base) ? read : readUnlisted,
    async count(filter, limit) {
      const composer = compose()
      const all = matching(filter, composer)
      const rows =
        limit === undefined
          ? all
          : sql`from (select 1 as pw0 ${all} ${composer.dialect.syntax.slice(limit, 0, false)}) pwr`
      const {
        rows: [row],
      } = await send(composer, sql`count(*) as pw0 ${rows}`, { filter })
      return Number(row?.pw0)
    },
    async readGroups(window, groups, cap = Number.POSITIVE_INFINITY) {
      const composer = compose()
      const { columns, decode } = select(composer, list, window, groups.column)
      return decode(await send(composer, groupRows(columns, list, window, groups, cap, composer), window))
    },
    async countGroups(filter, groups) {
      const composer = compose()
      const { rows } = await send(composer, groupCounts(list, filter, groups, composer), { filter })
      return rows.map((row) => ({
        links: { [groups.column]: toLink(row.pw0) },
        total: Number(row.pw1),
        anyCase: Boolean(Number(row.pw2)),
      }))
    },
    related(relation) {
      const query = relatedQuery(relation, run)
      return isBuilder(query)
        ? knexTable(hosted(query, base), relation.list(), run, relation.name)
        : (query as Source).open(relation.list(), run)
    },
    database: abilities(base, list, run),
  }
}

function abilities(base: Knex.QueryBuilder, list: List, run: Run): Database {
  const {
    sessions: { embedded, snapshot },
    plans: { explain },
  } = dialectFor(base.client.driverName)
  const pinned = isPinned(base)
  return {
    pinned,
    concurrent: !pinned && !embedded,
    run,
    under: (signals) => knexTable(base, list, { ...run, signals }),
    async frozen(work) {
      if (!snapshot || pinned || isLocking(base)) return undefined
      const onConnection = (connection: object) => work(knexTable(hosted(base, base).connection(connection), list, run))
      return inSnapshot(base, run, snapshot, onConnection).catch((error) => {
        throw explainFailure(error, new Composer(base, run), {}, run)
      })
    },
    estimate:
      explain &&
      (async (filter) => {
        if (!isStreamed(base)) return undefined
        const composer = new Composer(base, run)
        const select = precompile(composer.select(sql`1 ${matching(filter, composer)}`))
        const { response } = await execute(base.client.raw(`${explain.prefix} ?`, [select]), composer, { filter }, run)
        const rows = Number(explain.rows(response))
        return Number.isFinite(rows) ? Math.round(rows) : undefined
      }),
    async countBy(filter, count) {
      const composer = new Composer(base, run)
      try {
        // It may run statements of its own, so no connection is held for it.
        const timeout = timeoutFor(base, run)
        const query = filtered(filter, composer).timeout(timeout ?? 0, { cancel: base.client.canCancelQuery })
        return await within(count(query), run.signals, timeout)
      } catch (error) {
        throw explainFailure(error, composer, { filter }, run)
      }
    },
    identify(filter) {
      const composer = new Composer(base, run)
      const { sql, bindings } = precompile(filtered(filter, composer)).toSQL()
      return [databaseIdentity(base.client), sql, bindings]
    },
  }
}
