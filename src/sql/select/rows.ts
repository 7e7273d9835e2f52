// The statement that reads a page. Its plain form is
// `select pw.* from (<base>) pw where <filter> order by <sort>, <key> limit 11 offset 20`, and the rest are fast paths.
import type { SortKey } from '../../core/query.js'
import type { Window } from '../../core/source.js'
import { columnsOf } from '../../filters/ast.js'
import { join, raw, type Sql, sql, where } from '../../sql-text/tag.js'
import { identifier } from '../base-query.js'
import { BASE, SUBQUERY } from './aliases.js'
import { byKeys, keyList, wastesSubqueries } from './by-keys.js'
import { type CompileContext, fits, leanTable, type Statement } from './context.js'
import { joinsFor } from './joins.js'
import { either, type Range, rangesAfter, rangesFromStart, upTo } from './keyset.js'
import { movesNulls, orderAfterJoin, orderBy, sortOperand } from './order.js'
import { type SelectList, selectList } from './select-list.js'
import { condition } from './where.js'

/** How a statement's rows are read, and why a short result may not be the last page. */
export interface RowsPlan extends Pick<SelectList, 'decode'> {
  /** The subquery that found the rows' keys, if the way from those to the rows misses a key that holds NULL. */
  readonly keys?: Sql
  /** Whether it leaves out the rows beyond the NULLs of its first sort key. */
  readonly stopsAtNulls?: boolean
}

/** The parts that every form of the statement is made of. */
interface Parts {
  readonly context: CompileContext
  readonly window: Window
  readonly filter?: Sql
  readonly end?: Sql
  readonly joins: Sql
}

/** All that follows the select list. */
type Body = { readonly from: Sql } & Pick<RowsPlan, 'keys'>

const PAGE = raw(BASE)
const ALL = raw(`${BASE}.*`)

/** Reads a window's rows. With `plainly`, it takes no fast path that reads the base twice. */
export const selectRows = (window: Window, plainly = false): Statement<RowsPlan> => ({
  filter: window.filter,
  paths: window.order,
  after: window.after,
  before: window.before,
  write(context) {
    const { after, order, offset, limit } = window
    const { columns, decode } = selectList(window, context)
    const wantsFew = offset + limit <= context.list.thresholds.farEnd && !window.counted && !order[0]?.field.relevance
    const filter = condition(window.filter, context, wantsFew)
    const parts = { context, window, filter, end: upTo(window, context), joins: joinsFor(order, context) }
    const all = after
      ? rangesAfter(after, order, context)
      : window.withSortValues
        ? rangesFromStart(order, context)
        : []
    const ranges = window.nearby ? all.filter((range) => !range.acrossNulls) : all
    const { from, keys } = chooseBody(ranges, parts, plainly)
    return { rest: sql`${columns} ${from}`, decode, keys, stopsAtNulls: ranges.length < all.length }
  },
})

function chooseBody(ranges: readonly Range[], parts: Parts, plainly: boolean): Body {
  const { context, window, filter, joins } = parts
  const { base, list, dialect } = context
  const mayRepeatBase = (times: number) =>
    !plainly && list.key.length > 0 && base.isSimpleSelect && fits([base.subquery, filter], times, dialect)
  // From a landmark the skip is most of the work, so skipping on keys pays much sooner.
  const skipsFar = window.offset >= list.thresholds.keysOnly / (window.nearby ? 10 : 1)
  if (ranges.length > 1 && !joins.text && mayRepeatBase(ranges.length)) return ofRanges(ranges, parts, skipsFar)

  const range = window.after && (ranges.length === 1 ? ranges[0] : { where: either(ranges), order: window.order })
  const keysPay = skipsFar || wastesSubqueries(context) || (dialect.plans.joinsKeys && base.hasJoins)
  if (!keysPay || !mayRepeatBase(1)) return { from: plain(range, parts) }
  return keysFirst(sql`select ${keyList(context)} ${page(leanForKeys(parts), range, parts)}`, parts)
}

/** The base's lock, for the statement that pages it, so that it takes the page's rows and not all. */
function liftedLock({ dialect, base: { lock, bounds, hasOneTable } }: CompileContext): Sql | undefined {
  if (!lock || !dialect.syntax.liftsLocks || bounds || (lock.namesTables && !hasOneTable)) return undefined
  return raw(` ${lock.mode} of ${BASE} ${lock.wait ?? ''}`.trimEnd())
}

