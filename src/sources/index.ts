import type { Knex } from 'knex'
import type { Run, Source, Table } from '../core/source.js'
import { hasMethod } from '../core/values.js'
import { checkBase } from './knex/builder.js'
import { knexTable } from './knex/table.js'

/** What can be paged: a Knex select, or a source such as `fromArray(rows)`. */
export type Query = Knex.QueryBuilder | Source

/** The type of a query's rows; `unknown` for an untyped table. */
export type RowIn<Q> =
  Q extends Source<infer Row> ? Row : Awaited<Q> extends (infer Row)[] ? (unknown extends Row ? unknown : Row) : unknown

export function openTable(query: unknown, run: Run): Table {
  if (hasMethod(query, 'open')) return (query as Source).open(run)
  checkBase(query)
  return knexTable(query, run)
}
