// Takes a statement from its writer to its result: runs the probes that it needs, writes it, and sends it.
import { ConfigError } from '../core/errors.js'
import type { AppSqlFilter } from '../core/filter.js'
import type { ListSettings } from '../core/list.js'
import type { Relation } from '../core/relation.js'
import type { Batches, CallState } from '../core/source.js'
import type { Result } from '../dialects/sessions.js'
import { isAppSql } from '../filters/ast.js'
import { blameRelation, inRelation, mixedSources, relatedSource } from '../rows/related.js'
import { type Sql, sql } from '../sql-text/tag.js'
import { type BaseQuery, isSqlSource } from './base-query.js'
import type { RunOptions } from './driver.js'
import { explainFailure } from './run/failures.js'
import { askServer, Probes } from './run/probes.js'
import { execute, type Session } from './run/session.js'
import { openStream } from './run/streams/index.js'
import {
  CompileContext,
  type Decoded,
  type Known,
  keyNeedsKinds,
  type ListedBase,
  type Reads,
  type Statement,
} from './select/context.js'
import { indexProbe } from './select/full-text.js'
import { namedFilter } from './select/named-filter.js'
import type { TableRef } from './select/table-ref.js'
import { probesFor, relationsIn, testsIn } from './select/where.js'
import { liftCtes, NONE_LIFTED } from './select/with-clauses.js'

/**
 * What SQL is written for:
 * - `run`: to be sent, after every probe that can make it quicker.
 * - `result key`: the cache key of a page or an aggregation, whose values depend on the kinds of its columns.
 * - `rows key`: the cache key of a count or of landmarks, which needs no probe.
 */
type Purpose = 'run' | 'result key' | 'rows key'

/** A whole statement, with what is needed to explain its failure. */
export interface Written {
  readonly sql: Sql
  readonly context: CompileContext
  readonly reads: Reads
}

/** What one call has found out, for all its statements. Each callback of the app's runs once, so that they all agree. */
class CallFacts extends Probes implements Known {
  private readonly bases = new Map<Relation, BaseQuery>()
  private readonly conditions = new Map<AppSqlFilter, Sql>()
  private readonly host: BaseQuery
  private readonly call: CallState

  constructor({ base, list }: ListedBase, call: CallState) {
    super(list.memory)
    this.host = base
    this.call = call
  }

  related(relation: Relation): BaseQuery {
    const source = relatedSource(relation, this.call)
    if (!isSqlSource(source)) throw mixedSources(relation)
    const base = this.bases.get(relation) ?? inRelation(relation, () => source.describe(this.host))
    this.bases.set(relation, base)
    return base
  }

  namedFilter(filter: AppSqlFilter, table: TableRef): Sql {
    const condition = this.conditions.get(filter) ?? namedFilter(filter, table, this.call.context)
    this.conditions.set(filter, condition)
    return condition
  }
}

/** Writes and runs the statements on one base. */
export class Executor {
  readonly subject: ListedBase
  readonly session: Session
  private readonly facts: CallFacts

  static open(base: BaseQuery, list: ListSettings, call: CallState): Executor {
    return new Executor({ base, list }, { driver: base.driver, call }, new CallFacts({ base, list }, call))
  }

  private constructor(subject: ListedBase, session: Session, facts: CallFacts) {
    this.subject = subject
    this.session = session
    this.facts = facts
  }

  /** Resolves once the driver knows its dialect. Returns `undefined` if it does already. */
  detectDialect(): Promise<void> | undefined {
    const detecting = this.session.driver.detectDialect?.((statement) => askServer(statement, this.session))
    return detecting && this.explaining({}, () => detecting)
  }

  /** A copy that runs its statements on another connection, or under other signals. */
  in(session: Session): Executor {
    return new Executor(this.subject, session, this.facts)
  }

  /** The executor for a relation's rows, which are read on this one's connection or transaction. */
  of(relation: Relation): Executor {
    const base = this.facts.related(relation)
    return new Executor({ base, list: relation.list(), relation }, { ...this.session, driver: base.driver }, this.facts)
  }

  /** A context for one statement, which makes do with the probes that have been answered so far. */
  context(purpose: Purpose = 'run'): CompileContext {
    const { facts } = this
    const known: Known = purpose === 'rows key' ? Object.create(facts, { kindsOf: { value: () => undefined } }) : facts
    return new CompileContext(this.subject, known, purpose !== 'run')
  }

  /** A context for one statement, once the probes that it needs have been answered: the columns' kinds, then the filter's. */
  async prepare(reads: Reads, purpose: Purpose = 'run'): Promise<CompileContext> {
    const { facts, session } = this
    const context = this.context(purpose)
    if (context.dialect.columns && context.list.fields.size > 0) {
      if ((purpose === 'run' || keyNeedsKinds(reads, context)) && !facts.kindsOf(context.base))
        await this.explaining({ context }, () => facts.askKinds(context.base, session))
      for (const relation of relationsIn(reads, this.subject.list)) {
        const base = facts.related(relation)
        if (facts.kindsOf(base)) continue
        await this.of(relation)
          .explaining({}, () => facts.askKinds(base, session))
          .catch((error) => Promise.reject(blameRelation(relation, error)))
      }
    }
    if (purpose === 'run') await this.probeFilter(reads, context)
    return context
  }

