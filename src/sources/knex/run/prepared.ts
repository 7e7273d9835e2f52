// Knex has better-sqlite3 prepare each statement anew, which on a small table is a third of its cost. SQLite itself
// prepares a kept statement again when the schema or the statistics change.

import { LRUCache } from 'lru-cache'
import type { Client } from './drivers.js'

interface Database {
  prepare(sql: string): object
}

const MOST_STATEMENTS = 100
const LONGEST_STATEMENT = 5000

const standIns = new WeakMap<object, Database>()

function keepingStatements(database: Database): Database {
  const kept = new LRUCache<string, object>({
    max: MOST_STATEMENTS,
    maxEntrySize: LONGEST_STATEMENT,
    sizeCalculation: (_, sql) => sql.length,
    memoMethod: (sql) => database.prepare(sql),
  })
  return Object.create(database, { prepare: { value: (sql: string) => kept.memo(sql) } })
}

/** The connection to give Knex for one of our statements. */
export function preparingOnce(connection: object, client: Client, options: object): object {
  // Knex sets this option on the statement, where it would stay for the next caller.
  if (client.driverName !== 'better-sqlite3' || 'safeIntegers' in options) return connection
  // A transaction refuses any object but its own connection.
  if (client.transacting) return connection
  const standIn = standIns.get(connection) ?? keepingStatements(connection as Database)
  standIns.set(connection, standIn)
  return standIn
}
