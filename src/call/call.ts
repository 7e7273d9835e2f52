import { checkOptionNames } from '../core/check-options.js'
import { ConfigError } from '../core/errors.js'
import type { List } from '../core/list.js'
import type { PageReport } from '../core/options.js'
import type { ListQuery } from '../core/query.js'
import type { CallState, Row, Source, Table } from '../core/source.js'
import { checkList, resized } from '../list/define.js'
import { type Mapper, neededFields, toItems } from '../response/items.js'
import { addIncludes, joinColumnsFor } from '../rows/includes.js'
import { sourceOf } from '../sources/index.js'
import { checkKeep } from '../strategies/cursor.js'
import type { Effort, Keep, Needs } from '../strategies/types.js'
import type { Signal } from '../util/stopping.js'

/** What one call may add to its list. */
export interface PaginateOptions<Row = Record<string, unknown>, Mapped = unknown> {
  /** Turns each row into an item. Hidden fields can be read from the row, but spreading it leaves them out. */
  map?: (row: Row) => Mapped | PromiseLike<Mapped>
  /**
   * Gives back those of a batch's rows that the client may see; batches are read until the page is full.
   * It needs a cursor list with a `secret`.
   */
  keep?: (rows: Row[]) => readonly Row[] | PromiseLike<readonly Row[]>
  /** In place of the list's `defaultSize`. */
  defaultSize?: number
  /** In place of the list's `maxSize`. */
  maxSize?: number
  /** Cancels the running statement, and rejects with the signal's reason. */
  signal?: AbortSignal
  /** What the list's callbacks are given. Default: the request. */
  context?: unknown
}

/** The options of a call, for any type of row. */
export type CallOptions = Omit<PaginateOptions, 'map' | 'keep'> & { map?: Mapper; keep?: Keep; list?: List }

const OPTIONS = ['list', 'map', 'keep', 'defaultSize', 'maxSize', 'signal', 'context']

/** One call's list and options, applied to its base query. */
export class Call {
  readonly list: List
  private readonly source: () => Source | Promise<Source>
  private readonly state: CallState
  private readonly map?: Mapper
  private readonly keep?: Keep
  private readonly started = performance.now()

  constructor(base: unknown, list: unknown, options: CallOptions, request: unknown, ...stops: (Signal | undefined)[]) {
    checkOptionNames('A call', options, OPTIONS, '; a list goes in { list }')
    checkList(list, 'The `list` option')
    this.list = resized(list, options)
    this.map = options.map
    this.keep = options.keep
    if (this.keep) checkKeep(this.list)
    const signals = [options.signal, ...stops].filter((signal) => signal !== undefined && signal !== null)
    options.signal?.throwIfAborted()
    this.state = {
      context: options.context ?? request,
      related: new Map(),
      signals,
      timeout: this.list.timeout,
      cache: this.list.cache,
      statements: list.onPage && [],
    }
    this.source = sourceOf(base)
  }

  /** The base query's result. The app's hooks on it run now. */
  open(state = this.state): Table | Promise<Table> {
    const source = this.source()
    return source instanceof Promise
      ? source.then((ready) => ready.open(this.list, state))
      : source.open(this.list, state)
  }

  /** The base query's result without the cache, which reading every row would only crowd. */
  openUncached(): Table | Promise<Table> {
    return this.open({ ...this.state, cache: undefined })
  }

  /** Throws if the caller has given up. */
  checkWanted(): void {
    for (const signal of this.state.signals) if (signal.aborted) throw signal.reason
  }

  needs(query: ListQuery): Needs {
    if (this.keep && this.list.facets.size + this.list.summary.size + this.list.groups.size > 0)
      throw new ConfigError(
        '`keep` cannot go with facets or a summary, nor with groups, which would tell of the rows that it withholds.',
      )
    return {
      fields: neededFields(query, Boolean(this.map ?? this.keep)),
      joinColumns: joinColumnsFor(query.includes),
      keep: this.keep,
    }
  }

  async items(table: Table, found: readonly Row[], query: ListQuery): Promise<unknown[]> {
    if (query.grouping) return found.map(({ values }) => values)
    const rows = (await table.finish?.(found)) ?? found
    if (query.includes.length > 0) await addIncludes(table, rows, query.includes, this.list.limits.includedRows)
    return toItems(rows, query, this.map)
  }

  /** Tells the list's `onPage` what the call cost. It never rejects. */
  async report(effort: Effort): Promise<void> {
    const { statements, context } = this.state
    if (!statements) return
    const timings = {
      total: performance.now() - this.started,
      database: statements.reduce((sum, { ms }) => sum + ms, 0),
    }
    const report: PageReport = { strategy: this.list.strategy, timings, statements, ...effort }
    try {
      await this.list.onPage?.(report, context)
    } catch (error) {
      process.emitWarning(`onPage failed: ${error}`, 'PagewrightWarning')
    }
  }
}
