// The one file that reads a Knex builder's private state.
import type { Knex } from 'knex'
import { QueryError } from '../../../core/errors.js'
import { hasMethod, isRecord } from '../../../core/values.js'

interface Statement {
  grouping: string
  type?: string
  value?: unknown
  alias?: string
  distinct?: boolean
  distinctOn?: boolean
  direction?: unknown
  nulls?: string
}

interface Internals {
  _method: string
  _statements: Statement[]
  _single: { table?: unknown; as?: string; limit?: unknown; offset?: unknown; lock?: string }
  _timeout?: number
  _options?: object[]
  _connection?: object
  _debug?: boolean
}

/** One entry of a select list. */
export interface Output {
  /** Its name in the result: `*` for all of a table's columns, nothing if it cannot be told. */
  readonly name?: string
  /** The column that it shows unchanged, such as `item.id` or `item.*`. */
  readonly source?: string
  /** What `select` was given for it; nothing for an aggregate. */
  readonly entry?: unknown
  /** The builder, raw SQL or callback that computes it. */
  readonly expression?: unknown
}

/** One call of `orderBy` or `orderByRaw`, as it was made. */
export type Ordering = Pick<Statement, 'value' | 'direction' | 'nulls'>

const inside = (builder: object) => builder as Internals

const statements = (builder: object, grouping: string) =>
  inside(builder)._statements.filter((statement) => statement.grouping === grouping)

export const isBuilder = (value: unknown): value is Knex.QueryBuilder =>
  hasMethod(value, 'toSQL') && Array.isArray(inside(value as object)._statements)

/** The text of raw SQL, with its placeholders; nothing for anything else. */
export const rawText = (value: unknown): string | undefined =>
  isRecord(value) && value.isRawInstance ? String(value.sql) : undefined

export const methodOf = (builder: Knex.QueryBuilder): string => inside(builder)._method

export const has = (
  builder: Knex.QueryBuilder,
  ...clauses: ('order' | 'join' | 'group' | 'having' | 'union')[]
): boolean => inside(builder)._statements.some(({ grouping }) => (clauses as string[]).includes(grouping))

export const isBounded = (builder: Knex.QueryBuilder): boolean =>
  inside(builder)._single.limit != null || inside(builder)._single.offset != null

export const isLocking = (builder: Knex.QueryBuilder): boolean => Boolean(inside(builder)._single.lock)

export const isDistinct = (builder: Knex.QueryBuilder): boolean =>
  inside(builder)._statements.some(({ distinct, distinctOn }) => distinct || distinctOn)

export const timeoutOf = (builder: Knex.QueryBuilder): number | undefined => inside(builder)._timeout

/** The connection that a builder was told to use, if any. */
export const connectionOf = (builder: Knex.QueryBuilder): object | undefined => inside(builder)._connection

export const orderingsOf = (builder: Knex.QueryBuilder): Ordering[] => statements(builder, 'order')

/** What stands in its FROM and WITH clauses. */
export const tablesOf = (builder: Knex.QueryBuilder): unknown[] => [
  inside(builder)._single.table,
  ...statements(builder, 'with').map(({ value }) => value),
]

/** The select list, as far as it can be read. */
export function outputsOf(builder: Knex.QueryBuilder): Output[] {
  const outputs = statements(builder, 'columns').flatMap(({ distinctOn, type, alias, value }): Output[] => {
    if (distinctOn) return []
    if (!type) return [value].flat().flatMap(readOutput)
    return [{ name: alias ?? (typeof value === 'string' ? value.split(/ as /i)[1] : Object.keys(value ?? {})[0]) }]
  })
  return outputs.length > 0 ? outputs : [{ name: '*', source: '*', entry: '*' }]
}

function readOutput(entry: unknown): Output[] {
  if (typeof entry === 'string') {
    const [source = '', alias] = entry.split(/ as /i).map((part) => part.trim())
    return [{ name: alias ?? source.split('.').at(-1), source, entry }]
  }
  if (isBuilder(entry)) return [{ name: inside(entry)._single.as, entry, expression: entry }]
  if (!isRecord(entry) || rawText(entry) !== undefined) return [{ entry, expression: entry }]
  return Object.entries(entry).map(([name, value]) => ({
    name,
    entry: { [name]: value },
    ...(typeof value === 'string' ? { source: value } : { expression: value }),
  }))
}

/** The builder, or a copy, fit to be a subquery. It keeps its order only where that decides which rows there are. */
export function asSubquery(builder: Knex.QueryBuilder): Knex.QueryBuilder {
  const keepsOrder = () =>
    isBounded(builder) ||
    statements(builder, 'columns').some(
      ({ distinctOn, value }) =>
        distinctOn || [value].flat().some((item) => /\b(distinct\s+on|top)\b|^\s*on\s*\(/i.test(rawText(item) ?? '')),
    )
  if (!has(builder, 'order') && !inside(builder)._single.as) return builder
  const copy = builder.clone()
  inside(copy)._single.as = undefined
  return has(builder, 'order') && !keepsOrder() ? copy.clearOrder() : copy
}

/** A builder's SQL and values, as something that Knex will embed without reading or compiling it again. */
export function precompile(builder: Knex.QueryBuilder): Knex.Raw {
  try {
    const { sql: text, bindings } = builder.toSQL()
    // A comment at the end must not swallow the bracket that follows.
    const sql = text.includes('--') ? `${text}\n` : text
    return Object.assign(builder.client.raw(sql), { bindings, toSQL: () => ({ sql, bindings }) })
  } catch (cause) {
    // Knex refuses an undefined binding with a message that holds the SQL.
    throw new QueryError('query_failed', cause)
  }
}

/** How many values a binding will send. */
export const valuesIn = (binding: unknown): number =>
  rawText(binding) === undefined ? 1 : ((binding as { bindings?: unknown[] }).bindings?.length ?? 0)

/** A copy of a query that runs where and how `host` would. */
export function hosted(query: Knex.QueryBuilder, host: Knex.QueryBuilder): Knex.QueryBuilder {
  const { _options, _connection, _debug, _timeout = timeoutOf(query) } = inside(host)
  const copy = Object.assign(query.clone(), { client: host.client, _options, _connection, _debug, _timeout })
  return query.queryContext() === undefined && host.queryContext() !== undefined
    ? copy.queryContext(host.queryContext())
    : copy
}

/** An empty builder that runs where and how `base` would, but for its timeout. */
export function sibling(base: Knex.QueryBuilder): Knex.QueryBuilder {
  const builder = base.client.queryBuilder()
  const { _options, _connection, _debug } = inside(base)
  Object.assign(builder, { _options, _connection, _debug })
  return base.queryContext() === undefined ? builder : builder.queryContext(base.queryContext())
}

/** Gives `to` the WITH clauses of `from`, and gives back a copy of `from` without them. */
export function hoistCtes(from: Knex.QueryBuilder, to: Knex.QueryBuilder): Knex.QueryBuilder {
  const present = statements(to, 'with')
  inside(to)._statements.push(
    ...statements(from, 'with').filter((cte) => !present.some(({ alias }) => alias === cte.alias)),
  )
  return from.clone().clear('with')
}
