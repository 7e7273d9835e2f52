import { copyOfRow } from '../cache/formats.js'
import type { Facet, Grouping, Measure } from '../core/aggregations.js'
import { ConfigError } from '../core/errors.js'
import type { Filter } from '../core/filter.js'
import type { ListSettings } from '../core/list.js'
import type { SortKey } from '../core/query.js'
import type { Relation } from '../core/relation.js'
import type { Batches, CallState, Database, GroupedTable, ParentKeys, Row, Table, Window } from '../core/source.js'
import { relatedSource } from '../rows/related.js'
import { checkUnique, type StoredRow } from '../rows/values.js'
import { raw, sql } from '../sql-text/tag.js'
import { type Signal, within } from '../util/stopping.js'
import { baseOrder } from './base-order.js'
import { type BaseQuery, isSqlSource } from './base-query.js'
import { cachedRows, identifyOrder, identifyRows, isCached, selectCached } from './cache-keys.js'
import { Executor, relatedBases } from './executor.js'
import { duplicateColumn } from './run/failures.js'
import { inSnapshot, isPinned, timeoutOf } from './run/session.js'
import { reserve } from './run/streams/reserve.js'
import { isOurColumn } from './select/aliases.js'
import type { Statement } from './select/context.js'
import { matching, selectCount, selectCountOf } from './select/count.js'
import { selectFacet } from './select/facets.js'
import { selectGroupCount, selectGroups } from './select/groups.js'
import { selectCountPerParent, selectPerParent } from './select/per-parent.js'
import { type RowsPlan, selectRows } from './select/rows.js'
import { selectSummary } from './select/summary.js'
import { condition } from './select/where.js'
import { countRenamed, readUnlisted } from './unlisted.js'

/** Copies of one statement's rows, without the columns that it added. */
function baseColumnsOf(rows: readonly StoredRow[]): StoredRow[] {
  const names = Object.keys(rows[0] ?? {}).filter((name) => !isOurColumn(name))
  return rows.map((row) => {
    const copy: StoredRow = {}
    for (const name of names) copy[name] = row[name]
    return copy
  })
}

/** Opens a base for one call. */
export function openTable(base: BaseQuery, list: ListSettings, call: CallState): Table | Promise<Table> {
  const executor = Executor.open(base, list, call)
  return executor.detectDialect()?.then(() => new SqlTable(executor)) ?? new SqlTable(executor)
}

/** The result of a SQL query, as a table. Each method picks a statement from `select`, and has the executor run it. */
class SqlTable implements Table, Database {
  readonly database: Database = this
  readonly call: CallState
  readonly pinned: boolean
  readonly timeout?: number
  readonly seekable: boolean
  readonly repeatable: boolean
  readonly concurrent: boolean
  readonly estimates: boolean
  private readonly executor: Executor
  private readonly base: BaseQuery
  private readonly list: ListSettings
  private identified?: { readonly filter: Filter | undefined; readonly identity: unknown }

  constructor(executor: Executor) {
    const { session, subject } = executor
    const { plans, sessions } = session.driver.dialect
    this.executor = executor
    this.base = subject.base
    this.list = subject.list
    this.call = session.call
    this.pinned = isPinned(session)
    this.timeout = timeoutOf(session)
    this.seekable = this.base.isSimpleSelect && !this.pinned
    this.repeatable = this.base.volatility !== 'volatile'
    this.concurrent = !this.pinned && !sessions.embedded
    this.estimates = this.base.isSimpleSelect && plans.explain !== undefined
  }

  baseOrder(): SortKey[] {
    return this.list.fields.size > 0 ? baseOrder(this.base, this.list) : []
  }

  async read(window: Window): Promise<Row[]> {
    // SQL Server refuses to fetch no rows.
    if (window.limit === 0) return []
    const unlisted = this.list.fields.size === 0 && (await readUnlisted(window, this.executor))
    if (unlisted) return unlisted

    const statement = selectRows(window)
    const [rows, { keys, stopsAtNulls }] = await this.readBy(statement)
    if (rows.length === window.limit) return checkUnique(rows, this.list)
    if (stopsAtNulls) return this.read({ ...window, nearby: false })
    // A short page is the last, unless some keys hold NULL and so found no row.
    const missed = keys && (await this.executor.select(selectCountOf(keys, statement))) > rows.length
    return checkUnique(missed ? (await this.readBy(selectRows(window, true)))[0] : rows, this.list)
  }

  readCached(window: Window, read: (table: Table) => Promise<Row[]>): Promise<Row[]> {
    return isCached('pages', this.executor) ? this.throughCache(selectRows(window, true), read) : read(this)
  }

  async readPerParent(window: Window, parents: ParentKeys, cap = Number.POSITIVE_INFINITY): Promise<Row[]> {
    if (window.limit === 0) return []
    const statement = selectPerParent(window, parents, cap)
    const read = async (table: SqlTable) => (await table.readBy(statement))[0]
    return isCached('pages', this.executor) ? this.throughCache(statement, read) : read(this)
  }

  reserve(connections: number) {
    return reserve(this.executor.session, connections)
  }

  stream(window: Window, size: number): Promise<Batches<Row> | undefined> {
    return this.executor.stream(selectRows(window, true), size, async (rows, plan) =>
      checkUnique(await this.decode(rows, plan), this.list),
    )
  }

