// The statements that read or count the rows of many parents at once.

import type { Filter } from '../../../core/filter.js'
import type { ListSettings } from '../../../core/list.js'
import type { Groups, Window } from '../../../core/source.js'
import { NOTHING, raw, type Sql, sql, where } from '../../../dialects/sql.js'
import { columnsOf } from '../../../filters/ast.js'
import type { Composer } from './composer.js'
import { joinsFor } from './joins.js'
import { either, rangesAfter, upTo } from './seek.js'

function inGroups({ column, values }: Groups, list: ListSettings, composer: Composer): Sql {
  const field = [...list.fields.values()].find((declared) => declared.column === column && !declared.path)
  // The other table may hold its links as text, and so hold some that are no number.
  const isWhole = field?.type === 'integer' || field?.type === 'bigint'
  const possible = isWhole ? values.filter((value) => /^\s*[+-]?\d+(\.0*)?\s*$/.test(String(value))) : values
  if (possible.length === 0) return raw('1 = 0')
  return composer.dialect.links.among(composer.column(column), possible, field?.type)
}

/** All that follows `select`, given the select list. */
export function groupRows(
  columns: Sql,
  list: ListSettings,
  window: Window,
  groups: Groups,
  cap: number,
  composer: Composer,
): Sql {
  const { filter, order, after, offset, limit } = window
  const start = after && either(rangesAfter(after, order, composer))
  const conditions = where(inGroups(groups, list, composer), composer.condition(filter), start, upTo(window, composer))
  const rows = sql`from ${composer.table()}${joinsFor(order, composer)}${conditions}`
  const capped = (ordered: boolean) =>
    Number.isFinite(cap) ? sql` ${composer.dialect.syntax.slice(cap, 0, ordered)}` : NOTHING
  if (!Number.isFinite(limit)) return sql`${columns} ${rows}${composer.orderBy(order)}${capped(order.length > 0)}`
  const ranked = sql`select ${columns}, ${composer.rank(groups.column, order)} ${rows}`
  return sql`* from (${ranked}) pwr where pwrank between ${raw(offset + 1)} and ${raw(offset + limit)} order by pwrank${capped(true)}`
}

export function groupCounts(list: ListSettings, filter: Filter | undefined, groups: Groups, composer: Composer): Sql {
  const column = composer.column(groups.column)
  const conditions = where(inGroups(groups, list, composer), composer.condition(filter))
  const { selectLink } = composer.dialect.links
  return sql`${selectLink(column)} as pw0, count(*) as pw1 from ${composer.leanTable([groups.column, ...columnsOf(filter)])}${conditions} group by ${column}`
}
