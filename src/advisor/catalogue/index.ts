import { ConfigError } from '../../core/errors.js'
import type { Run } from '../../core/source.js'
import { mysql as mysqlDialect } from '../../dialects/mysql/index.js'
import { postgres as postgresDialect } from '../../dialects/postgres/index.js'
import { raw, type Sql, sql } from '../../dialects/sql.js'
import { sqlite as sqliteDialect } from '../../dialects/sqlite/index.js'
import type { Base } from '../../sources/knex/base/describe.js'
import { execute } from '../../sources/knex/run/execute.js'
import { mysql } from './mysql.js'
import { postgres } from './postgres.js'
import { sqlite } from './sqlite.js'
import type { Ask, Column, Engine, Table } from './types.js'

const ENGINES = new Map([
  [postgresDialect, postgres],
  [mysqlDialect, mysql],
  [sqliteDialect, sqlite],
])

const SAMPLED_ROWS = 200

/** The tables of the database that a base query runs on. It only reads. */
export class Catalogue {
  readonly engine: Engine
  readonly run: Run
  private readonly base: Base
  private readonly tables = new Map<string, Table | undefined>()

  constructor(base: Base, context?: unknown) {
    const engine = ENGINES.get(base.dialect)
    if (!engine)
      throw new ConfigError(
        `The advisor reads PostgreSQL, MariaDB and SQLite, and this Knex instance is for ${base.builder.client.driverName}.`,
      )
    this.engine = engine
    this.base = base
    this.run = { context, signals: [], related: new Map() }
  }

  readonly ask: Ask = async <Name extends string>(statement: Sql) =>
    (await execute(statement, this.base, this.run)).rows as Record<Name, string>[]

  /** Whether the database takes two names for the same. */
  readonly same = (a: string, b: string): boolean =>
    this.engine.name === 'postgres' ? a === b : a.toLowerCase() === b.toLowerCase()

  /** SQL with no bindings, such that Knex will not take a `?` in it for one. */
  literal(text: string): string {
    return this.engine.name === 'postgres' ? text.replace(/(?<!\\)\?/g, '\\?') : text
  }

  async table(path: readonly string[]): Promise<Table | undefined> {
    const key = JSON.stringify(path)
    if (!this.tables.has(key)) this.tables.set(key, await this.engine.readTable(path, this.ask))
    return this.tables.get(key)
  }

  /** A column's values in the first few rows, without NULLs, for what its declared type leaves open. */
  async sample({ path }: Table, { name }: Column): Promise<unknown[]> {
    const { quote } = this.engine
    const from = raw(this.literal(`${quote(name)} as pw0 from ${path.map(quote).join('.')}`))
    const rows = await this.ask<'pw0'>(sql`select ${from} limit ${raw(SAMPLED_ROWS)}`)
    return rows.map(({ pw0 }) => pw0).filter((value) => value !== null)
  }
}
