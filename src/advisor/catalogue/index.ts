import { ConfigError } from '../../core/errors.js'
import type { CallState } from '../../core/source.js'
import { DIALECTS } from '../../dialects/index.js'
import type { BaseQuery } from '../../sql/base-query.js'
import { execute } from '../../sql/run/session.js'
import { raw, type Sql, sql } from '../../sql-text/tag.js'
import { mariadb, mysql } from './mysql.js'
import { postgres } from './postgres.js'
import { sqlite } from './sqlite.js'
import type { Ask, Column, Introspector, Table } from './types.js'

const INTROSPECTORS = new Map([
  [DIALECTS.postgres, postgres],
  [DIALECTS.mariadb, mariadb],
  [DIALECTS.mysql, mysql],
  [DIALECTS.sqlite, sqlite],
])

const SAMPLED_ROWS = 200

/** The tables of the database that a base query runs on. It only reads. */
export class Catalogue {
  readonly introspector: Introspector
  readonly call: CallState
  private readonly base: BaseQuery
  private readonly tables = new Map<string, Table | undefined>()

  static async open(base: BaseQuery, context?: unknown): Promise<Catalogue> {
    const { driver } = base
    const call = { context, signals: [], related: new Map() }
    await driver.detectDialect?.((statement) => execute(statement, { driver, call }, { quiet: true }))
    return new Catalogue(base, call)
  }

  private constructor(base: BaseQuery, call: CallState) {
    const introspector = INTROSPECTORS.get(base.driver.dialect)
    if (!introspector)
      throw new ConfigError(
        `The advisor reads PostgreSQL, MySQL, MariaDB and SQLite, and this query is for ${base.driver.dialect.name}.`,
      )
    this.introspector = introspector
    this.base = base
    this.call = call
  }

  readonly ask: Ask = async <Name extends string>(statement: Sql) =>
    (await execute(statement, { driver: this.base.driver, call: this.call })).rows as Record<Name, string>[]

  /** Whether the database takes two names for the same. */
  readonly same = (a: string, b: string): boolean =>
    this.introspector.hasCaseSensitiveNames ? a === b : a.toLowerCase() === b.toLowerCase()

  /** SQL with no bindings, such that a `?` in it is not taken for a placeholder. */
  readonly literal = (text: string): string =>
    this.base.driver.dialect.syntax.numbersParameters ? text.replace(/(?<!\\)\?/g, '\\?') : text

  async table(path: readonly string[]): Promise<Table | undefined> {
    const key = JSON.stringify(path)
    if (!this.tables.has(key)) this.tables.set(key, await this.introspector.readTable(path, this.ask))
    return this.tables.get(key)
  }

  /** The database's reason for refusing `select * from "table" limit 0`, or `undefined` if it runs that. */
  async whyUnreadable(table: string): Promise<string | undefined> {
    try {
      await this.ask(raw(this.literal(`select * from ${this.introspector.quote(table)} limit 0`)))
      return undefined
    } catch (error) {
      // If this fails too, the fault is the connection's and not the table's.
      await this.ask(raw('select 1'))
      return error instanceof Error ? error.message : String(error)
    }
  }

  /** A column's values in the first few rows, without NULLs, for what its declared type leaves open. */
  async sample({ path }: Table, { name }: Column): Promise<unknown[]> {
    const { quote } = this.introspector
    const from = raw(this.literal(`${quote(name)} as pw0 from ${path.map(quote).join('.')}`))
    const rows = await this.ask<'pw0'>(sql`select ${from} limit ${raw(SAMPLED_ROWS)}`)
    return rows.map(({ pw0 }) => pw0).filter((value) => value !== null)
  }
}
