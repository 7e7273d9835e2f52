// A deferred join: a subquery finds a page's keys, which an index may hold, and only those rows are read whole.
import type { Window } from '../../core/source.js'
import { isIntegerKey } from '../../fields/index.js'
import { connect, join, type Sql, sql } from '../../sql-text/tag.js'
import { identifier } from '../base-query.js'
import { KEYS, keyAlias } from './aliases.js'
import type { CompileContext } from './context.js'

// Beyond so many keys, a table with no index on its key would compare each row with every one.
const FEW = 101

/** Whether the database would work out the base's subqueries for rows that are not on the page. */
export const wastesSubqueries = ({ dialect, base }: CompileContext): boolean =>
  dialect.plans.subqueries === 'run for every row' && Boolean(base.rewrites?.hasSubqueries())

/** The select list of the subquery that finds the keys: `pw."id" as pwk0`. */
export const keyList = ({ list, table }: CompileContext): Sql =>
  join(list.key.map((field, i) => sql`${table.column(field.column)} as ${keyAlias(i)}`))

/** The rows that have these keys: `from (…) pw where (pw."id") in (<keys>)`, or `from (<keys>) pwk join (…) pw on …`. */
export function byKeys(keys: Sql, { nearby, limit }: Window, joins: Sql, context: CompileContext): Sql {
  const { base, list, table, dialect } = context
  const { joinsKeys, amongFew, sameKey = (a, b) => sql`${a} = ${b}` } = dialect.plans
  const names = list.key.map((field) => field.column)
  const columns = names.map((name) => table.column(name))
  if (!joinsKeys) {
    const few = nearby && limit <= FEW && isIntegerKey(list.key) && amongFew?.(join(columns), keys)
    return sql`from ${table.from(base.subquery)}${joins} where ${few || sql`(${join(columns)}) in (${keys})`}`
  }

  const matching = (sides: readonly Sql[]) =>
    connect(
      sides.map((side, i) => sameKey(side, sql`${KEYS}.${keyAlias(i)}`)),
      'and',
    )
  const quoted = (source: string) =>
    join(
      source.split('.').map((part) => identifier(base, part)),
      '.',
    )
  // A join inside the base keeps its subqueries to the rows of the page.
  const joinedInside =
    wastesSubqueries(context) &&
    base.rewrites?.joining(names, (sources) => sql`join (${keys}) ${KEYS} on ${matching(sources.map(quoted))}`)
  if (joinedInside) return sql`from ${table.from(joinedInside)}${joins}`
  return sql`from (${keys}) ${KEYS} join ${table.from(base.subquery)} on ${matching(columns)}${joins}`
}
