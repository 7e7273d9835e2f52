import type { Knex } from 'knex'
import { ConfigError } from '../../core/errors.js'
import type { Filter } from '../../core/filter.js'
import type { ListQuery } from '../../core/query.js'
import { hasMethod } from '../../core/values.js'
import { type Sql, sql } from '../../dialects/sql.js'
import { timeoutOf } from './base/builder.js'
import { checkBase } from './base/check.js'
import { describeBase } from './base/describe.js'
import type { Composer } from './sql/composer.js'
import { newShared, Statements } from './statements.js'

/**
 * A new builder of all the rows that match a request, unsorted and unpaged. Its columns are all those of the
 * base's result, hidden fields too, so never send its rows to a client: use `summary`, `streamItems` or `exportList`.
 * @example await applyFilters(db('invoice'), await parseQuery(req, invoices)).sum('total')
 */
export function applyFilters<Query extends Knex.QueryBuilder>(query: Query, listQuery: ListQuery): Query {
  checkBase(query)
  if (!hasMethod(listQuery?.list, 'with'))
    throw new ConfigError('applyFilters takes what `await parseQuery(request, list)` gives.')
  const run = { context: listQuery.context, related: new Map(), signals: [] }
  const composer = new Statements(describeBase(query), run, newShared(listQuery.list)).composer()
  return filtered(listQuery.filter, composer).timeout(timeoutOf(query) ?? 0) as Query
}

export function filtered(filter: Filter | undefined, composer: Composer, base?: Sql): Knex.QueryBuilder {
  const condition = composer.condition(filter)
  const builder = composer.builder().from(composer.toRaw(composer.table(base)))
  return condition ? builder.whereRaw(composer.toRaw(sql`(${condition})`)) : builder
}
