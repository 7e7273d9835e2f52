import { ConfigError } from '../core/errors.js'
import { choices } from '../core/wording.js'
import { cockroach } from './cockroach/index.js'
import type { Dialect } from './dialect.js'
import { mssql } from './mssql/index.js'
import { mysql } from './mysql/index.js'
import { postgres } from './postgres/index.js'
import { sqlite } from './sqlite/index.js'

// By driver, because Knex reports CockroachDB's dialect as PostgreSQL's.
const dialects: Readonly<Record<string, Dialect>> = {
  pg: postgres,
  pgnative: postgres,
  cockroachdb: cockroach,
  mysql,
  mysql2: mysql,
  mariadb: mysql,
  sqlite3: sqlite,
  'better-sqlite3': sqlite,
  mssql,
}

export function dialectFor(driverName: string): Dialect {
  const dialect = dialects[driverName]
  if (dialect) return dialect
  throw new ConfigError(
    `The Knex client "${driverName}" is not supported. ${choices(driverName, Object.keys(dialects))}`,
  )
}
