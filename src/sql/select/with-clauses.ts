// PostgreSQL does not merge a subquery that has a WITH clause into its statement, so no index could serve the filter or
// the sort. The clause is therefore moved to the top:
// `with recent as not materialized (…) select … from (select * from recent) pw`.
import { join, NOTHING, Sql, sql } from '../../sql-text/tag.js'
import { withClauseOf } from '../../sql-text/with-clause.js'
import type { BaseQuery } from '../base-query.js'
import { BASE } from './aliases.js'

/** The WITH clauses that one statement takes from its bases. */
export interface LiftedCtes {
  /** What goes before the statement's `select`. */
  readonly head: Sql
  /** One of a base's queries without the clause, if that was taken. */
  without(query: Sql, base: BaseQuery): Sql
}

export const NONE_LIFTED: LiftedCtes = { head: NOTHING, without: (query) => query }

const placeholdersIn = (text: string) => text.match(/(?<!\\)\?/g)?.length ?? 0

/**
 * Takes the WITH clause of each base for which that cannot change any rows. At the top a CTE would hide any table of its
 * name, so the name may not occur in another base, nor in `otherSql`, which is whatever else in the statement names tables.
 */
export function liftCtes(bases: readonly BaseQuery[], otherSql: () => readonly string[]): LiftedCtes {
  const taken = new Map<BaseQuery, { text: string; values: number }>()
  const definitions: Sql[] = []
  let recursive = false
  for (const base of bases) {
    const { text, bindings } = base.subquery
    const clause = withClauseOf(text)
    // RECURSIVE holds for a whole clause, and would change what the names in another base's CTEs refer to.
    const mixes = recursive || (clause.recursive && taken.size > 0)
    if (!clause.text || mixes || base.lock || base.volatility === 'volatile') continue
    const others = [...bases.filter((one) => one !== base).map((one) => one.subquery.text), ...otherSql()]
      .join()
      .toLowerCase()
    const isFree = (name: string) =>
      /^\w+$/.test(name) && !name.startsWith(BASE) && !others.includes(name.toLowerCase())
    const own = clause.ctes
      .map(({ head, body, isInlined }) => `${head} ${isInlined ? 'not materialized ' : ''}${body}`)
      .join(', ')
    const values = placeholdersIn(clause.text)
    if (!clause.ctes.every(({ name }) => isFree(name)) || placeholdersIn(own) !== values) continue
    taken.set(base, { text: clause.text, values })
    definitions.push(new Sql(own, bindings.slice(0, values)))
    recursive = clause.recursive
  }
  if (taken.size === 0) return NONE_LIFTED
  return {
    head: recursive ? sql`with recursive ${join(definitions)} ` : sql`with ${join(definitions)} `,
    without(query, base) {
      const clause = taken.get(base)
      if (!clause || !query.text.startsWith(clause.text)) return query
      return new Sql(query.text.slice(clause.text.length), query.bindings.slice(clause.values))
    },
  }
}
