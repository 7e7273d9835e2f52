// A many-to-many relation as one query: the related rows, each beside the join key of a parent that the junction gives it.
//   select pwt.*, pwj.pwj from (<actors>) pwt
//   join (select distinct pwj."film_id" as pwj, pwj."actor_id" as pwo from (<roles>) pwj) pwj on pwj.pwo = pwt."id"
import { JUNCTION_KEY, type JunctionColumns } from '../core/relation.js'
import type { Volatility } from '../sql-text/analysis.js'
import { NOTHING, raw, type Sql, sql } from '../sql-text/tag.js'
import { type BaseQuery, identifier } from './base-query.js'

const VOLATILITIES: readonly Volatility[] = ['immutable', 'stable', 'unknown', 'volatile']

/**
 * `subquery` has each pair once. `unlocked` serves filters and facets, which a repeated pair cannot change, and does
 * without the DISTINCT, which would keep a join from the junction's indexes.
 */
export function throughJunction(related: BaseQuery, pairs: BaseQuery, columns: JunctionColumns): BaseQuery {
  const key = raw(JUNCTION_KEY)
  const [parent, child] = [columns.parent, columns.child].map((name) => identifier(pairs, name))
  function joined(distinct: Sql): Sql {
    const junction = sql`select ${distinct}pwj.${parent} as ${key}, pwj.${child} as pwo from (${pairs.unlocked}) pwj`
    return sql`select pwt.*, pwj.${key} from (${related.unlocked}) pwt join (${junction}) pwj on pwj.pwo = pwt.${identifier(related, columns.related)}`
  }
  return {
    ...related,
    subquery: joined(raw('distinct ')),
    unlocked: joined(NOTHING),
    volatility: VOLATILITIES.findLast((one) => one === related.volatility || one === pairs.volatility) ?? 'unknown',
    isSimpleSelect: false,
    table: undefined,
    bounds: undefined,
    lock: undefined,
    rewrites: undefined,
    quote: (name) => (name === JUNCTION_KEY ? related.driver.dialect.syntax.quote(name) : related.quote(name)),
    junction: { related, pairs, columns },
  }
}
