import { ConfigError } from '../../core/errors.js'
import type { KnexBuilder } from '../../core/knex.js'
import type { ListQuery } from '../../core/query.js'
import { Executor, relatedBases } from '../../sql/executor.js'
import { condition } from '../../sql/select/where.js'
import { hasMethod } from '../../util/values.js'
import { timeoutOf } from './builder.js'
import { checkBase } from './check.js'
import { describeBase } from './describe.js'

/**
 * A new builder of all the rows that match a request, unsorted and unpaged. Its columns are all those of the
 * base's result, hidden fields too, so never send its rows to a client: use `summary`, `streamItems` or `exportList`.
 * @example await applyFilters(db('invoice'), await parseQuery(req, invoices)).sum('total')
 */
export function applyFilters<Query extends KnexBuilder>(query: Query, listQuery: ListQuery): Query {
  if (hasMethod(query, 'open'))
    throw new ConfigError(
      'applyFilters takes a Knex builder. On another base, use `summary`, streamItems or exportList.',
    )
  checkBase(query)
  if (!hasMethod(listQuery?.list, 'with'))
    throw new ConfigError('applyFilters takes what `await parseQuery(request, list)` gives.')
  const base = describeBase(query)
  const call = { context: listQuery.context, related: new Map(), signals: [] }
  const context = Executor.open(base, listQuery.list, call).context()
  const rows = base.toBuilder(
    context.table.from(base.subquery),
    condition(listQuery.filter, context),
    relatedBases(context),
  )
  return (rows as Query).timeout(timeoutOf(query) ?? 0) as Query
}
