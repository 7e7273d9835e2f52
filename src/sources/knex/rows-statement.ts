import type { Knex } from 'knex'
import type { Field } from '../../core/field.js'

import type { SortKey } from '../../core/query.js'
import type { Window } from '../../core/source.js'
import { connect, join, raw, type Sql, sql } from '../../dialects/sql.js'
import { mirrored, reversed } from '../../parse/order.js'
import { isStreamed, valuesIn } from './builder.js'
import { BASE, type Composer, where } from './composer.js'
import { joinsFor } from './joins.js'
import { type Range, rangesAfter, rangesFromStart } from './seek.js'

const either = (ranges: readonly Range[]) =>
  connect(
    ranges.map((range) => range.where),
    'or',
  )

/** The rows between a window's places, as one condition. */
export function between({ after, before, order }: Window, composer: Composer): (Sql | undefined)[] {
  return [
    after && either(rangesAfter(after, order, composer)),
    before && either(rangesAfter(mirrored(before), reversed(order), composer)),
  ]
}

/** All that follows the select list of the statement that reads a window. */
export function rowsFrom(base: Knex.QueryBuilder, key: readonly Field[], window: Window, composer: Composer): Sql {
  const { dialect } = composer
  const { order, after, offset, limit } = window
  const joins = joinsFor(order, composer)
  const table = sql`${composer.table(base)}${joins}`
  const filter = composer.condition(window.filter)
  const sliced = (keys: readonly SortKey[], size: number, skip = 0) =>
    sql`${composer.orderBy(keys)} ${dialect.slice(size, skip, keys.length > 0)}`

  const ranges = after
    ? rangesAfter(after, order, composer)
    : window.marked
      ? rangesFromStart(order, composer)
      : undefined
  const [, end] = between({ ...window, after: undefined }, composer)
  const [only] = ranges ?? []
  if (only && ranges?.length === 1)
    return sql`from ${table}${where(filter, only.where, end)}${sliced(only.order, limit, offset)}`

  const values = [...table.bindings, ...(filter?.bindings ?? [])].reduce(
    (sum: number, binding) => sum + valuesIn(binding),
    0,
  )
  if (!ranges || !only || joins.text || !isStreamed(base) || values * ranges.length > dialect.maxParameters / 2) {
    return sql`from ${table}${where(filter, after && ranges && either(ranges), end)}${sliced(order, limit, offset)}`
  }

  // Each range reads at most a page through the index, and those few rows are sorted together.
  const keyList = join(key.map((field, i) => sql`${composer.column(field.column)} as ${raw(`pwk${i}`)}`))
  const arms = ranges.map((range) => {
    const rows = sql`from ${table}${where(filter, range.where, end)}${sliced(range.order, offset + limit)}`
    return sql`select * from (select ${dialect.joinsKeys ? keyList : raw(`${BASE}.*`)} ${rows}) pwr`
  })
  const union = join(arms, ' union all ')
  if (!dialect.joinsKeys) return sql`from (${union}) ${raw(BASE)}${sliced(order, limit, offset)}`
  const matches = key.map((field, i) => sql`${composer.column(field.column)} = ${raw(`pwk.pwk${i}`)}`)
  return sql`from (${union}) pwk join ${table} on ${connect(matches, 'and')}${sliced(order, limit, offset)}`
}
