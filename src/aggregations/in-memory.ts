// Facets and summaries of rows in memory, and what SQL's share with them.

import type { Facet, Measure, ValueCount } from '../core/aggregations.js'
import type { Field, Json, Value } from '../core/field.js'
import type { Relation } from '../core/relation.js'
import { codecOf, codecs } from '../fields/index.js'
import { elementOf } from '../fields/json.js'
import { withoutScale } from '../fields/numbers.js'
import { addExactly, average } from '../fields/sums.js'
import { MISSING, type Subject } from '../filters/evaluate.js'
import { itemValue } from '../rows/values.js'
import { foldText } from '../text/letters.js'
import { groupBy } from '../util/values.js'
import { periodOfValue } from './periods.js'

export function valuesOf(subject: Subject, via: readonly Relation[], field: Field): Json[] {
  const step = (subjects: readonly Subject[], relation: Relation) =>
    subjects.flatMap((one) => (relation.many ? one.related(relation) : [one.related(relation)[0] ?? MISSING]))
  const values = via.reduce(step, [subject]).map((one) => one.value(field))
  return field.type === 'array' ? values.flat().filter((element) => element !== null) : values
}

/** One value for all those that a field takes for equal. */
export function identityOf(value: Value | null, field: Field): unknown {
  if (value === null) return null
  if (field.type === 'decimal') return withoutScale(String(value))
  return field.ignoreCase ? foldText(String(value)) : value
}

/** The one of a bucket's equal values that stands for it. */
export const spellingOf = (values: readonly (Value | null)[]): Value | null =>
  values.reduce((least, value) => (String(value) < String(least) ? value : least))

export function countFacet(rows: readonly Subject[], facet: Facet): ValueCount[] {
  const field = facet.field.type === 'array' ? elementOf(facet.field) : facet.field
  const { order } = codecOf(field)
  function bucketOf(value: Value | null): Value | null {
    if (value === null || facet.kind === 'values') return value
    if (facet.kind === 'ranges') return facet.bounds.filter((bound) => order(bound, value) <= 0).length
    return periodOfValue(value, field, facet.period)
  }

  const pairs = rows.flatMap((row, i) =>
    valuesOf(row, facet.via, facet.field).map((value) => ({ i, value: bucketOf(value as Value | null) })),
  )
  const groups = groupBy(
    pairs,
    ({ value }) => (facet.kind === 'values' ? identityOf(value, field) : value),
    (pair) => pair,
  )
  const counts = Array.from(groups.values(), (group) => ({
    value: spellingOf(group.map(({ value }) => value)),
    count: new Set(group.map(({ i }) => i)).size,
  }))
  const compare = facet.kind === 'values' ? order : codecs.string.order
  const byValue = ({ value: a }: ValueCount, { value: b }: ValueCount) =>
    a === null || b === null ? Number(a === null) - Number(b === null) : compare(a, b)
  if (facet.kind !== 'values') return counts.sort(byValue)
  return counts.sort((a, b) => b.count - a.count || byValue(a, b)).slice(0, facet.limit)
}

export function measureRows(rows: readonly Subject[], { via, field, aggregate, ofRows }: Measure): Value | null {
  if (ofRows) return rows.length
  const values = rows.flatMap((row) => valuesOf(row, via, field)).filter((value) => value !== null) as Value[]
  if (aggregate === 'count') return values.length
  if (aggregate === 'distinct') return new Set(values.map((value) => identityOf(value, field))).size
  if (values.length === 0) return null
  if (aggregate === 'min' || aggregate === 'max') {
    const { order } = codecs[field.type]
    return values.reduce((best, value) => (order(value, best) < 0 === (aggregate === 'min') ? value : best))
  }
  const sum = addExactly(
    values.map((value) => [value, 0]),
    field,
  )
  return aggregate === 'avg' ? average(sum, values.length) : (itemValue(field, sum) as Value)
}
