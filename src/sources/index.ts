import type { List } from '../core/list.js'
import type { Relation } from '../core/relation.js'
import type { Run, Source, Table } from '../core/source.js'
import { hasMethod } from '../core/values.js'
import { checkBase } from './knex/base/check.js'
import { isModelQuery, takeApart } from './knex/base/objection.js'
import { knexTable } from './knex/table.js'
import { relatedQuery } from './related.js'

/** The type of a query's rows; `unknown` for an untyped table. */
export type RowIn<Q> =
  Q extends Source<infer Row> ? Row : Awaited<Q> extends (infer Row)[] ? (unknown extends Row ? unknown : Row) : unknown

function openTable(query: unknown, list: List, run: Run): Table {
  if (hasMethod(query, 'open')) return (query as Source).open(list, run)
  checkBase(query)
  return knexTable(query, list, run)
}

/** Opens what a call was given. An Objection query must first run its own hooks, which may take time. */
export function openBase(query: unknown, list: List, run: Run): Table | Promise<Table> {
  if (!isModelQuery(query)) return openTable(query, list, run)
  return takeApart(query).then(({ builder, rebuild }) => knexTable(builder, list, run, rebuild))
}

/** Refuses what `openBase` could not open. */
export function checkQuery(query: unknown): void {
  if (!hasMethod(query, 'open') && !isModelQuery(query)) checkBase(query)
}

export const openRelated = (relation: Relation, run: Run): Table =>
  openTable(relatedQuery(relation, run), relation.list(), run)
