import type { Group, Grouping, Measure } from '../core/aggregations.js'
import type { Value } from '../core/field.js'
import { codecOf, codecs } from '../fields/index.js'
import type { Subject } from '../filters/evaluate.js'
import { COUNT } from '../parse/groups.js'
import { itemValue } from '../rows/values.js'
import { groupBy } from '../util/values.js'
import { identityOf, measureRows, spellingOf, valuesOf } from './in-memory.js'
import { periodOfValue } from './periods.js'

type Item = Record<string, Value | null>

function bucketOf(row: Subject, { via, field, period, exact }: Group): Value | null {
  const value = itemValue(field, valuesOf(row, via, field)[0]) as Value | null
  if (exact && value === '') return null
  return period && value !== null ? periodOfValue(value, field, period) : value
}

/** The value of each measure over some rows, by its name. */
const measureAll = (rows: readonly Subject[], measures: readonly Measure[]): Item =>
  Object.fromEntries(measures.map((measure) => [measure.name, measureRows(rows, measure)]))

function orderOf(name: string, { groups, measures }: Grouping): (a: Value, b: Value) => number {
  const group = groups.find((one) => one.name === name)
  if (group?.exact) return (a, b) => codecOf(group.field).order(a, b) || codecs.string.order(a, b)
  if (group) return (group.period ? codecs.string : codecOf(group.field)).order
  const measure = measures.find((one) => one.name === name)
  return (measure && ['sum', 'min', 'max'].includes(measure.aggregate) ? codecs[measure.field.type] : codecs.number)
    .order
}

/** An item for each group of some rows, in the grouping's order. */
export function groupRows(rows: readonly Subject[], grouping: Grouping): Item[] {
  const { groups, measures, order } = grouping
  const bucketed = rows.map((row) => ({ row, values: groups.map((group) => bucketOf(row, group)) }))
  const identify = ({ values }: (typeof bucketed)[number]) =>
    JSON.stringify(
      groups.map(({ field, exact }, i) => [
        values[i] === null,
        String(exact ? values[i] : identityOf(values[i] ?? null, field)),
      ]),
    )
  const items = Array.from(
    groupBy(bucketed, identify, (one) => one).values(),
    (members): Item => ({
      ...Object.fromEntries(
        groups.map(({ name }, i) => [name, spellingOf(members.map(({ values }) => values[i] ?? null))]),
      ),
      [COUNT]: members.length,
      ...measureAll(
        members.map(({ row }) => row),
        measures,
      ),
    }),
  )

  const keys = order.map((key) => ({ ...key, compare: orderOf(key.name, grouping) }))
  return items.sort((a, b) => {
    for (const { name, descending, nulls, compare } of keys) {
      const [x = null, y = null] = [a[name], b[name]]
      if (x === y) continue
      if (x === null || y === null) return (x === null) === (nulls === 'first') ? -1 : 1
      const result = compare(x, y)
      if (result) return descending ? -result : result
    }
    return 0
  })
}
