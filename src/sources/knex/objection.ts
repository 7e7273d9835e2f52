// An Objection query is run up to the point where it would await its Knex builder. That builder is the base, with all
// that `beforeFind` and `runBefore` add. The run then goes on with the page's rows in place of the builder's.

import { ConfigError } from '../../core/errors.js'
import type { Knex } from '../../core/knex.js'
import type { StoredRow } from '../../rows/values.js'
import { hasMethod } from '../../util/values.js'
import { copyOf } from './builder.js'

interface ModelQuery extends PromiseLike<unknown> {
  clone(): ModelQuery
  onBuildKnex(hook: (builder: Knex.QueryBuilder) => void): ModelQuery
  toKnexQuery(): Knex.QueryBuilder
  isFind(): boolean
  has(operation: RegExp): boolean
}

/** An Objection query, taken apart. */
interface ModelBase {
  readonly builder: Knex.QueryBuilder
  /** Makes models of rows, with their graphs and hooks, and gives their JSON. */
  rebuild(rows: StoredRow[]): Promise<StoredRow[]>
}

export const isModelQuery = (query: unknown): query is ModelQuery =>
  hasMethod(query, 'toKnexQuery') && hasMethod(query, 'onBuildKnex')

interface Paused {
  readonly builder: Knex.QueryBuilder
  resume(rows: StoredRow[]): PromiseLike<unknown>
}

function pause(query: ModelQuery): Promise<Paused> {
  return new Promise((paused, failed) => {
    const intercept = (builder: Knex.QueryBuilder) =>
      Object.defineProperty(builder, 'then', {
        value(give: (rows: StoredRow[]) => void) {
          const resume = (rows: StoredRow[]) => {
            give(rows)
            return result
          }
          paused({ builder: copyOf(builder), resume })
        },
      })
    const result = Promise.resolve(query.clone().onBuildKnex(intercept))
    // It ends with no statement only if a hook has cancelled it.
    result.then((given) => {
      if (Array.isArray(given) && given.length === 0)
        paused({ builder: query.toKnexQuery().limit(0), resume: () => result })
      else
        failed(new ConfigError('A hook gave this Objection query a result of its own. Page that with fromArray(rows).'))
    }, failed)
  })
}

export async function takeApart(query: ModelQuery): Promise<ModelBase> {
  if (!query.isFind() || query.has(/^(first|findById|findOne|page|range)$/)) {
    throw new ConfigError('The Objection query is no plain find of many rows. Remove first(), page() or the like.')
  }
  const first = await pause(query)
  const waiting = [first]
  return {
    builder: first.builder,
    async rebuild(rows) {
      const models = await (waiting.pop() ?? (await pause(query))).resume(rows)
      if (Array.isArray(models) && models.length === rows.length)
        return models.map((model) => (hasMethod(model, 'toJSON') ? model.toJSON() : model))
      throw new ConfigError(
        'The Objection query does not give one model for each row. Use withGraphFetched in place of withGraphJoined, and filter in SQL or with `keep`.',
      )
    },
  }
}