  count(filter: Filter | undefined, limit?: number): Promise<number> {
    const counting = this.executor.select(selectCount(filter, limit))
    return this.list.fields.size > 0 ? counting : counting.catch((error) => countRenamed(error, this.executor))
  }

  countPerParent(filter: Filter | undefined, parents: ParentKeys) {
    return this.executor.select(selectCountPerParent(filter, parents))
  }

  countFacet(facet: Facet, filter: Filter | undefined) {
    return selectCached(selectFacet(facet, filter), this.executor)
  }

  summarize(measures: readonly Measure[], filter: Filter | undefined) {
    return selectCached(selectSummary(measures, filter), this.executor)
  }

  grouped(grouping: Grouping): GroupedTable {
    const { executor } = this
    return {
      read: (window) => selectCached(selectGroups(grouping, window), executor),
      count: (filter, limit) => executor.select(selectGroupCount(grouping, filter, limit)),
      reserve: (connections) => this.reserve(connections),
      stream: (window, size) =>
        executor.stream(selectGroups(grouping, window), size, (rows, { decode }) => decode(rows)),
    }
  }

  async estimate(filter: Filter | undefined): Promise<number | undefined> {
    const { explain } = this.base.driver.dialect.plans
    if (!explain) return undefined
    const written = await this.executor.write({
      filter,
      write: (context) => ({ rest: sql`1 ${matching(filter, context)}` }),
    })
    const { rows } = await this.executor.send({ ...written, sql: sql`${raw(explain.prefix)} ${written.sql}` })
    const figure = Number(explain.rows(rows))
    return Number.isFinite(figure) ? Math.round(figure) : undefined
  }

  async countBy(filter: Filter | undefined, count: (query: never) => unknown): Promise<unknown> {
    const { executor, base, timeout } = this
    if (!base.toBuilder)
      throw new ConfigError("A `count` function takes a Knex query, which this base is not. Use count: 'exact'.")
    const context = await executor.prepare({ filter })
    const query = base.toBuilder(
      context.table.from(base.unlocked),
      condition(filter, context),
      relatedBases(context),
      timeout,
    )
    // It may run statements of its own, so no connection is held for it.
    return executor.explaining({ context, reads: { filter } }, () =>
      within(count(query as never), this.call.signals, timeout),
    )
  }

  related(relation: Relation): Table | Promise<Table> {
    const source = relatedSource(relation, this.call)
    return isSqlSource(source) ? new SqlTable(this.executor.of(relation)) : source.open(relation.list(), this.call)
  }

  async finish(rows: readonly Row[]): Promise<Row[]> {
    if (!this.base.finishRows || rows.length === 0) return rows as Row[]
    const models = await this.base.finishRows(rows.map(({ origin, values }) => origin?.row ?? values))
    return rows.map((row, i) => ({ ...row, values: row.origin?.valuesOf(models[i] ?? {}) ?? row.values }))
  }

  under(signals: readonly Signal[], call = this.call): SqlTable {
    return new SqlTable(this.executor.in({ ...this.executor.session, call: { ...call, signals } }))
  }

  detached(signal: Signal): Table {
    return this.under([signal], { ...this.call, statements: undefined, cache: undefined })
  }

  async inSnapshot<T>(work: (table: Table) => Promise<T>): Promise<T | undefined> {
    const { executor, base } = this
    if (base.lock || base.bounds || base.volatility !== 'immutable') return undefined
    return executor.explaining({}, () => inSnapshot(executor.session, (held) => work(new SqlTable(executor.in(held)))))
  }

  identify(filter: Filter | undefined): unknown {
    if (!this.identified || this.identified.filter !== filter)
      this.identified = { filter, identity: identifyRows(filter, this.executor) }
    return this.identified.identity
  }

  identifyOrder(order: readonly SortKey[]): unknown {
    return identifyOrder(order, this.executor)
  }

  /** The cache keeps the driver's rows, so the app's mappers run anew for each caller. */
  private async throughCache(
    statement: Statement<RowsPlan>,
    read: (table: SqlTable) => Promise<Row[]>,
  ): Promise<Row[]> {
    const key = await this.executor.write(statement, 'result key')
    let fresh: Row[] | undefined
    const stored = await cachedRows(key.sql, this.executor, async (signals) => {
      fresh = await read(this.under(signals))
      return fresh.map((row) => row.stored ?? {})
    })
    return fresh ?? this.decode(stored, key)
  }

  private async readBy(statement: Statement<RowsPlan>): Promise<[Row[], RowsPlan]> {
    const written = await this.executor.write(statement)
    const result = await this.executor.send(written)
    const twice = this.list.fields.size > 0 && this.base.driver.dialect.errors.duplicateIn?.(result)
    if (twice) throw duplicateColumn(twice)
    if (!isCached('pages', this.executor)) return [await this.decode(result.rows, written), written]
    // A mapper may change the JSON within a row where it stands.
    const stored = this.base.mapRows ? result.rows.map(copyOfRow) : result.rows
    return [(await this.decode(result.rows, written)).map((row, i) => ({ ...row, stored: stored[i] })), written]
  }

  private decode(rows: StoredRow[], { decode }: RowsPlan): Row[] | Promise<Row[]> {
    return this.base.mapRows?.(baseColumnsOf(rows)).then((mapped) => decode(rows, mapped)) ?? decode(rows)
  }
}
