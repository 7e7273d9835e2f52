// The one file that reads or changes a Knex builder's private state.
import type { EventEmitter } from 'node:events'
import type { Knex } from '../../core/knex.js'
import { hasMethod, isRecord } from '../../util/values.js'

interface Statement {
  grouping: string
  type?: string
  value?: unknown
  alias?: string
  distinct?: boolean
  distinctOn?: boolean
  direction?: unknown
  nulls?: string
  joinType?: string
  params?: { alias?: string }
}

interface Internals extends EventEmitter {
  _method: string
  _statements: Statement[]
  _single: {
    table?: unknown
    as?: string
    limit?: unknown
    offset?: unknown
    lock?: string
    lockTables?: unknown[]
    waitMode?: string
  }
  _comments?: unknown[]
  _events: Record<string, unknown>
  _timeout?: number
  _options?: object[]
  _connection?: object
  _debug?: boolean
}

/** One entry of a select list. */
export interface Output {
  /** Its name in the result: `*` for all of a table's columns, `undefined` if it cannot be told. */
  readonly name?: string
  /** The column that it shows unchanged, such as `item.id` or `item.*`. */
  readonly source?: string
  /** What `select` was given for it, or `undefined` for an aggregate. */
  readonly entry?: unknown
  /** The builder, raw SQL or callback that computes it. */
  readonly expression?: unknown
}

/** One call of `orderBy` or `orderByRaw`, as it was made. */
export type Ordering = Pick<Statement, 'value' | 'direction' | 'nulls'>

/** One query of a WITH clause. */
export type Cte = Readonly<Statement>

/** The clauses of a builder, as they were given to it. */
export interface Clauses {
  readonly outputs: readonly Output[]
  readonly from: unknown
  readonly ctes: readonly Cte[]
  readonly joins: readonly { readonly isRaw: boolean }[]
  readonly orderings: readonly Ordering[]
  readonly distinct: 'rows' | 'on' | undefined
  /** Whether `.as()` has named it. */
  readonly hasAlias: boolean
  /** Whether it has GROUP BY or HAVING. */
  readonly grouped: boolean
  /** Whether it is a UNION, INTERSECT or EXCEPT. */
  readonly compound: boolean
  readonly limit: unknown
  readonly offset: unknown
  /** Knex's names for the lock and for what it does about locked rows, such as `forUpdate` and `skipLocked`. */
  readonly lock?: { readonly mode: string; readonly wait?: string; readonly namesTables: boolean }
  /** What it passes to the driver. */
  readonly options: Readonly<Record<string, unknown>>
}

const inside = (builder: object) => builder as Internals

export const isBuilder = (value: unknown): value is Knex.QueryBuilder =>
  hasMethod(value, 'toSQL') && Array.isArray(inside(value as object)._statements)

/** The text of raw SQL, with its placeholders, or `undefined` for anything else. */
export const rawText = (value: unknown): string | undefined =>
  isRecord(value) && value.isRawInstance ? String(value.sql) : undefined

export const methodOf = (builder: Knex.QueryBuilder): string => inside(builder)._method

export const timeoutOf = (builder: Knex.QueryBuilder): number | undefined => inside(builder)._timeout

/** The connection that a builder was told to use, if any. */
export const connectionOf = (builder: Knex.QueryBuilder): object | undefined => inside(builder)._connection

export function clausesOf(builder: Knex.QueryBuilder): Clauses {
  const { _statements, _single, _options = [] } = inside(builder)
  const within = (grouping: string) => _statements.filter((statement) => statement.grouping === grouping)
  const columns = within('columns')
  const outputs = columns.flatMap(readStatement)
  const { lock: mode, waitMode: wait, lockTables = [] } = _single
  return {
    outputs: outputs.length > 0 ? outputs : [{ name: '*', source: '*', entry: '*' }],
    from: _single.table,
    hasAlias: _single.as !== undefined,
    ctes: within('with'),
    joins: within('join').map(({ joinType }) => ({ isRaw: joinType === 'raw' })),
    orderings: within('order'),
    distinct: columns.some((one) => one.distinctOn) ? 'on' : columns.some((one) => one.distinct) ? 'rows' : undefined,
    grouped: _statements.some(({ grouping }) => grouping === 'group' || grouping === 'having'),
    compound: _statements.some(({ grouping }) => grouping === 'union'),
    limit: _single.limit ?? undefined,
    offset: _single.offset ?? undefined,
    lock: mode ? { mode, wait, namesTables: lockTables.length > 0 } : undefined,
    options: Object.assign({}, ..._options),
  }
}

