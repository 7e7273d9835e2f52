import type { Source } from '../core/source.js'
import { hasMethod } from '../util/values.js'
import { checkBase } from './knex/check.js'
import { knexSource } from './knex/index.js'
import { isModelQuery, takeApart } from './knex/objection.js'

/** The type of a query's rows; `unknown` for an untyped table. */
export type RowIn<Q> =
  Q extends Source<infer Row> ? Row : Awaited<Q> extends (infer Row)[] ? (unknown extends Row ? unknown : Row) : unknown

/** A source as it is, or a Knex select as one. `what` and `mend` word the refusal of anything else. */
export function toSource(query: unknown, what?: string, mend?: string): Source {
  if (hasMethod(query, 'open')) return query as Source
  checkBase(query, what, mend)
  return knexSource(query)
}

/** Checks a call's query now, and returns the way to its source. An Objection query must first run its own hooks. */
export function sourceOf(query: unknown): () => Source | Promise<Source> {
  if (isModelQuery(query)) return () => takeApart(query).then(({ builder, rebuild }) => knexSource(builder, rebuild))
  const source = toSource(query)
  return () => source
}