  /** A remembered full-text index may have been replaced, so a search that misses its index asks once more. */
  private async probeFilter(reads: Reads, context: CompileContext): Promise<void> {
    const askAll = async () => {
      for (const probe of probesFor(reads.filter, context))
        await this.explaining({ context, reads }, () => this.facts.ask(probe, this.session))
    }
    try {
      await askAll()
    } catch (error) {
      const key =
        error instanceof ConfigError && context.list.fullText && context.dialect.fullText && indexProbe(context).key
      if (!key) throw error
      this.facts.distrust(key)
      await askAll()
    }
  }

  async write<Extra>(statement: Statement<Extra>, purpose: Purpose = 'run'): Promise<Written & Extra> {
    const prepared = await this.prepare(statement, purpose)
    const context =
      purpose === 'run' && prepared.dialect.plans.liftsCtes ? this.liftingCtes(statement, prepared) : prepared
    const written = statement.write(context)
    return Object.assign(written, {
      sql: wholeSelect(hinted(written.rest, context), context),
      context,
      reads: statement,
    })
  }

  send(written: Partial<Written> & Pick<Written, 'sql'>, options?: RunOptions): Promise<Result> {
    return this.explaining(written, () => execute(written.sql, this.session, options))
  }

  async select<T>(statement: Decoded<T>): Promise<T> {
    const written = await this.write(statement)
    return written.decode((await this.send(written)).rows)
  }

  /** Holds a statement open and gives its rows in batches, or returns `undefined` if its connection cannot be spared. */
  async stream<Extra, T>(
    statement: Statement<Extra>,
    size: number,
    decode: (rows: Result['rows'], written: Extra) => T[] | Promise<T[]>,
  ): Promise<Batches<T> | undefined> {
    const written = await this.write(statement)
    const batches = await this.explaining(written, () => openStream(written.sql, this.session, size))
    if (!batches) return undefined
    const next = async () => {
      const rows = await this.explaining(written, batches.next)
      return rows && decode(rows, written)
    }
    return { next, close: batches.close }
  }

  /** Turns a driver's error in `work` into one of ours. */
  async explaining<T>({ context, reads = {} }: Partial<Written>, work: () => PromiseLike<T>): Promise<T> {
    try {
      return await work()
    } catch (error) {
      const failure = explainFailure(error, context ?? this.context(), reads, this.session.call)
      const culprit =
        Object(failure).status === 500 && (await this.brokenRelation(relationsIn(reads, this.subject.list)))
      throw culprit ? blameRelation(culprit, failure) : failure
    }
  }

  /** After a failure: the relation whose query fails by itself or repeats a column, provided that the base's own is sound. */
  private async brokenRelation(relations: readonly Relation[]): Promise<Relation | undefined> {
    const isSound = ({ unlocked, driver }: BaseQuery) =>
      execute(sql`select * from (${unlocked}) pw limit 0`, this.session, { quiet: true }).then(
        (result) => !driver.dialect.errors.duplicateIn?.(result),
        () => false,
      )
    if (relations.length === 0 || !(await isSound(this.subject.base))) return undefined
    for (const relation of relations) if (!(await isSound(this.facts.related(relation)))) return relation
    return undefined
  }

  private liftingCtes(reads: Reads, context: CompileContext): CompileContext {
    const { facts, subject } = this
    const bases = [subject.base, ...relationsIn(reads, this.subject.list).map((relation) => facts.related(relation))]
    const lifted = liftCtes(bases, () => [
      subject.list.fullText ? (context.base.quoteTable ?? context.base.quote)(subject.list.fullText.table) : '',
      ...testsIn(reads.filter).map(({ test }) => (isAppSql(test) ? facts.namedFilter(test, context.table).text : '')),
    ])
    return lifted === NONE_LIFTED ? context : new CompileContext(subject, facts, false, lifted)
  }
}

/** The bases of the relations that a statement has reached, and those of their junctions. */
export const relatedBases = ({ relations }: CompileContext): BaseQuery[] =>
  relations.flatMap(({ table: { base } }) => (base.junction ? [base, base.junction.pairs] : [base]))

/** Begins with the dialect's hint for sorting large values, if the base has a column that may hold them. */
function hinted(rest: Sql, { dialect, known, base, forCacheKey }: CompileContext): Sql {
  const hint = dialect.plans.roomToSortDocuments
  if (!hint || forCacheKey) return rest
  const kinds = [...(known.kindsOf(base)?.values() ?? [])]
  return kinds.includes('json') || kinds.includes('unordered') ? sql`${hint} ${rest}` : rest
}

/** The whole statement, given all that follows its `select`. */
export const wholeSelect = (rest: Sql, context: CompileContext): Sql =>
  context.base.hoistCtes?.(rest, relatedBases(context)) ?? sql`${context.lifted.head}select ${rest}`
