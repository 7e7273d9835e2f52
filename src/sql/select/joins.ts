import type { Relation } from '../../core/relation.js'
import { leadsToKey, relatedOrder } from '../../rows/related.js'
import { join, raw, type Sql, sql } from '../../sql-text/tag.js'
import { baseOrder } from '../base-order.js'
import { RANK } from './aliases.js'
import type { CompileContext, Reads } from './context.js'
import { rank } from './order.js'
import type { TableRef } from './table-ref.js'

/** ` left join (…) pw1 on pw1."id" = pw."album_id"`, for each step of some paths. Only a `many` can repeat a row. */
export function joinsFor(paths: NonNullable<Reads['paths']>, context: CompileContext): Sql {
  const joins = new Map<TableRef, Sql>()
  for (const { via = [] } of paths) {
    for (const [i, relation] of via.entries()) {
      const [parent, table] = [context.joined(via.slice(0, i)), context.joined(via.slice(0, i + 1))]
      if (!joins.has(table)) joins.set(table, joinOf(relation, parent, table, context))
    }
  }
  return join([...joins.values()], '')
}

function joinOf(relation: Relation, parent: TableRef, table: TableRef, context: CompileContext): Sql {
  const rows = table.from(table.base.unlocked)
  const on = sql`${table.column(relation.joinColumn)} = ${parent.column(relation.from)}`
  if (relation.many) return sql` join ${rows} on ${on}`
  if (leadsToKey(relation)) return sql` left join ${rows} on ${on}`

  // A parent may have several rows, of which the first counts.
  const order = relatedOrder(relation, () => baseOrder(table.base, relation.list())).filter((key) => !key.via)
  const alias = raw(table.alias)
  const ranked = sql`select ${alias}.*, ${rank(relation.joinColumn, order, context, table)} from ${rows}`
  return sql` left join ${table.from(ranked)} on ${on} and ${alias}.${RANK} = 1`
}
