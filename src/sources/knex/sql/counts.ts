import type { Filter } from '../../../core/filter.js'
import { type Sql, sql, where } from '../../../dialects/sql.js'
import { columnsOf } from '../../../filters/ast.js'
import type { Composer } from './composer.js'
import { byWordColumn } from './text-index.js'

/** The rows that match a filter, from FROM on, for a statement that wants none of their columns. */
export function matching(filter: Filter | undefined, composer: Composer): Sql {
  const words = byWordColumn(filter, composer)
  if (words) return sql`from ${composer.table(words.query)}${where(words.test, composer.condition(words.rest))}`
  return sql`from ${composer.leanTable(columnsOf(filter))}${where(composer.condition(filter))}`
}

/** A count to put in a select list, unless the base is not safe to read twice or has too many values. */
export function inlineCount(filter: Filter | undefined, composer: Composer): Sql | undefined {
  const { steadiness, lock } = composer.base
  if (steadiness === 'never' || steadiness === 'unknown' || lock) return undefined
  const count = sql`(select count(*) ${matching(filter, composer)})`
  return composer.fits([count], 3) ? count : undefined
}
