import type { ClientDriver, Parsing } from './client.js'
import { mysql2Driver, mysql2Of } from './mysql2.js'
import { isPgClient, isPgPool, pgClientDriver, pgPoolDriver } from './pg.js'
import { isPglite, pgliteDriver } from './pglite.js'
import { isPostgresJs, postgresJsDriver } from './postgres-js.js'
import { isSqlite, sqliteDriver } from './sqlite.js'

export type { ClientConnection, ClientDriver, Parsing } from './client.js'

/** The driver for a client of `pg`, postgres.js, PGlite, `mysql2`, `better-sqlite3` or `node:sqlite`, or else `undefined`. */
export function driverFor(given: unknown, parsing: Parsing = {}): ClientDriver | undefined {
  const client: object = Object(given)
  if (isPostgresJs(client)) return postgresJsDriver(client, parsing)
  if (isPgPool(client)) return pgPoolDriver(client, parsing)
  if (isPgClient(client)) return pgClientDriver(client, parsing)
  if (isPglite(client)) return pgliteDriver(client, parsing)
  if (isSqlite(client)) return sqliteDriver(client, parsing)
  const mysql = mysql2Of(client)
  return mysql && mysql2Driver(mysql, parsing)
}
