// A fast path runs only where this description proves it safe. Whatever is not recognised gets the plain statement.
import type { Knex } from 'knex'
import { isRecord } from '../../../core/values.js'
import type { Dialect } from '../../../dialects/dialect.js'
import { dialectFor } from '../../../dialects/index.js'
import { type Sql, sql } from '../../../dialects/sql.js'
import { type Clauses, clausesOf, copyOf, isBuilder, started, without } from './builder.js'
import { compiled } from './compile.js'
import { compiledText } from './select-list.js'
import { readSql, type Steadiness } from './sql-text.js'

/** What is known of a base query, read once for each call. */
export interface Base extends Clauses {
  /** A copy of the app's builder, as its `start` listeners leave it. */
  readonly builder: Knex.QueryBuilder
  /** The same without what a subquery cannot use or does not need. */
  readonly inner: Knex.QueryBuilder
  readonly dialect: Dialect
  /** Its SQL, fit to stand between brackets in a FROM clause. */
  readonly subquery: Sql
  /** The same for a statement that must lock no rows, such as a count. */
  readonly unlocked: Sql
  readonly steadiness: Steadiness
  readonly bounded: boolean
  /** Whether FROM names one table and nothing is joined to it. */
  readonly hasOneTable: boolean
  /** Whether a column of its result may be an expression, rather than a column of a table. */
  readonly computes: boolean
  /** Whether it costs only the rows that are read of it, and one statement may read it twice to the same effect. */
  readonly streams: boolean
  /** Whether the app reshapes rows after the driver has given them. */
  readonly mapped: boolean
}

const TABLE_NAME = /^[\w."`[\]]+(\s+(as\s+)?[\w"`[\]]+)?$/i

/** The one table or subquery of a FROM clause; nothing if there may be several. */
function soleTable(from: unknown): string | Knex.QueryBuilder | undefined {
  if (typeof from === 'string' || isBuilder(from)) return from
  const text = compiledText(from)
  if (text !== undefined) return TABLE_NAME.test(text.trim()) ? text : undefined
  const tables = isRecord(from) ? Object.values(from) : []
  return tables.length === 1 ? soleTable(tables[0]) : undefined
}

/** Whether each row comes from named tables by Knex's own joins, with no grouping, bound or lock. */
function isPlain(clauses: Clauses): boolean {
  const { from, ctes, joins, outputs, distinct, grouped, compound, limit, offset, lock } = clauses
  if (distinct || grouped || compound || limit !== undefined || offset !== undefined || lock) return false
  const isPlainTable = (table: unknown) => typeof table === 'string' || (isBuilder(table) && isPlain(clausesOf(table)))
  return (
    isPlainTable(soleTable(from)) &&
    ctes.every(({ value }) => isPlainTable(value)) &&
    joins.every(({ isRaw }) => !isRaw) &&
    outputs.every(({ entry }) => entry !== undefined)
  )
}

/** Whether a query's order decides which rows it has, or what they hold. */
function needsOrder({ limit, offset, distinct, outputs }: Clauses): boolean {
  if (limit !== undefined || offset !== undefined || distinct === 'on') return true
  return outputs.some(({ expression }) =>
    /\b(distinct\s+on|top|rownum)\b|^\s*on\s*\(|:=|\brand\s*\(/i.test(compiledText(expression) ?? ''),
  )
}

/** The same base, on one connection. */
export const onConnection = (base: Base, connection: object): Base => ({
  ...base,
  builder: copyOf(base.builder).connection(connection),
})

export function describeBase(given: Knex.QueryBuilder, reshaped = false): Base {
  const dialect = dialectFor(given.client.driverName)
  const builder = started(given)
  const clauses = clausesOf(builder)
  const bounded = clauses.limit !== undefined || clauses.offset !== undefined
  const order = clauses.orderings.length > 0 && !needsOrder(clauses)
  const inner = without(builder, { alias: true, order, ctes: dialect.syntax.hoistsCtes })

  const own = compiled(inner)
  const { text } = dialect.syntax.hoistsCtes ? compiled(without(builder, { order })) : own
  const { skeleton, steadiness, isRowByRow } = readSql(text)
  // Merged into our statement, a volatile column would be worked out anew for the filter, the sort and the row.
  const fenced = (query: Sql) =>
    steadiness === 'never' && !bounded && !clauses.lock && !/\blimit [^)]*$/.test(skeleton)
      ? sql`${query}${dialect.plans.fence}`
      : query
  const subquery = fenced(own)
  const table = soleTable(clauses.from)

  // A spread of so many properties is slow enough to show in each call.
  return Object.assign(clauses, {
    builder,
    inner,
    dialect,
    subquery,
    unlocked: clauses.lock && !bounded ? compiled(without(inner, { lock: true })) : subquery,
    steadiness,
    bounded,
    hasOneTable: table !== undefined && clauses.joins.length === 0,
    computes:
      typeof table !== 'string' ||
      clauses.outputs.some(({ source }) => source === undefined) ||
      skeleton.includes('(select'),
    streams: (steadiness === 'always' || steadiness === 'within a statement') && isPlain(clauses) && isRowByRow,
    mapped: reshaped || Boolean(builder.client.config.postProcessResponse),
  })
}
