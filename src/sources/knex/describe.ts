import { ConfigError } from '../../core/errors.js'
import type { Knex } from '../../core/knex.js'
import type { StoredRow } from '../../rows/values.js'
import type { BaseQuery } from '../../sql/base-query.js'
import { analyze } from '../../sql-text/analysis.js'
import { sql } from '../../sql-text/tag.js'
import { isRecord } from '../../util/values.js'
import { type Clauses, clausesOf, copyOf, started, without } from './builder.js'
import { isPlain, needsOrder, orderTerms, resultColumns, soleTable } from './clauses.js'
import { asRaw, compiled } from './compile.js'
import { knexCanCancel } from './connection.js'
import { withCtes } from './ctes.js'
import { dialectOf, KnexDriver } from './driver.js'
import { namedFilter } from './named-filter.js'
import { rewritesOf } from './rewrites.js'

interface KnexBase extends BaseQuery {
  /** A copy of the app's builder, as its `start` listeners leave it. */
  readonly builder: Knex.QueryBuilder
  readonly clauses: Clauses
  toBuilder: NonNullable<BaseQuery['toBuilder']>
}

export const isKnexBase = (base: BaseQuery | undefined): base is KnexBase => base !== undefined && 'builder' in base

/** `forNoKeyUpdate` as `for no key update`. */
const inWords = (name: string) => name.replace(/(?<!^no)[A-Z]/g, ' $&').toLowerCase()

async function postProcess(rows: StoredRow[], builder: Knex.QueryBuilder): Promise<StoredRow[]> {
  const mapped: unknown = await builder.client.postProcessResponse(rows, builder.queryContext())
  if (
    Array.isArray(mapped) &&
    mapped.length === rows.length &&
    mapped.every((row) => isRecord(row) || Array.isArray(row))
  )
    return mapped as StoredRow[]
  throw new ConfigError(
    'postProcessResponse must give one row for each that it is given, or pages and totals would disagree. Filter in SQL, or with `keep`.',
  )
}

/** Reads a builder for one call. The app's `start` listeners run now. `finishRows` is the last step of an ORM's rows. */
export function describeBase(given: Knex.QueryBuilder, finishRows?: BaseQuery['finishRows']): KnexBase {
  const { syntax, plans } = dialectOf(given.client)
  const builder = started(given)
  const { client } = builder
  const clauses = clausesOf(builder)
  const { limit, offset, lock, joins, outputs, orderings, ctes } = clauses
  const bounds = limit === undefined && offset === undefined ? undefined : { limit, offset }
  const order = orderings.length > 0 && !needsOrder(clauses)
  const inner =
    order || clauses.hasAlias || syntax.hoistsCtes
      ? without(builder, { alias: true, order, ctes: syntax.hoistsCtes })
      : builder

  const own = compiled(inner)
  const { volatility, isRowByRow, hasSubquery, hasLimit } = analyze(
    (syntax.hoistsCtes ? compiled(without(builder, { order })) : own).text,
  )
  // Merged into our statement, a volatile column would be worked out anew for the filter, the sort and the row.
  const subquery = volatility === 'volatile' && !bounds && !lock && !hasLimit ? sql`${own}${plans.fence}` : own
  const from = soleTable(clauses.from)
  const hasOneTable = from !== undefined && joins.length === 0
  const quote = (name: string): string => client.wrapIdentifier(name, builder.queryContext())
  const beneathCtes = (others: readonly BaseQuery[]) =>
    withCtes(
      syntax.hoistsCtes ? [...ctes, ...others.filter(isKnexBase).flatMap((one) => one.clauses.ctes)] : [],
      builder,
    )

  return {
    builder,
    clauses,
    driver: new KnexDriver(builder, clauses.options),
    subquery,
    unlocked: lock && !bounds ? compiled(without(inner, { lock: true })) : subquery,
    volatility,
    isSimpleSelect: (volatility === 'immutable' || volatility === 'stable') && isPlain(clauses) && isRowByRow,
    computes: typeof from !== 'string' || outputs.some(({ source }) => source === undefined) || hasSubquery,
    isCompound: clauses.compound,
    hasJoins: joins.length > 0,
    hasOneTable,
    table: hasOneTable && ctes.length === 0 && typeof clauses.from === 'string' ? clauses.from : undefined,
    bounds,
    lock: lock && { mode: inWords(lock.mode), wait: lock.wait && inWords(lock.wait), namesTables: lock.namesTables },
    quote,
    columns: () => resultColumns(outputs, syntax.lexing),
    orderBy: () => orderTerms(orderings),
    withBounds(limit, offset) {
      const bounded = copyOf(builder).limit(limit).offset(offset)
      if (!syntax.skipsOnlyInOrder || orderings.length > 0) return compiled(bounded)
      // The order of a DISTINCT or a UNION must be among its columns.
      const byColumn = clauses.distinct || clauses.compound || /^select distinct\b/i.test(own.text)
      return compiled(bounded.orderByRaw(byColumn ? '1' : '(select null)'))
    },
    rewrites: rewritesOf(inner, clauses, quote, syntax.lexing),
    hoistCtes: syntax.hoistsCtes
      ? (rest, others) => compiled(beneathCtes(others).select(asRaw(rest, client)))
      : undefined,
    namedFilter: (filter, column, context) => namedFilter(builder, filter, column, context),
    toBuilder(table, condition, others, timeout) {
      const query = beneathCtes(others).from(asRaw(table, client))
      if (condition) query.whereRaw(asRaw(sql`(${condition})`, client))
      return timeout && knexCanCancel(client) ? query.timeout(timeout, { cancel: true }) : query
    },
    mapRows: finishRows || client.config.postProcessResponse ? (rows) => postProcess(rows, builder) : undefined,
    finishRows,
  }
}
