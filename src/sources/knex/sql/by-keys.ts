import type { Field } from '../../../core/field.js'
import type { Window } from '../../../core/source.js'
import type { Dialect } from '../../../dialects/dialect.js'
import { connect, join, raw, type Sql, sql } from '../../../dialects/sql.js'
import { isIntegerKey } from '../../../fields/index.js'
import { copyOf } from '../base/builder.js'
import { compiled } from '../base/compile.js'
import { hasSubquery, sourceOf } from '../base/subqueries.js'
import type { Composer } from './composer.js'

/** Whether the database would work out the base's subqueries for rows that are not on the page. */
export const isWasteful = ({ dialect, base }: Composer): boolean =>
  dialect.plans.subqueries === 'run for every row' && hasSubquery(base)

/** The select list of a statement that finds keys for `byKeys`. */
export const keyList = (key: readonly Field[], composer: Composer): Sql =>
  join(key.map((field, i) => sql`${composer.column(field.column)} as ${raw(`pwk${i}`)}`))

function matching(columns: readonly Sql[], { dialect }: Composer): Sql {
  const { sameKey = (a, b) => sql`${a} = ${b}` } = dialect.plans
  const pairs = columns.map((column, i) => sameKey(column, raw(`pwk.pwk${i}`)))
  return connect(pairs, 'and')
}

// With no index on the key, each row would be compared with every one of so many.
const FEW = 101

function among(columns: Sql, keys: Sql, key: readonly Field[], { nearby, limit }: Window, dialect: Dialect): Sql {
  const areFew = nearby && limit <= FEW && isIntegerKey(key)
  return (areFew && dialect.plans.amongFew?.(columns, keys)) || sql`(${columns}) in (${keys})`
}

/** The whole rows that have the keys of a window, from FROM on. */
export function byKeys(keys: Sql, key: readonly Field[], window: Window, joins: Sql, composer: Composer): Sql {
  const { base, dialect } = composer
  const columns = key.map((field) => composer.column(field.column))
  if (!dialect.plans.joinsKeys)
    return sql`from ${composer.table()}${joins} where ${among(join(columns), keys, key, window, dialect)}`

  const sources = isWasteful(composer) ? key.map((field) => sourceOf(base, field.column)) : [undefined]
  if (!sources.every((source) => source !== undefined))
    return sql`from (${keys}) pwk join ${composer.table()} on ${matching(columns, composer)}${joins}`

  // A join inside the base keeps its subqueries to the rows of the page.
  const quoted = sources.map((source) =>
    join(
      source.split('.').map((part) => composer.identifier(part)),
      '.',
    ),
  )
  const inner = composer.toRaw(sql`join (${keys}) pwk on ${matching(quoted, composer)}`)
  return sql`from ${composer.table(compiled(copyOf(base.inner).joinRaw('?', [inner])))}${joins}`
}