function readStatement({ distinctOn, type, alias, value, params }: Statement): Output[] {
  if (distinctOn) return []
  if (!type) return [value].flat().flatMap(readOutput)
  const named = typeof value === 'string' ? value.split(/ as /i)[1] : Object.keys(value ?? {})[0]
  return [{ name: alias ?? params?.alias ?? named }]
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

/** Unlike `clone()`, this keeps the timeout, the listeners and whatever the app has noted on the builder. */
export function copyOf(builder: Knex.QueryBuilder): Knex.QueryBuilder {
  const { _statements, _single, _comments, _options, _events } = inside(builder)
  const copy = Object.assign(Object.create(Object.getPrototypeOf(builder)), builder)
  copy.and = copy
  copy._statements = [..._statements]
  copy._single = { ..._single }
  copy._comments = _comments && [..._comments]
  copy._options = _options && [..._options]
  copy._events = Object.create(null)
  for (const event in _events)
    copy._events[event] = Array.isArray(_events[event]) ? [..._events[event]] : _events[event]
  return copy
}

/** A copy as the app's `start` listeners leave it. Knex calls them only for a builder that it runs, not for a subquery. */
export function started(builder: Knex.QueryBuilder): Knex.QueryBuilder {
  const copy = copyOf(builder)
  copy.client.emit('start', copy)
  if (inside(builder).listenerCount('start') === 0) return copy

  // A builder's own listener may change the builder that it closes over, rather than the one that it is given.
  const { _statements, _single } = inside(builder)
  const state = (from: object) => ({ _statements: inside(from)._statements, _single: inside(from)._single })
  Object.assign(builder, state(copy))
  try {
    for (const listener of inside(builder).listeners('start')) listener.call(builder, builder)
    Object.assign(copy, state(builder))
  } finally {
    Object.assign(builder, { _statements, _single })
  }
  inside(copy).removeAllListeners('start')
  return copy
}

/** A copy without some of its clauses. */
export function without(
  builder: Knex.QueryBuilder,
  clauses: { alias?: boolean; order?: boolean; lock?: boolean; ctes?: boolean },
): Knex.QueryBuilder {
  const copy = copyOf(builder)
  const state = inside(copy)
  state._statements = state._statements.filter(
    ({ grouping }) => !((clauses.order && grouping === 'order') || (clauses.ctes && grouping === 'with')),
  )
  if (clauses.alias) state._single.as = undefined
  if (clauses.lock) Object.assign(state._single, { lock: undefined, waitMode: undefined })
  return copy
}

/** A copy of a query that runs where and how `host` would. */
export function hosted(query: Knex.QueryBuilder, host: Knex.QueryBuilder): Knex.QueryBuilder {
  const { _options, _connection, _debug, _timeout = timeoutOf(query) } = inside(host)
  const copy = Object.assign(copyOf(query), { client: host.client, _options, _connection, _debug, _timeout })
  return query.queryContext() === undefined && host.queryContext() !== undefined
    ? copy.queryContext(host.queryContext())
    : copy
}

/** A builder with only these WITH clauses, that runs where and how `base` would, but for its timeout. */
export function sibling(base: Knex.QueryBuilder, ctes: readonly Cte[] = []): Knex.QueryBuilder {
  const builder = base.client.queryBuilder()
  const { _options, _connection, _debug } = inside(base)
  Object.assign(builder, { _options, _connection, _debug, _statements: [...ctes] })
  return base.queryContext() === undefined ? builder : builder.queryContext(base.queryContext())
}
