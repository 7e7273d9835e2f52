import type { SortKey } from '../../../core/query.js'
import type { Relation } from '../../../core/relation.js'
import { join, raw, type Sql, sql } from '../../../dialects/sql.js'
import { leadsToKey, relatedOrder } from '../../related.js'
import { baseOrder } from '../base/order.js'
import type { Composer } from './composer.js'

/** The joins that bring in the related rows along some paths. Only one through a `many` can repeat a row. */
export function joinsFor(paths: readonly Pick<SortKey, 'via'>[], composer: Composer): Sql {
  const joins = new Map<string, Sql>()
  for (const { via = [] } of paths) {
    for (const [i, relation] of via.entries()) {
      const [parent, alias] = [composer.joinAlias(via.slice(0, i)), composer.joinAlias(via.slice(0, i + 1))]
      if (!joins.has(alias)) joins.set(alias, joinOf(relation, parent, alias, composer))
    }
  }
  return join([...joins.values()], '')
}

function joinOf(relation: Relation, parent: string, alias: string, composer: Composer): Sql {
  const table = composer.relatedTable(relation, alias)
  const link = sql`${composer.column(relation.to, alias)} = ${composer.column(relation.from, parent)}`
  if (relation.many) return sql` join ${table} on ${link}`
  if (leadsToKey(relation)) return sql` left join ${table} on ${link}`

  // A parent may have several rows, of which the first counts.
  const order = relatedOrder(relation, () => baseOrder(composer.relatedBase(relation), relation.list()))
  const rank = composer.rank(
    relation.to,
    order.filter((key) => !key.via),
    alias,
  )
  return sql` left join (select ${raw(alias)}.*, ${rank} from ${table}) ${raw(alias)} on ${link} and ${raw(alias)}.pwrank = 1`
}
