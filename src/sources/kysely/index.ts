import { ConfigError } from '../../core/errors.js'
import type { Source } from '../../core/source.js'
import type { StoredRow } from '../../rows/values.js'
import type { BaseQuery } from '../../sql/base-query.js'
import { describeText, sqlSource } from '../plain/describe.js'
import { kyselyDriver } from './driver.js'
import {
  type Compiled,
  type Executor,
  executorOf,
  type Plugin,
  refusingPlugins,
  rowPlugins,
  storedName,
} from './internals.js'

/** A Kysely instance, one of its transactions, or the single connection of `db.connection()`. */
export interface KyselyDatabase {
  readonly isTransaction: boolean
  withPlugin(plugin: never): unknown
}

/** A Kysely select whose rows are of type `Row`. */
export interface KyselySelect<Row> {
  readonly isSelectQueryBuilder: true
  execute(): Promise<Row[]>
}

function refusePlugin(): never {
  throw new ConfigError("fromKysely's callback may add no plugin. Pass db.withPlugin(…) as the first argument.")
}

/** Compiles the callback's query. A last plugin of ours shows that it was built on `db`. */
function compile<Db extends KyselyDatabase>(db: Db, build: (db: Db) => unknown): Compiled {
  let seen: object | undefined
  const witness: Plugin = {
    transformQuery({ node }) {
      seen = node
      return node
    },
    transformResult: async ({ result }) => result,
  }
  const query = build(refusingPlugins(db.withPlugin(witness as never), refusePlugin) as Db)
  // The mistake is reported here, and must not come back as an unhandled rejection.
  if (query instanceof Promise) query.catch(() => {})
  if (!Object(query).isSelectQueryBuilder)
    throw new ConfigError("fromKysely's callback must return a select, without .execute() and without being async.")
  const compiled: Compiled = Object(query).compile()
  if (compiled.query === seen) return compiled
  throw new ConfigError(
    "fromKysely's callback must build on the instance that it is given. Pass the transaction, or db.withoutPlugins(), as the first argument.",
  )
}

function describe(executor: Executor, compiled: Compiled, isTransaction: boolean): BaseQuery {
  const driver = kyselyDriver(executor, isTransaction)
  const plugins = rowPlugins(executor)
  const quoted = new Map<string, string>()

  function quote(name: string): string {
    const known = quoted.get(name) ?? driver.dialect.syntax.quote(storedName(executor, name))
    quoted.set(name, known)
    return known
  }

  async function mapRows(rows: StoredRow[]): Promise<StoredRow[]> {
    let result = { rows }
    for (const plugin of plugins) result = await plugin.transformResult({ result, queryId: compiled.queryId })
    if (result.rows.length === rows.length) return result.rows
    throw new ConfigError('A Kysely plugin adds or drops rows, so pages would be wrong. Filter in the query instead.')
  }

  const mappers = plugins.length > 0 && { quote, mapRows }
  return describeText({ text: compiled.sql, values: compiled.parameters, driver, ...mappers })
}

/**
 * A Kysely select as a base query, or as a relation's. Its statements run on `db`, which may be a transaction.
 *
 * @example
 * await paginate(fromKysely(db, (db) => db.selectFrom('track').selectAll()), req, { list: tracks })
 */
export function fromKysely<Db extends KyselyDatabase, Row>(db: Db, build: (db: Db) => KyselySelect<Row>): Source<Row> {
  const executor = executorOf(db)
  if (typeof build !== 'function')
    throw new ConfigError("fromKysely takes a callback second: fromKysely(db, (db) => db.selectFrom('track')).")
  return sqlSource(() => describe(executor, compile(db, build), db.isTransaction)) as Source<Row>
}
