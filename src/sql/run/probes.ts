import { SingleFlight } from '../../cache/single-flight.js'
import type { ListMemory } from '../../core/cache.js'
import type { Result } from '../../dialects/sessions.js'
import type { StoredRow } from '../../rows/values.js'
import { join, raw, type Sql, sql } from '../../sql-text/tag.js'
import { Overdue, type Signal } from '../../util/stopping.js'
import { type BaseQuery, shapeOf } from '../base-query.js'
import { columnAlias } from '../select/aliases.js'
import { type ColumnKinds, isTrue, type Probe } from '../select/context.js'
import { inquireKinds } from './inquiry.js'
import { execute, isPinned, type Session, timeoutOf } from './session.js'

const textOf = ({ key, statement }: Probe) => key ?? JSON.stringify(statement)

const isStop = (error: unknown, signals: readonly Signal[]) =>
  error instanceof Overdue || signals.some(({ aborted }) => aborted)

const questions = new WeakMap<object, SingleFlight<Result>>()

/** Asks a pool's server about itself. The calls that arrive before it answers share one statement, and so one connection. */
export function askServer(statement: Sql, session: Session): Promise<Result> {
  const { driver, call } = session
  const pool = driver.pool?.()?.id ?? driver
  const flights = questions.get(pool) ?? new SingleFlight<Result>()
  questions.set(pool, flights)
  return flights.run(statement.text, { call, pinned: isPinned(session), timeout: timeoutOf(session) }, (signals) =>
    execute(statement, { ...session, call: { ...call, signals } }, { quiet: true }),
  )
}

/** Runs a call's probes, each once. Answers about the schema go into the list's memory too, for the calls that follow. */
export class Probes {
  private readonly memory: ListMemory
  // What this call has used must not expire between two of its statements, so it is held here as well.
  private readonly kinds = new Map<BaseQuery, ColumnKinds>()
  private readonly answers = new Map<string, StoredRow>()
  private readonly distrusted = new Set<string>()
  private readonly flights = new SingleFlight<void>()

  constructor(memory: ListMemory) {
    this.memory = memory
  }

  answerTo(probe: Probe): StoredRow | undefined {
    const { key } = probe
    const answer =
      this.answers.get(textOf(probe)) ?? (key && !this.distrusted.has(key) ? this.memory.answers.get(key) : undefined)
    if (answer) this.answers.set(textOf(probe), answer)
    return answer
  }

  /** Makes this call ask the database again, once, rather than go by a remembered answer. */
  distrust(key: string): void {
    if (!this.distrusted.has(key)) this.answers.delete(key)
    this.distrusted.add(key)
  }

  /** A page's rows and its count may both wait for one answer. */
  async ask(probe: Probe, session: Session): Promise<void> {
    if (this.answerTo(probe)) return
    const { statement, key, isOptional } = probe
    await this.flights.run(textOf(probe), { call: session.call, pinned: isPinned(session) }, async (signals) => {
      const { rows } = await execute(
        statement,
        { ...session, call: { ...session.call, signals } },
        { quiet: Boolean(key) },
      ).catch((error) => (isOptional && !isStop(error, signals) ? { rows: [] } : Promise.reject(error)))
      const [row = {}] = rows
      this.answers.set(textOf(probe), row)
      if (key) this.memory.answers.set(key, row)
    })
  }

  kindsOf(base: BaseQuery): ColumnKinds | undefined {
    const kinds = this.kinds.get(base) ?? this.memory.columnKinds.get(shapeOf(base))
    if (kinds) this.kinds.set(base, kinds)
    return kinds
  }

  /** `select * from (<base>) pw limit 0` makes the database tell the types of a result's columns, at no cost in rows. */
  async askKinds(base: BaseQuery, session: Session): Promise<void> {
    const { columns } = base.driver.dialect
    const { fields } = await execute(sql`select * from (${base.unlocked}) pw limit 0`, session, { quiet: true })
      // A stand-in for the driver, as in an app's unit tests, tells no types. The declared ones must then do.
      .catch((error) => (error instanceof TypeError ? { fields: [] } : Promise.reject(error)))
    const found = fields ? columns?.kindsIn(fields) : await inquireKinds(base, session)
    const kinds = new Map(found?.map(([name, kind]) => [name.toLowerCase(), kind]))
    const doubts = columns?.doubtsIn?.(fields ?? []) ?? []
    if (doubts.length > 0) {
      const tests = join(doubts.map(({ test }, i) => sql`${test} as ${raw(columnAlias(i))}`))
      const statement = sql`select ${tests}, count(*) from (${base.unlocked}) pw where 1 = 0`
      const [answers = {}] = (await execute(statement, session, { quiet: true })).rows
      for (const [i, { name, kind }] of doubts.entries())
        if (isTrue(answers[columnAlias(i)])) kinds.set(name.toLowerCase(), kind)
    }
    this.kinds.set(base, kinds)
    this.memory.columnKinds.set(shapeOf(base), kinds)
  }
}
