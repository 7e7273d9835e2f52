// The one file that reads a Knex builder's private state.
import type { Knex } from 'knex'
import { ConfigError, QueryError } from '../../core/errors.js'
import { hasMethod, isRecord } from '../../core/values.js'
import { show } from '../../core/wording.js'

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
  _connection?: unknown
  _debug?: boolean
}

/** One entry of a select list. */
export interface Output {
  /** Its name in the result: `*` for all of a table's columns, nothing if it cannot be told. */
  readonly name?: string
  /** The column that it shows unchanged, such as `item.id` or `item.*`. */
  readonly source?: string
}

/** One term of an ORDER BY. It has no column if it is an expression. */
export interface OrderTerm {
  readonly column?: string
  readonly descending: boolean
  readonly nulls?: 'first' | 'last'
}

const inside = (builder: object) => builder as Internals

const statements = (builder: object, grouping: string) =>
  inside(builder)._statements.filter((statement) => statement.grouping === grouping)

export const isBuilder = (value: unknown): value is Knex.QueryBuilder =>
  hasMethod(value, 'toSQL') && Array.isArray(inside(value as object)._statements)

const rawText = (value: unknown) => (isRecord(value) && value.isRawInstance ? String(value.sql) : undefined)

/** Refuses whatever is no plain select, by the name of the likely mistake. */
export function checkBase(
  query: unknown,
  what = 'The query',
  mend = 'Pass the builder itself (from an async function, return { query })',
): asserts query is Knex.QueryBuilder {
  if (isBuilder(query)) {
    const method = inside(query)._method
    if (method === 'select') return
    throw new ConfigError(`${what} ends in .${method}(), so it is no plain select. Remove that call.`)
  }
  if (rawText(query) !== undefined) {
    throw new ConfigError(`${what} is raw SQL. Make a builder of it: db.from(db.raw('(select …) as t')).`)
  }
  if (Array.isArray(query) || hasMethod(query, 'then')) {
    // The mistake is reported here, and must not come back as an unhandled rejection.
    if (query instanceof Promise) query.catch(() => {})
    throw new ConfigError(
      `${what} is ${Array.isArray(query) ? 'an array' : 'a promise'}: an \`await\` or an async function has run the builder. ${mend}, or use fromArray(rows).`,
    )
  }
  throw new ConfigError(`${what} is ${show(query)}. Pass a Knex builder such as db('track'), or fromArray(rows).`)
}

export const isBounded = (builder: Knex.QueryBuilder): boolean =>
  inside(builder)._single.limit != null || inside(builder)._single.offset != null

export const isOrdered = (builder: Knex.QueryBuilder): boolean => statements(builder, 'order').length > 0

export const isJoined = (builder: Knex.QueryBuilder): boolean => statements(builder, 'join').length > 0

export const timeoutOf = (builder: Knex.QueryBuilder): number | undefined => inside(builder)._timeout

/** A copy to use as a subquery. It keeps its order only where that decides which rows there are. */
export function asSubquery(builder: Knex.QueryBuilder): Knex.QueryBuilder {
  const copy = builder.clone()
  inside(copy)._single.as = undefined
  const picksByOrder = statements(builder, 'columns').some(
    ({ distinctOn, value }) =>
      distinctOn || [value].flat().some((item) => /\b(distinct\s+on|top)\b/i.test(rawText(item) ?? '')),
  )
  return picksByOrder || isBounded(builder) ? copy : copy.clearOrder()
}

/** A builder's SQL and values, as something that Knex will embed without reading or compiling it again. */
export function precompile(builder: Knex.QueryBuilder): Knex.Raw {
  try {
    const { sql, bindings } = builder.toSQL()
    return Object.assign(builder.client.raw(sql), { bindings, toSQL: () => ({ sql, bindings }) })
  } catch (cause) {
    // Knex refuses an undefined binding with a message that holds the SQL.
    throw new QueryError('query_failed', cause)
  }
}

/** How many values a binding will send. */
export const valuesIn = (binding: unknown): number =>
  rawText(binding) === undefined ? 1 : ((binding as { bindings?: unknown[] }).bindings?.length ?? 0)

const WHOLE_TABLE_WORK = /\b(distinct|over|top|group\s+by|union|limit)\b/i