function plain(range: Range | undefined, parts: Parts): Sql {
  const { context, window, joins } = parts
  const { base, table, dialect } = context
  const lock = liftedLock(context)
  const rows = lock
    ? sql`${page(table.from(base.unlocked), range, parts)}${lock}`
    : page(table.from(base.subquery), range, parts)
  // Our casts would double the cost of a sort that has no index. A window is `counted` only where that is quick.
  const castsLater = dialect.plans.selectsBeforeSorting && !joins.text && !window.counted && window.order.length > 0
  // Aggregate fields must not be worked out for the rows that are sorted or skipped.
  const aggregatesLater = (window.fields ?? [...context.list.fields.values()]).some((field) => field.aggregate)
  if (!castsLater && !aggregatesLater) return rows
  return sql`from (select ${ALL} ${rows}) ${PAGE}${joins}${orderBy(window.order, context)}`
}

function keysFirst(keys: Sql, { context, window, joins }: Parts): Body {
  const from = sql`${byKeys(keys, window, joins, context)}${orderAfterJoin(window.order, context)}`
  return { from, keys: context.dialect.plans.sameKey ? undefined : keys }
}

/** Each range reads at most a page through the index, and those few rows are sorted together. */
function ofRanges(ranges: readonly Range[], parts: Parts, skipsFar: boolean): Body {
  const { context, window, joins } = parts
  const { base, list, table, dialect } = context
  const { order, offset, limit } = window
  if (skipsFar) {
    const names = new Set([...list.key, ...order.map((key) => key.field)].map((field) => field.column))
    const columns = join([...names].map((name) => table.column(name)))
    return keysFirst(sql`select ${keyList(context)} ${union(ranges, columns, leanForKeys(parts), parts)}`, parts)
  }
  if (!dialect.plans.joinsKeys) return { from: union(ranges, ALL, table.from(base.subquery), parts) }
  const keys = arms(ranges, keyList(context), leanForKeys(parts), parts)
  const slice = dialect.syntax.slice(limit, offset, true)
  return { from: sql`${byKeys(keys, window, joins, context)}${orderAfterJoin(order, context)} ${slice}` }
}

/** `from (<range> union all <range>) pw order by … limit …`. `columns` must hold the sort's. */
function union(ranges: readonly Range[], columns: Sql, table: Sql, parts: Parts): Sql {
  const { context } = parts
  const { dialect, base } = context
  const { order, offset, limit } = parts.window
  const isPlainColumn = (key: SortKey) =>
    sortOperand(key, context.table).column.text === context.table.column(key.field.column).text &&
    !movesNulls(key, dialect)
  if (!dialect.plans.mergesUnions || !order.every(isPlainColumn))
    return sql`from (${arms(ranges, columns, table, parts)}) ${PAGE}${sliced(order, limit, offset, context)}`

  const terms = order.map(
    ({ field, descending }) => sql`${identifier(base, field.column)} ${raw(descending ? 'desc' : 'asc')}`,
  )
  const selects = ranges.map((range) => sql`select ${columns} ${matching(table, range, parts)}`)
  const merged = sql`${join(selects, ' union all ')} order by ${join(terms)} ${dialect.syntax.slice(limit, offset, true)}`
  return sql`from (${merged}) ${PAGE}${orderBy(order, context)}`
}

/** A union of the first rows of each range, as many as the window could take from one. */
function arms(ranges: readonly Range[], columns: Sql, table: Sql, parts: Parts): Sql {
  const { offset, limit } = parts.window
  const arm = (range: Range) =>
    sql`select * from (select ${columns} ${matching(table, range, parts)}${sliced(range.order, offset + limit, 0, parts.context)}) ${SUBQUERY}`
  return join(ranges.map(arm), ' union all ')
}

const matching = (table: Sql, range: Range | undefined, { joins, filter, end }: Parts): Sql =>
  sql`from ${table}${joins}${where(filter, range?.where, end)}`

function page(table: Sql, range: Range | undefined, parts: Parts): Sql {
  const { order, limit, offset } = parts.window
  return sql`${matching(table, range, parts)}${sliced(range?.order ?? order, limit, offset, parts.context)}`
}

const sliced = (order: readonly SortKey[], limit: number, offset: number, context: CompileContext): Sql =>
  sql`${orderBy(order, context)} ${context.dialect.syntax.slice(limit, offset, order.length > 0)}`

const leanForKeys = ({ window: { filter, order }, context }: Parts): Sql =>
  leanTable([...columnsOf(filter), ...order.flatMap(columnsRead)], context)

const columnsRead = ({ via, field }: SortKey): string[] =>
  field.relevance?.flatMap(({ fields }) => fields.flat().flatMap(columnsOf)) ?? [via?.[0]?.from ?? field.column]
