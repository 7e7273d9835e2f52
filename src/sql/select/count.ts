import type { Filter } from '../../core/filter.js'
import { columnsOf } from '../../filters/ast.js'
import { type Sql, sql, where } from '../../sql-text/tag.js'
import { KEYS, SUBQUERY } from './aliases.js'
import { type CompileContext, type Decoded, fits, leanTable, type Reads } from './context.js'
import { byJoinedKeys, byWordColumn } from './full-text.js'
import { condition } from './where.js'

/** `from (…) pw where <filter>`, for a statement that wants none of the rows' columns. */
export function matching(filter: Filter | undefined, context: CompileContext): Sql {
  const words = byWordColumn(filter, context, (part) => condition(part, context))
  if (words) return sql`from ${context.table.from(words.query)}${where(words.test, condition(words.rest, context))}`
  const [table, joined] = [leanTable(columnsOf(filter), context), byJoinedKeys(filter, context)]
  if (!joined) return sql`from ${table}${where(condition(filter, context))}`
  return sql`from (${joined.keys}) ${KEYS} cross join ${table}${where(joined.test, condition(joined.rest, context))}`
}

const counting = (from: Sql): ReturnType<Decoded<number>['write']> => ({
  rest: sql`count(*) as pw0 ${from}`,
  decode: ([row]) => Number(row?.pw0),
})

const countOf = (query: Sql) => counting(sql`from (${query}) ${SUBQUERY}`)

/** `select count(*) from (…) pw where <filter>`. With a `limit`, it counts no further than that. */
export const selectCount = (filter: Filter | undefined, limit?: number): Decoded<number> => ({
  filter,
  write(context) {
    const rows = matching(filter, context)
    if (limit === undefined) return counting(rows)
    return countOf(sql`select 1 as pw0 ${rows} ${context.dialect.syntax.slice(limit, 0, false)}`)
  },
})

/** `select count(*) from (<query>) pwr`, for a part of a statement that had these `reads`. */
export const selectCountOf = (query: Sql, reads: Reads): Decoded<number> => ({ ...reads, write: () => countOf(query) })

/** A count for a select list, or `undefined` if the base is not safe to read twice or has too many values. */
export function inlineCount(filter: Filter | undefined, context: CompileContext): Sql | undefined {
  const { volatility, lock } = context.base
  if (volatility === 'volatile' || volatility === 'unknown' || lock) return undefined
  const count = sql`(select count(*) ${matching(filter, context)})`
  return fits([count], 3, context.dialect) ? count : undefined
}