/** Whether a query seems to cost only the rows that are read of it, so that a statement may read it more than once. */
export function isStreamed(builder: Knex.QueryBuilder): boolean {
  const { _single, _statements } = inside(builder)
  const streams = (source: unknown): boolean => {
    if (isBuilder(source)) return isStreamed(source)
    const text = rawText(source)
    if (text !== undefined) return !WHOLE_TABLE_WORK.test(text)
    return isRecord(source) ? Object.values(source).every(streams) : typeof source !== 'function'
  }
  if (isBounded(builder) || _single.lock || !streams(_single.table)) return false
  return _statements.every(({ grouping, type, value, distinct, distinctOn }) => {
    if (grouping === 'with') return streams(value)
    if (grouping !== 'columns') return !['group', 'having', 'union'].includes(grouping)
    return (
      !type &&
      !distinct &&
      !distinctOn &&
      [value].flat().every((item) => !/^\s*distinct\b|\bover\b/i.test(rawText(item) ?? ''))
    )
  })
}

/** A copy of a relation's query that runs where and how `host` would. */
export function hosted(query: Knex.QueryBuilder, host: Knex.QueryBuilder): Knex.QueryBuilder {
  const { _options, _connection, _debug, _timeout } = inside(host)
  const copy = Object.assign(query.clone(), {
    client: host.client,
    _options,
    _connection,
    _debug,
    _timeout: _timeout ?? timeoutOf(query),
  })
  return query.queryContext() === undefined && host.queryContext() !== undefined
    ? copy.queryContext(host.queryContext())
    : copy
}

/** An empty builder that runs where and how `base` would. */
export function sibling(base: Knex.QueryBuilder): Knex.QueryBuilder {
  const builder = base.client.queryBuilder()
  const { _options, _connection, _debug, _timeout } = inside(base)
  Object.assign(builder, { _options, _connection, _debug, _timeout })
  return base.queryContext() === undefined ? builder : builder.queryContext(base.queryContext())
}

/** Moves the WITH clauses of one builder to another. */
export function moveCtes(from: Knex.QueryBuilder, to: Knex.QueryBuilder): void {
  const present = statements(to, 'with')
  inside(to)._statements.push(
    ...statements(from, 'with').filter((cte) => !present.some(({ alias }) => alias === cte.alias)),
  )
  from.clear('with')
}

/** The select list, as far as it can be read. */
export function outputsOf(builder: Knex.QueryBuilder): Output[] {
  const outputs = statements(builder, 'columns').flatMap((statement) => {
    if (statement.distinctOn) return []
    return statement.type
      ? [{ name: statement.alias ?? aggregateName(statement.value) }]
      : [statement.value].flat().flatMap(readOutput)
  })
  return outputs.length > 0 ? outputs : [{ name: '*', source: '*' }]
}

const aggregateName = (value: unknown) =>
  typeof value === 'string' ? value.split(/ as /i)[1] : Object.keys(value ?? {})[0]

function readOutput(item: unknown): Output[] {
  if (typeof item === 'string') {
    const [source = '', alias] = item.split(/ as /i).map((part) => part.trim())
    return [{ name: alias ?? source.split('.').at(-1), source }]
  }
  if (isBuilder(item)) return [{ name: inside(item)._single.as }]
  if (!isRecord(item) || rawText(item) !== undefined) return [{}]
  return Object.entries(item).map(([name, value]) => ({ name, source: typeof value === 'string' ? value : undefined }))
}

const SIMPLE_TERM = /^([\w.]+)(?:\s+(asc|desc))?(?:\s+nulls\s+(first|last))?$/i

export function orderOf(builder: Knex.QueryBuilder): OrderTerm[] {
  const term = (column: unknown, direction: unknown, nulls?: string): OrderTerm => ({
    column: typeof column === 'string' && typeof direction !== 'object' ? column : undefined,
    descending: String(direction).toLowerCase() === 'desc',
    nulls: (nulls?.toLowerCase() || undefined) as OrderTerm['nulls'],
  })
  return statements(builder, 'order').flatMap(({ value, direction, nulls }) => {
    const text = rawText(value)
    if (text === undefined) return [term(value, direction ?? 'asc', nulls)]
    return text.split(',').map((part) => {
      const [, column, turn, place] = SIMPLE_TERM.exec(part.trim().replace(/["`]/g, '')) ?? []
      return term(/^\d/.test(column ?? '') ? undefined : column, turn ?? direction ?? 'asc', place ?? nulls)
    })
  })
}
