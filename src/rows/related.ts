import { ConfigError, QueryError } from '../core/errors.js'
import type { SortKey } from '../core/query.js'
import type { Relation } from '../core/relation.js'
import type { CallState, Source } from '../core/source.js'
import { endInKey } from '../cursors/order.js'
import { readSort } from '../parse/sort.js'

/** A relation's rows for one call. If its query is a function, that runs once. */
export function relatedSource(relation: Relation, { related, context }: CallState): Source {
  const source = related.get(relation) ?? relation.source(context)
  related.set(relation, source)
  return source
}

/** The order of a relation's rows: its list's default. */
export function relatedOrder(relation: Relation, baseOrder: () => SortKey[]): SortKey[] {
  const list = relation.list()
  const sort = readSort(list.defaultSort, false, { list, param: 'defaultSort', trusted: true })
  return endInKey(sort.length > 0 ? sort : inRelation(relation, baseOrder), list, false)
}

/** Whether a relation leads to its list's key, so that no parent can have two rows. */
export function leadsToKey(relation: Relation): boolean {
  const { key } = relation.list()
  return key.length === 1 && key[0]?.column === relation.joinColumn
}

export const mixedSources = (relation: Relation): ConfigError =>
  new ConfigError(
    `relations.${relation.name} joins an array and a database, so it can only be included. Give it filter: false and sort: false, and declare no aggregate of it.`,
  )

/** An error that arose in a relation's query, reworded to name the relation. Any other is returned as it is. */
export function blameRelation({ name }: Relation, error: unknown): unknown {
  const relation = `the relation "${name}"`
  if (error instanceof QueryError && error.code === 'query_failed') {
    const message = `The database could not run the query of ${relation}.`
    return Object.assign(new QueryError(error.code, error.cause), { message })
  }
  if (!(error instanceof ConfigError) || /\brelation "|\brelations\./.test(error.message)) return error
  const reworded = error.message.replace(
    /^The base query('s result)?/,
    (_, result) => `The ${result ? 'result' : 'query'} of ${relation}`,
  )
  return new ConfigError(reworded === error.message ? `In ${relation}: ${reworded}` : reworded)
}

/** Runs `work` on a relation's query, so that what it throws names the relation. */
export function inRelation<T>(relation: Relation, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw blameRelation(relation, error)
  }
}
