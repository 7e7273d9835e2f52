import { ROWS } from '../../cache/formats.js'
import type { SqlFilter } from '../../core/filter.js'
import type { List } from '../../core/list.js'
import type { Relation } from '../../core/relation.js'
import type { Run } from '../../core/source.js'
import type { Signal } from '../../core/stopping.js'
import type { Sql } from '../../dialects/sql.js'
import { mixedSources, relatedQuery } from '../related.js'
import type { StoredRow } from '../rows.js'
import { hosted, isBuilder } from './base/builder.js'
import { type Base, describeBase } from './base/describe.js'
import { databaseIdentity } from './base/identity.js'
import { isPinned, timeoutFor } from './run/connection.js'
import { execute, type Outcome } from './run/execute.js'
import { type Asked, explainFailure } from './run/failures.js'
import { Findings } from './run/findings.js'
import { appCondition } from './sql/app-condition.js'
import { BASE, Composer } from './sql/composer.js'

/** What the statements of one call share, whichever of its tables they read. */
export interface Shared {
  readonly list: List
  readonly findings: Findings
  readonly related: Map<Relation, Base>
  /** Each named filter's SQL, so that its callback runs once and every statement has the same values. */
  readonly conditions: Map<SqlFilter, Sql>
}

export const newShared = (list: List): Shared => ({
  list,
  findings: new Findings(list.experience),
  related: new Map(),
  conditions: new Map(),
})

/**
 * What SQL is written for: to run, or as part of a cache's key. A key leaves out the ways that are only quicker, and
 * one that names a set of rows, rather than a result, does not depend on what is known of the columns either.
 */
export type Purpose = 'run' | 'name a result' | 'name rows'

/** Writes and runs the statements on one base. */
export class Statements {
  readonly base: Base
  readonly run: Run
  private readonly shared: Shared
  /** The relation that the base belongs to, for messages. */
  private readonly relationName?: string

  constructor(base: Base, run: Run, shared: Shared, relationName?: string) {
    this.base = base
    this.run = run
    this.shared = shared
    this.relationName = relationName
  }

  /** A copy that runs its statements on another connection, or under other signals. */
  with({ base = this.base, run = this.run }: { base?: Base; run?: Run }): Statements {
    return new Statements(base, run, this.shared, this.relationName)
  }

  /** A copy whose statements are stopped by `signals`, in place of the call's. */
  under(signals: readonly Signal[]): Statements {
    return this.with({ run: { ...this.run, signals } })
  }

  /** Those of a relation, which run where these do. */
  of(relation: Relation): Statements {
    const base = this.related(relation)
    const builder = hosted(base.builder, this.base.builder)
    return new Statements({ ...base, builder }, this.run, this.shared, relation.name)
  }

  /** A composer that makes do with what is known of the columns already. */
  composer(purpose: Purpose = 'run'): Composer {
    const composer = new Composer(this.base, {
      naming: purpose !== 'run',
      list: this.shared.list,
      pinned: isPinned(this.base.builder),
      answerTo: (question) => this.shared.findings.answerTo(question),
      related: (relation) => this.related(relation),
      written: (filter, composer) => this.condition(filter, composer),
      kindsOf: (base) => (purpose === 'name rows' ? undefined : this.shared.findings.kindsOf(base)),
    })
    if (this.relationName) composer.relations.set(BASE, this.relationName)
    return composer
  }

  /** Calls `write`, and again if the database had first to be asked something. */
  async compose<T>(write: (composer: Composer) => T, purpose?: Purpose): Promise<[T, Composer]> {
    const composer = this.composer(purpose)
    const written = write(composer)
    if (composer.guessed.size + composer.unanswered.length === 0) return [written, composer]
    for (const base of composer.guessed)
      await this.explaining(composer, {}, () => this.shared.findings.learnKinds(base, this.base, this.run))
    for (const question of composer.unanswered)
      await this.explaining(composer, {}, () => this.shared.findings.answer(question, this.base, this.run))
    return this.compose(write, purpose)
  }

  /** Runs a whole statement. `asked` is what is needed to explain its failure. */
  send(statement: Sql, composer: Composer, asked: Asked, options?: object): Promise<Outcome> {
    return this.explaining(composer, asked, () => execute(statement, this.base, this.run, options))
  }

  /** Writes all that follows a statement's `select`, and runs it. */
  async select(write: (composer: Composer) => Sql, asked: Asked): Promise<Outcome> {
    const [rest, composer] = await this.compose(write)
    return this.send(composer.select(rest), composer, asked)
  }

  /** Whether the cache keeps results of this kind for this base. Random rows and locks must be had anew. */
  keeps(kind: 'figures' | 'pages'): boolean {
    const keeps = this.run.cache?.keeps ?? 'totals'
    return (
      (keeps === 'pages' || (keeps === 'landmarks' && kind === 'figures')) &&
      !this.base.lock &&
      this.base.steadiness !== 'never'
    )
  }

  /** The rows of `statement` from the cache, or from `load`, which may find the same rows by another, and must stop at its signals. */
  async cached(statement: Sql, load: (signals: readonly Signal[]) => Promise<StoredRow[]>): Promise<StoredRow[]> {
    const { run } = this
    const { builder, options } = this.base
    const identity = [databaseIdentity(builder.client), statement.text, statement.bindings, options]
    const caller = { run, pinned: isPinned(builder), timeout: timeoutFor(builder, run) }
    const key = await run.cache?.keyFor(caller, identity)
    return run.cache && key ? run.cache.fetch(ROWS, key, caller, load) : load(run.signals)
  }

  /** Turns a driver's error in `work` into one of ours. */
  async explaining<T>(composer: Composer, asked: Asked, work: () => PromiseLike<T>): Promise<T> {
    try {
      return await work()
    } catch (error) {
      throw explainFailure(error, composer, asked, this.run)
    }
  }

  private condition(filter: SqlFilter, composer: Composer): Sql {
    const condition = this.shared.conditions.get(filter) ?? appCondition(filter, composer, this.run.context)
    this.shared.conditions.set(filter, condition)
    return condition
  }

  private related(relation: Relation): Base {
    const known = this.shared.related.get(relation)
    if (known) return known
    const query = relatedQuery(relation, this.run)
    if (!isBuilder(query)) throw mixedSources(relation)
    const base = describeBase(hosted(query, this.base.builder))
    this.shared.related.set(relation, base)
    return base
  }
}
