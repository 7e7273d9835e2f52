// What must be asked of the database before a statement can be written.
import type { Knex } from 'knex'
import { SingleFlight } from '../../../cache/single-flight.js'
import type { Run } from '../../../core/source.js'
import type { Experience } from '../../../core/thresholds.js'
import { type Sql, sql } from '../../../dialects/sql.js'
import type { Base } from '../base/describe.js'
import { resultKey } from '../base/result-key.js'
import type { ColumnKinds, Question } from '../sql/surroundings.js'
import { guarded, isPinned } from './connection.js'
import { execute, flatOptions } from './execute.js'

interface Client extends Knex.Client {
  _query(connection: object, statement: object): Promise<{ response: unknown }>
  processResponse(statement: object): Record<string, unknown>[]
}

/** The driver's response to a statement that is no part of a page, and that Knex's events do not show. */
export async function ask({ text, bindings }: Sql, base: Base, run: Run): Promise<unknown> {
  const client = base.builder.client as Client
  const statement = {
    method: 'select',
    sql: client.positionBindings(text),
    bindings: client.prepBindings(bindings),
    options: flatOptions(base),
  }
  return (await guarded(base.builder, run, async (connection) => client._query(connection, statement))).response
}

// LIMIT 0 makes the database tell the types of a result's columns, at no cost in rows.
const emptyResultOf = ({ unlocked }: Base): Sql => sql`select * from (${unlocked}) pw limit 0`

const textOf = ({ key, statement }: Question) => key ?? JSON.stringify(statement)

/** What one call has found out, and what its list remembers from others. */
export class Findings {
  private readonly remembered: Experience['columnKinds']
  /** What this call has used, which must not expire between two of its steps. */
  private readonly held = new Map<Base, ColumnKinds>()

  private readonly rememberedAnswers: Experience['answers']
  private readonly answers = new Map<string, Record<string, unknown>>()
  private readonly probes = new SingleFlight<void>()

  constructor({ columnKinds, answers }: Experience) {
    this.rememberedAnswers = answers
    this.remembered = columnKinds
  }

  answerTo(question: Question): Record<string, unknown> | undefined {
    return this.answers.get(textOf(question)) ?? (question.key ? this.rememberedAnswers.get(question.key) : undefined)
  }

  /** A page's rows and its count may both wait for one answer. */
  async answer(question: Question, base: Base, run: Run): Promise<void> {
    if (this.answerTo(question)) return
    const caller = { run, pinned: isPinned(base.builder) }
    return this.probes.run(textOf(question), caller, (signals) => this.find(question, base, { ...run, signals }))
  }

  private async find(question: Question, base: Base, run: Run): Promise<void> {
    const { statement, key } = question
    const [row = {}] = key
      ? (base.builder.client as Client).processResponse({ method: 'select', response: await ask(statement, base, run) })
      : (await execute(statement, base, run)).rows
    this.answers.set(textOf(question), row)
    if (key) this.rememberedAnswers.set(key, row)
  }

  kindsOf(base: Base): ColumnKinds | undefined {
    const kinds = this.held.get(base) ?? this.remembered.get(resultKey(base))
    if (kinds) this.held.set(base, kinds)
    return kinds
  }

  async learnKinds(base: Base, host: Base, run: Run): Promise<void> {
    const described = await ask(emptyResultOf(base), host, run)
      .then((response) => base.dialect.columns?.kindsIn(response) ?? [])
      // A stand-in for the driver, as in an app's unit tests, tells no types. The declared ones must then do.
      .catch((error) => (error instanceof TypeError ? [] : Promise.reject(error)))
    const kinds = new Map(described.map(([name, kind]) => [name.toLowerCase(), kind]))
    this.held.set(base, kinds)
    this.remembered.set(resultKey(base), kinds)
  }
}
