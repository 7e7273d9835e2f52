import { ConfigError } from '../core/errors.js'
import type { SortKey } from '../core/query.js'
import type { Relation } from '../core/relation.js'
import type { Run } from '../core/source.js'
import { endInKey } from '../cursors/order.js'
import { readSort } from '../parse/sort.js'

export function relatedQuery(relation: Relation, run: Run): unknown {
  if (!run.related.has(relation)) run.related.set(relation, relation.query(run.context))
  return run.related.get(relation)
}

/** The order of a relation's rows: its list's default. */
export function relatedOrder(relation: Relation, baseOrder: () => SortKey[]): SortKey[] {
  const list = relation.list()
  const sort = readSort(list.defaultSort, false, { list, param: 'defaultSort', trusted: true })
  return endInKey(sort.length > 0 ? sort : baseOrder(), list, false)
}

/** Whether a relation leads to its list's key, so that no parent can have two rows. */
export function leadsToKey(relation: Relation): boolean {
  const { key } = relation.list()
  return key.length === 1 && key[0]?.column === relation.to
}

export const mixedSources = (relation: Relation): ConfigError =>
  new ConfigError(
    `relations.${relation.name} joins an array and a database, so it can only be included. Give it filter: false and sort: false.`,
  )
