import type { SortKey } from '../../../core/query.js'
import type { Relation } from '../../../core/relation.js'
import { join, raw, type Sql, sql } from '../../../dialects/sql.js'
import { leadsToKey, relatedOrder } from '../../related.js'
import { baseOrder } from '../base/order.js'
import type { Composer } from './composer.js'

/** The joins that bring in the related rows that an order sorts by. None can repeat a row. */
export function joinsFor(order: readonly SortKey[], composer: Composer): Sql {
  const joins = new Map<string, Sql>()
  for (const { via = [] } of order) {
    for (const [i, relation] of via.entries()) {
      const [parent, alias] = [composer.joinAlias(via.slice(0, i)), composer.joinAlias(via.slice(0, i + 1))]
      if (!joins.has(alias)) joins.set(alias, leftJoin(relation, parent, alias, composer))
    }
  }
  return join([...joins.values()], '')
}

function leftJoin(relation: Relation, parent: string, alias: string, composer: Composer): Sql {
  const table = composer.relatedTable(relation, alias)
  const link = sql`${composer.column(relation.to, alias)} = ${composer.column(relation.from, parent)}`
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
