import type { Field } from '../../core/field.js'
import type { Filter } from '../../core/filter.js'
import type { SortKey } from '../../core/query.js'
import type { Window } from '../../core/source.js'
import { THRESHOLDS } from '../../core/thresholds.js'
import { connect, join, raw, type Sql, sql } from '../../dialects/sql.js'
import { columnsOf } from '../../filters/ast.js'
import { mirrored, reversed } from '../../parse/order.js'
import { has, valuesIn } from './builder.js'
import { BASE, type Composer, where } from './composer.js'
import { joinsFor } from './joins.js'
import { type Range, rangesAfter, rangesFromStart } from './seek.js'
import { hasSubquery, isStreamed, sourceOf } from './shape.js'

const either = (ranges: readonly Range[]) =>
  connect(
    ranges.map((range) => range.where),
    'or',
  )

const upTo = ({ before, order }: Window, composer: Composer) =>
  before && either(rangesAfter(mirrored(before), reversed(order), composer))

/** The conditions for the rows between a window's places. */
export const between = (window: Window, composer: Composer): (Sql | undefined)[] => [
  window.after && either(rangesAfter(window.after, window.order, composer)),
  upTo(window, composer),
]

/** The rows that match a filter, from FROM on, for a statement that wants none of their columns. */
export const matching = (filter: Filter | undefined, composer: Composer): Sql =>
  sql`from ${composer.leanTable(columnsOf(filter))}${where(composer.condition(filter))}`

/** A count to put in a select list, unless it would bring too many values. */
export function inlineCount(filter: Filter | undefined, composer: Composer): Sql | undefined {
  const count = sql`(select count(*) ${matching(filter, composer)})`
  return fits([count], 3, composer) ? count : undefined
}

/** All that follows the select list of the statement that reads a window. */
export function rowsFrom(key: readonly Field[], window: Window, composer: Composer): Sql {
  const { dialect, base } = composer
  const { order, after, offset, limit } = window
  const filter = composer.condition(window.filter)
  const joins = joinsFor(order, composer)
  const end = upTo(window, composer)
  const sliced = (keys: readonly SortKey[], size: number, skip = 0) =>
    sql`${composer.orderBy(keys)} ${dialect.slice(size, skip, keys.length > 0)}`
  const mayRepeatBase = () => key.length > 0 && isStreamed(base)

  let ranges = after
    ? rangesAfter(after, order, composer)
    : window.marked
      ? rangesFromStart(order, composer)
      : undefined
  if (
    ranges &&
    ranges.length > 1 &&
    (joins.text || !mayRepeatBase() || !fits([composer.table(base), filter], ranges.length, composer))
  ) {
    ranges = after && [{ where: either(ranges), order }]
  }
  const [first, second] = ranges ?? []
  const read = (table: Sql, range: Range | undefined, size: number, skip = 0) =>
    sql`from ${table}${joins}${where(filter, range?.where, end)}${sliced(range?.order ?? order, size, skip)}`
  // Each range reads at most a page through the index, and those few rows are sorted together.
  const union = (columns: Sql, table: Sql) =>
    join(
      (ranges ?? []).map((range) => sql`select * from (select ${columns} ${read(table, range, offset + limit)}) pwr`),
      ' union all ',
    )

  const pays = offset >= THRESHOLDS.keysOnly || isWasteful(composer) || (dialect.joinsKeys && has(base, 'join'))
  if (!(second ? dialect.joinsKeys : pays && mayRepeatBase())) {
    const [table, all] = [composer.table(base), raw(`${BASE}.*`)]
    if (second) return sql`from (${union(all, table)}) ${raw(BASE)}${sliced(order, limit, offset)}`
    const page = read(table, first, limit, offset)
    // Our casts would double the cost of a sort that has no index. A window is `counted` only where that is quick.
    const castsLater = dialect.selectsBeforeSorting && !joins.text && !window.counted && order.length > 0
    return castsLater ? sql`from (select ${all} ${page}) ${raw(BASE)}${composer.orderBy(order)}` : page
  }

  const needed = [...columnsOf(window.filter), ...order.map(({ via, field }) => via?.[0]?.from ?? field.column)]
  const table = composer.leanTable(needed)
  const keyList = join(key.map((field, i) => sql`${composer.column(field.column)} as ${raw(`pwk${i}`)}`))
  const keys = second ? union(keyList, table) : sql`select ${keyList} ${read(table, first, limit, offset)}`
  return sql`${byKeys(keys, key, joins, composer)}${second ? sliced(order, limit, offset) : composer.orderBy(order)}`
}

/** Whether the database would work out the base's subqueries for rows that are not on the page. */
const isWasteful = ({ dialect, base }: Composer) => dialect.subqueries === 'run for every row' && hasSubquery(base)

function fits(parts: readonly (Sql | undefined)[], times: number, { dialect }: Composer): boolean {
  const values = parts
    .flatMap((part) => part?.bindings ?? [])
    .reduce((sum: number, binding) => sum + valuesIn(binding), 0)
  return values * times <= dialect.maxParameters / 2
}

/** The whole rows that have these keys. */
function byKeys(keys: Sql, key: readonly Field[], joins: Sql, composer: Composer): Sql {
  const { base, dialect } = composer
  const columns = key.map((field) => composer.column(field.column))
  if (!dialect.joinsKeys) return sql`from ${composer.table(base)}${joins} where (${join(columns)}) in (${keys})`

  const matching = (sides: readonly Sql[]) =>
    connect(
      sides.map((side, i) => sql`${side} = ${raw(`pwk.pwk${i}`)}`),
      'and',
    )
  const sources = isWasteful(composer) ? key.map((field) => sourceOf(base, field.column)) : [undefined]
  if (sources.includes(undefined))
    return sql`from (${keys}) pwk join ${composer.table(base)} on ${matching(columns)}${joins}`

  // A join inside the base keeps its subqueries to the rows of the page.
  const inner = sql`join (${keys}) pwk on ${matching(sources.map((source) => sql`${base.client.raw('??', [source])}`))}`
  return sql`from ${composer.table(base.clone().joinRaw('?', [composer.toRaw(inner)]))}${joins}`
}
