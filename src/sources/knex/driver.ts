import { ConfigError } from '../../core/errors.js'
import type { Knex } from '../../core/knex.js'
import type { Dialect } from '../../dialects/dialect.js'
import { DIALECTS } from '../../dialects/index.js'
import type { Driver } from '../../sql/driver.js'
import { control } from '../../sql/run/session.js'
import { choices } from '../../util/wording.js'
import { mysqlServerOf } from '../drivers/mysql.js'
import { watchTransactions } from '../drivers/pg.js'
import { connectionOf, timeoutOf } from './builder.js'
import { type Client, KnexConnection, type RawConnection } from './connection.js'
import { databaseIdentity } from './identity.js'

// By driver, because Knex reports CockroachDB's dialect as PostgreSQL's.
const BY_DRIVER: Readonly<Record<string, Dialect>> = {
  pg: DIALECTS.postgres,
  pgnative: DIALECTS.postgres,
  cockroachdb: DIALECTS.cockroach,
  mysql: DIALECTS.mysql,
  mysql2: DIALECTS.mysql,
  mariadb: DIALECTS.mysql,
  sqlite3: DIALECTS.sqlite,
  'better-sqlite3': DIALECTS.sqlite,
  mssql: DIALECTS.mssql,
}

export function dialectOf({ driverName }: Knex.Client): Dialect {
  const dialect = BY_DRIVER[driverName]
  if (dialect) return dialect
  throw new ConfigError(
    `The Knex client "${driverName}" is not supported. ${choices(driverName, Object.keys(BY_DRIVER))}`,
  )
}

// Knex writes "<SQL with values> - <the driver's message>". A rejected value, quoted at the end, may hold a dash too.
function readError(error: unknown): ReturnType<Driver['readError']> {
  const { code, name, message, sqlMessage } = Object(error) as Record<string, unknown>
  const text = String(sqlMessage ?? message)
  const quoted = /^22/.test(String(code)) ? text.lastIndexOf(' - invalid ') : -1
  return {
    code: String(code),
    message: sqlMessage ? text : text.slice(quoted < 0 ? text.lastIndexOf(' - ') + 1 : quoted),
    timedOut: name === 'KnexTimeoutError',
  }
}

/** Runs statements where `builder` would run, with the `options` that it passes to the driver. */
export class KnexDriver implements Driver {
  readonly detectDialect: Driver['detectDialect']
  readonly pinned: boolean
  readonly timeout: number | undefined
  readonly options: Readonly<Record<string, unknown>>
  readonly readError = readError
  private readonly builder: Knex.QueryBuilder
  private readonly client: Client
  private readonly given: RawConnection | undefined
  private readonly server: ReturnType<typeof mysqlServerOf> | undefined
  private readonly clientsDialect: Dialect

  constructor(builder: Knex.QueryBuilder, options: Readonly<Record<string, unknown>>) {
    this.builder = builder
    this.options = options
    this.client = builder.client as Client
    this.given = connectionOf(builder) as RawConnection | undefined
    this.clientsDialect = dialectOf(this.client)
    this.server = this.clientsDialect === DIALECTS.mysql ? mysqlServerOf(this.client.config) : undefined
    this.detectDialect = this.server?.detectDialect
    this.pinned = Boolean(this.client.transacting || this.given)
    this.timeout = timeoutOf(builder)
  }

  get dialect(): Dialect {
    return this.server?.dialect ?? this.clientsDialect
  }

  identity() {
    return databaseIdentity(this.client)
  }

  pool(): ReturnType<NonNullable<Driver['pool']>> {
    const { config, pool } = this.client
    const own = Object(config).connectionPool
    const size = Number(Object(pool).max ?? own?.options?.max ?? own?.config?.connectionLimit ?? 10)
    return pool && { id: pool, size }
  }

  async connect(): Promise<KnexConnection> {
    const raw: RawConnection = this.given ?? (await this.client.acquireConnection())
    const connection = new KnexConnection(raw, this.builder, this.options)
    // An empty statement is answered even in a failed transaction. If the connection is broken, the next will say so.
    if (!this.given && watchTransactions(raw)) await control(connection, ';').catch(() => {})
    return connection
  }
}
