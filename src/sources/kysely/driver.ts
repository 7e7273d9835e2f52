import { ConfigError } from '../../core/errors.js'
import type { Dialect } from '../../dialects/dialect.js'
import { DIALECTS } from '../../dialects/index.js'
import type { Connection, Driver } from '../../sql/driver.js'
import { raw } from '../../sql-text/tag.js'
import { mysqlServerOf } from '../drivers/mysql.js'
import { ownIdentity, readError } from '../plain/function-driver.js'
import { connectTo } from './connection.js'
import { type Executor, hasOneConnection, sampleSql } from './internals.js'

// By the SQL that a dialect writes, as bundlers rename classes and other packages bring their own.
const BY_SAMPLE: Readonly<Record<string, Dialect>> = {
  '"a" $1': DIALECTS.postgres,
  '`a` ?': DIALECTS.mysql,
  '"a" ?': DIALECTS.sqlite,
}

const singles = new WeakMap<Executor, boolean>()

/** Runs statements where an executor would, past its plugins and through its logger. */
export function kyselyDriver(executor: Executor, isTransaction: boolean): Driver {
  const family = BY_SAMPLE[sampleSql(executor)]
  if (!family) throw new ConfigError('This Kysely dialect is not supported. Use PostgreSQL, MySQL, MariaDB or SQLite.')
  const server = family === DIALECTS.mysql ? mysqlServerOf(executor.adapter) : undefined
  if (isTransaction) singles.set(executor, true)

  // Finding out waits for a connection. It is therefore run as a statement, within the call's time-out.
  const finding: Connection = {
    async run() {
      singles.set(executor, await hasOneConnection(executor))
      return { rows: [] }
    },
    release() {},
  }
  let isFinding = false

  return {
    get dialect() {
      return server?.dialect ?? family
    },
    get pinned() {
      return singles.get(executor) ?? true
    },
    detectDialect(ask) {
      if (singles.has(executor)) return server?.detectDialect(ask)
      isFinding = true
      return ask(raw(''))
        .finally(() => {
          isFinding = false
        })
        .then(() => server?.detectDialect(ask))
    },
    identity: () => ownIdentity(executor.adapter),
    readError,
    connect: async () => (isFinding ? finding : connectTo(executor, family, singles.get(executor) ?? true)),
  }
}
