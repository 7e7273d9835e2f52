// The statements that read or count the rows of many parents at once, for includes and the page loader.
import { isDerived } from '../../core/field.js'
import type { Filter } from '../../core/filter.js'
import type { ParentKeys, Row, Window } from '../../core/source.js'
import { columnsOf } from '../../filters/ast.js'
import { toJoinKey } from '../../rows/join-keys.js'
import { NOTHING, raw, type Sql, sql, where } from '../../sql-text/tag.js'
import { RANK, SUBQUERY } from './aliases.js'
import { type CompileContext, type Decoded, leanTable, type Statement } from './context.js'
import { joinsFor } from './joins.js'
import { either, rangesAfter, upTo } from './keyset.js'
import { orderBy, rank } from './order.js'
import type { RowsPlan } from './rows.js'
import { selectList } from './select-list.js'
import { condition } from './where.js'

/** `pw."album_id" in (…)`. */
function ofParents({ column, values }: ParentKeys, { list, table, dialect }: CompileContext): Sql {
  const field = [...list.fields.values()].find((declared) => declared.column === column && !isDerived(declared))
  // The parents' table may hold its join keys as text, and so hold some that are no number.
  const isWhole = field?.type === 'integer' || field?.type === 'bigint'
  const possible = isWhole ? values.filter((value) => /^\s*[+-]?\d+(\.0*)?\s*$/.test(String(value))) : values
  return possible.length > 0 ? dialect.joinKeys.among(table.column(column), possible, field?.type) : raw('1 = 0')
}

/**
 * A window of each parent's rows, and at most `cap` rows in all:
 * `select * from (select …, row_number() over (partition by …) as pwrank from …) pwr where pwrank between 1 and 5`.
 */
export const selectPerParent = (window: Window, parents: ParentKeys, cap: number): Statement<RowsPlan> => ({
  filter: window.filter,
  paths: window.order,
  after: window.after,
  before: window.before,
  write(context) {
    const { filter, order, after, offset, limit, joinColumns = [] } = window
    const { columns, decode } = selectList({ ...window, joinColumns: [...joinColumns, parents.column] }, context)
    const start = after && either(rangesAfter(after, order, context))
    const conditions = where(ofParents(parents, context), condition(filter, context), start, upTo(window, context))
    const rows = sql`from ${context.table.from(context.base.subquery)}${joinsFor(order, context)}${conditions}`
    const capped = (ordered: boolean) =>
      Number.isFinite(cap) ? sql` ${context.dialect.syntax.slice(cap, 0, ordered)}` : NOTHING
    if (!Number.isFinite(limit))
      return { rest: sql`${columns} ${rows}${orderBy(order, context)}${capped(order.length > 0)}`, decode }
    const ranked = sql`select ${columns}, ${rank(parents.column, order, context)} ${rows}`
    const inWindow = sql`${RANK} between ${raw(offset + 1)} and ${raw(offset + limit)}`
    return { rest: sql`* from (${ranked}) ${SUBQUERY} where ${inWindow} order by ${RANK}${capped(true)}`, decode }
  },
})

/** `select pw."album_id", count(*) from (…) pw where … group by pw."album_id"`. */
export const selectCountPerParent = (
  filter: Filter | undefined,
  parents: ParentKeys,
): Decoded<Omit<Row, 'values'>[]> => ({
  filter,
  write(context) {
    const column = context.table.column(parents.column)
    const conditions = where(ofParents(parents, context), condition(filter, context))
    const table = leanTable([parents.column, ...columnsOf(filter)], context)
    return {
      rest: sql`${context.dialect.joinKeys.select(column)} as pw0, count(*) as pw1 from ${table}${conditions} group by ${column}`,
      decode: (rows) =>
        rows.map((row) => ({ joinKeys: { [parents.column]: toJoinKey(row.pw0) }, total: Number(row.pw1) })),
    }
  },
})
