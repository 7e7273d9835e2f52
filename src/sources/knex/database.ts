import type { Knex } from 'knex'
import type { Filter } from '../../core/filter.js'
import type { SortKey } from '../../core/query.js'
import type { Database, Run, Table } from '../../core/source.js'
import { type Signal, within } from '../../core/stopping.js'
import { NOTHING, raw, sql } from '../../dialects/sql.js'
import { filtered } from './apply-filters.js'
import { endingSafely } from './base/compile.js'
import { onConnection } from './base/describe.js'
import { databaseIdentity } from './base/identity.js'
import { knexCanCancel } from './run/cancel.js'
import { inSnapshot, isPinned, timeoutFor } from './run/connection.js'
import { matching } from './sql/counts.js'
import { joinsFor } from './sql/joins.js'
import type { Statements } from './statements.js'

/** What a table can do because it is in a database. */
export class KnexDatabase implements Database {
  readonly pinned: boolean
  readonly timeout?: number
  readonly seekable: boolean
  readonly steady: boolean
  readonly concurrent: boolean
  readonly estimates: boolean
  readonly run: Run
  private identified?: { readonly filter: Filter | undefined; readonly identity: unknown }
  private readonly statements: Statements
  private readonly tableOn: (statements: Statements) => Table

  constructor(statements: Statements, tableOn: (statements: Statements) => Table) {
    const { builder, dialect, streams, steadiness } = statements.base
    this.pinned = isPinned(builder)
    this.timeout = timeoutFor(builder, statements.run)
    this.concurrent = !this.pinned && !dialect.sessions.embedded
    this.estimates = streams && dialect.plans.explain !== undefined
    this.seekable = streams && !this.pinned
    this.steady = steadiness !== 'never'
    this.run = statements.run
    this.statements = statements
    this.tableOn = tableOn
  }

  under(signals: readonly Signal[]): Table {
    return this.tableOn(this.statements.under(signals))
  }

  detached(signal: Signal): Table {
    const run = { ...this.run, signals: [signal], statements: undefined, cache: undefined }
    return this.tableOn(this.statements.with({ run }))
  }

  async frozen<T>(work: (table: Table) => Promise<T>): Promise<T | undefined> {
    const { statements, run } = this
    const { base } = statements
    const { snapshot } = base.dialect.sessions
    if (!snapshot || this.pinned || base.lock || base.bounded || base.steadiness !== 'always') return undefined
    const view = (connection: object) => work(this.tableOn(statements.with({ base: onConnection(base, connection) })))
    return statements.explaining(statements.composer(), {}, () => inSnapshot(base.builder, run, snapshot, view))
  }

  async estimate(filter: Filter | undefined): Promise<number | undefined> {
    const { statements } = this
    const { explain } = statements.base.dialect.plans
    if (!explain) return undefined
    const [rows, composer] = await statements.compose((composer) => matching(filter, composer))
    const { response } = await statements.send(sql`${raw(explain.prefix)} select 1 ${rows}`, composer, { filter })
    const figure = Number(explain.rows(response))
    return Number.isFinite(figure) ? Math.round(figure) : undefined
  }

  async countBy(filter: Filter | undefined, count: (query: Knex.QueryBuilder) => unknown): Promise<unknown> {
    const { statements, run, timeout } = this
    const { builder, unlocked } = statements.base
    const [[query], composer] = await statements.compose((composer) => [filtered(filter, composer, unlocked)] as const)
    // It may run statements of its own, so no connection is held for it, and only Knex can stop them.
    if (timeout && knexCanCancel(builder.client)) query.timeout(timeout, { cancel: true })
    return statements.explaining(composer, { filter }, () => within(count(query), run.signals, timeout))
  }

  identify(filter: Filter | undefined): unknown {
    if (this.identified && this.identified.filter === filter) return this.identified.identity
    const composer = this.statements.composer('name rows')
    const condition = composer.condition(filter)
    const { text, bindings } = endingSafely(
      composer.select(sql`* from ${composer.table()}${condition ? sql` where (${condition})` : NOTHING}`),
    )
    this.identified = { filter, identity: [databaseIdentity(composer.base.builder.client), text, bindings] }
    return this.identified.identity
  }

  identifyOrder(order: readonly SortKey[]): unknown {
    const composer = this.statements.composer('name rows')
    const { text, bindings } = sql`${joinsFor(order, composer)}${composer.orderBy(order)}`
    return [text, bindings, order.map((key) => key.field.type)]
  }
}
