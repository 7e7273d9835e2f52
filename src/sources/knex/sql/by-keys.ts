import type { Field } from '../../../core/field.js'
import { connect, join, raw, type Sql, sql } from '../../../dialects/sql.js'
import { hasSubquery, sourceOf } from '../base/shape.js'
import type { Composer } from './composer.js'

/** Whether the database would work out the base's subqueries for rows that are not on the page. */
export const isWasteful = ({ dialect, base }: Composer): boolean =>
  dialect.plans.subqueries === 'run for every row' && hasSubquery(base)

/** The select list of a statement that finds keys for `byKeys`. */
export const keyList = (key: readonly Field[], composer: Composer): Sql =>
  join(key.map((field, i) => sql`${composer.column(field.column)} as ${raw(`pwk${i}`)}`))

function matching(columns: readonly Sql[]): Sql {
  const pairs = columns.map((column, i) => sql`${column} = ${raw(`pwk.pwk${i}`)}`)
  return connect(pairs, 'and')
}

/** The whole rows that have these keys, from FROM on. */
export function byKeys(keys: Sql, key: readonly Field[], joins: Sql, composer: Composer): Sql {
  const { base, dialect } = composer
  const columns = key.map((field) => composer.column(field.column))
  if (!dialect.plans.joinsKeys) return sql`from ${composer.table(base)}${joins} where (${join(columns)}) in (${keys})`

  const sources = isWasteful(composer) ? key.map((field) => sourceOf(base, field.column)) : [undefined]
  if (sources.includes(undefined))
    return sql`from (${keys}) pwk join ${composer.table(base)} on ${matching(columns)}${joins}`

  // A join inside the base keeps its subqueries to the rows of the page.
  const inner = sql`join (${keys}) pwk on ${matching(sources.map((source) => sql`${base.client.raw('??', [source])}`))}`
  return sql`from ${composer.table(base.clone().joinRaw('?', [composer.toRaw(inner)]))}${joins}`
}
