import type { Filter } from '../../core/filter.js'
import type { ListSettings } from '../../core/list.js'
import type { Relation } from '../../core/relation.js'
import { conditionsOf } from '../../filters/ast.js'
import { compile } from '../../filters/compile.js'
import { leadsToKey, relatedOrder } from '../../rows/related.js'
import type { Sql } from '../../sql-text/tag.js'
import { booleanProbes, markZeroOrOne } from './booleans.js'
import type { CompileContext, Probe, Reads } from './context.js'
import { filterTarget } from './filter-target.js'
import { byWords, searchProbes } from './full-text.js'
import { byPrefix, collationProbe } from './prefix.js'

/** How many values the index ranges of one filter may bind. Planning many more takes longer than a scan. */
const MOST_RANGE_BINDINGS = 800

/**
 * A filter as a condition on the base: `pw."price" > ? and exists (select 1 from (…) pw1 where …)`.
 * `wantsFew` says that the statement stops after a few rows, which changes how best to search.
 */
export function condition(filter: Filter | undefined, context: CompileContext, wantsFew = false): Sql | undefined {
  let bound = 0
  const target = filterTarget(context, {
    operand: (operand, table) => (table === context.table ? markZeroOrOne(operand, context) : operand),
    narrowing(test, table) {
      if (context.forCacheKey) return undefined
      if (test.kind === 'hint') return byWords(test, context, wantsFew)
      const ranges = bound < MOST_RANGE_BINDINGS ? byPrefix(test, table, context) : undefined
      bound += ranges?.bindings.length ?? 0
      return ranges
    },
  })
  return filter && compile(filter, target)
}

/** Every test in a filter, with the relation whose rows it tests, if not the base's own. */
export function testsIn(filter: Filter | undefined, relation?: Relation): { test: Filter; relation?: Relation }[] {
  if (!filter) return []
  if (filter.kind === 'relation')
    return [{ test: filter, relation: filter.relation }, ...testsIn(filter.filter, filter.relation)]
  if (filter.kind === 'not') return testsIn(filter.filter, relation)
  return 'filters' in filter ? filter.filters.flatMap((part) => testsIn(part, relation)) : [{ test: filter, relation }]
}

/** Each relation that a statement on `list` may reach, once. */
export function relationsIn({ filter, paths = [] }: Reads, list: ListSettings): Relation[] {
  const reached = [
    ...testsIn(filter).flatMap(({ relation }) => relation ?? []),
    ...paths.flatMap(({ via = [] }) => via),
  ]
  const fields = [
    ...list.fields.values(),
    ...conditionsOf(filter).map(({ field }) => field),
    ...paths.map(({ field }) => field),
    // A join picks the first of a `one` relation's rows in its list's order.
    ...paths
      .flatMap(({ via = [] }) => via.filter((relation) => !relation.many && !leadsToKey(relation)))
      .flatMap((relation) => relatedOrder(relation, () => []).flatMap(({ via, field }) => (via ? [] : field))),
  ]
  for (const field of fields) if (field?.aggregate) reached.push(field.aggregate.relation)
  return [...new Set(reached)]
}

/** The probes whose answers let an index serve a filter. Each may depend on its columns' kinds, and on those before it. */
export function* probesFor(filter: Filter | undefined, context: CompileContext): Generator<Probe> {
  const probed = new Set<string>()
  for (const { test, relation } of testsIn(filter)) {
    if (test.kind === 'hint') yield* searchProbes(test, context)
    if (!relation && (test.kind === 'compare' || test.kind === 'in')) yield* booleanProbes(test.field, context)
    if (test.kind !== 'match') continue
    const column = `${relation?.name}.${test.field.name}`
    const base = relation ? context.known.related(relation) : context.base
    const probe = !probed.has(column) && collationProbe(test, base, context)
    if (!probe) continue
    probed.add(column)
    yield probe
  }
}
