import type { Knex } from 'knex'
import type { List } from '../../core/list.js'
import type { Link, Row, Run, Source, Table, Window } from '../../core/source.js'
import { type Sql, sql } from '../../dialects/sql.js'
import { toLink } from '../links.js'
import { relatedQuery } from '../related.js'
import { checkUnique } from '../rows.js'
import { baseOrder } from './base-order.js'
import { hosted, isBounded, isBuilder, isOrdered, timeoutOf } from './builder.js'
import { BASE, Composer, where } from './composer.js'
import { execute } from './execute.js'
import type { Asked } from './failures.js'
import { groupCounts, groupRows } from './groups.js'
import { rowsFrom } from './rows-statement.js'
import { select } from './selection.js'

/** The result of a Knex query, as a table. `relationName` is for messages. */
export function knexTable(base: Knex.QueryBuilder, list: List, run: Run, relationName?: string): Table {
  function compose(): Composer {
    const composer = new Composer(base, run)
    if (relationName) composer.relations.set(BASE, relationName)
    return composer
  }

  const send = (composer: Composer, statement: Sql, asked: Asked) =>
    execute({ builder: composer.select(statement), composer, asked }, list, run)

  async function read(window: Window): Promise<Row[]> {
    const composer = compose()
    const { columns, decode } = select(composer, list, window)
    return checkUnique(
      decode(await send(composer, sql`${columns} ${rowsFrom(base, list.key, window, composer)}`, window)),
      list,
    )
  }

  /** With no list there is no key to order by, so the base keeps its own order, whatever that is made of. */
  async function readUnlisted({ limit, offset }: Window): Promise<Row[]> {
    const composer = compose()
    const builder = base
      .clone()
      .limit(limit)
      .offset(offset)
      .timeout(timeoutOf(base) ?? 0)
    if (composer.dialect.hoistsCtes && !isOrdered(base)) builder.orderByRaw('(select null)')
    return (await execute({ builder, composer }, list, run)).map((values) => ({ values }))
  }

  const listed = list.key.length > 0
  return {
    baseOrder: () => (listed ? baseOrder(base, list) : []),
    read: listed || isBounded(base) ? read : readUnlisted,
    async count(filter) {
      const composer = compose()
      const [row] = await send(
        composer,
        sql`count(*) as pw0 from ${composer.table(base)}${where(composer.condition(filter))}`,
        { filter },
      )
      return Number(row?.pw0)
    },
    async readGroups(window, groups, cap = Number.POSITIVE_INFINITY) {
      const composer = compose()
      const { columns, decode } = select(composer, list, {
        ...window,
        links: [...new Set([...(window.links ?? []), groups.column])],
      })
      return decode(await send(composer, groupRows(columns, base, list, window, groups, cap, composer), window))
    },
    async countGroups(filter, groups) {
      const composer = compose()
      const rows = await send(composer, groupCounts(base, list, filter, groups, composer), { filter })
      return rows.map((row) => [toLink(row.pw0) as Link, Number(row.pw1)])
    },
    related(relation) {
      const query = relatedQuery(relation, run)
      return isBuilder(query)
        ? knexTable(hosted(query, base), relation.list(), run, relation.name)
        : (query as Source).open(relation.list(), run)
    },
  }
}
