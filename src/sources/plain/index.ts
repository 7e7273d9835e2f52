// The entry `pagewright/sql`.
import { ConfigError } from '../../core/errors.js'
import type { Source } from '../../core/source.js'
import { DIALECTS } from '../../dialects/index.js'
import type { Driver } from '../../sql/driver.js'
import { fromNamed } from '../../sql-text/placeholders.js'
import { hasMethod, isRecord } from '../../util/values.js'
import { choices, show } from '../../util/wording.js'
import { type ClientDriver, driverFor } from './clients/index.js'
import { describeText, sqlSource } from './describe.js'
import { functionDriver } from './function-driver.js'

/** Any way to run SQL. Lists take it for one connection that may be in a transaction, and cannot cancel its statements. */
export interface SqlRunner {
  readonly dialect: 'postgres' | 'mysql' | 'mariadb' | 'sqlite'
  /** Gives a statement's rows, each an object. `text` has `$1` and so on for PostgreSQL, and `?` for the others. */
  query(text: string, values: unknown[]): unknown
}

/** A pool, connection or transaction of `pg`, postgres.js, PGlite, `mysql2`, `better-sqlite3` or `node:sqlite`. */
export type SqlClient =
  | { query(...args: never[]): unknown; readonly dialect?: undefined }
  | { unsafe(...args: never[]): unknown }
  | { prepare(...args: never[]): unknown }

const DIALECT_NAMES = ['postgres', 'mysql', 'mariadb', 'sqlite']

const mistake = (problem: string) => new ConfigError(`The base query ${problem}.`)

function runnerDriver(runner: SqlRunner) {
  const { dialect } = runner
  if (!DIALECT_NAMES.includes(dialect))
    throw new ConfigError(`fromSql has no dialect ${show(dialect)}. ${choices(String(dialect), DIALECT_NAMES)}`)
  // The runner is the owner, as one function may serve several databases through `this`.
  return functionDriver(DIALECTS[dialect], runner, async (text, values) => {
    const rows = await runner.query(text, values)
    if (Array.isArray(rows) && rows.every(isRecord)) return rows
    throw new ConfigError(
      "fromSql's `query` must give an array of rows, each an object, and not the driver's whole result.",
    )
  })
}

function driverOf(client: SqlClient | SqlRunner): Driver & Pick<ClientDriver, 'quote' | 'mapRows'> {
  const driver = driverFor(client)
  if (driver) return driver
  if (hasMethod(client, 'query') && 'dialect' in client) return runnerDriver(client as SqlRunner)
  // The client is not shown, as it may hold a password.
  throw new ConfigError(
    'fromSql takes a client of pg, postgres.js, PGlite, mysql2, better-sqlite3 or node:sqlite, or else { dialect, query }.',
  )
}

/**
 * A select in plain SQL as a base, or as a relation's query. It has the driver's own placeholders, and `values` is an
 * array, or an object for named ones. `Row` types the columns that the list does not declare.
 *
 * @example await paginate(fromSql(pool, 'select * from track where shop = $1', [shop]), req, { list })
 */
export function fromSql<Row = unknown>(
  client: SqlClient | SqlRunner,
  text: string,
  values: readonly unknown[] | Readonly<Record<string, unknown>> = [],
): Source<Row> {
  const driver = driverOf(client)
  if (typeof text !== 'string') throw new ConfigError("fromSql takes the query's SQL as a string.")
  if (!Array.isArray(values) && !isRecord(values))
    throw new ConfigError(`fromSql takes its values as an array or an object, and not ${show(values)}.`)
  const query = fromNamed(text, values, driver.dialect.syntax.lexing, mistake)
  const bindings = [...query.bindings]
  // Most drivers would send NULL, and `shop = $1 or $1 is null` would then show every shop's rows.
  if (bindings.includes(undefined))
    throw mistake(`has undefined as value ${bindings.indexOf(undefined) + 1}. Pass null for NULL`)
  return sqlSource(() => {
    // A source may outlive a call, and what a driver knows of its client may not.
    const driver = driverOf(client)
    return describeText({ text: query.text, values: bindings, driver, quote: driver.quote, mapRows: driver.mapRows })
  }) as Source<Row>
}
