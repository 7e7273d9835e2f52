// Knex has better-sqlite3 prepare each statement anew, which on a small table is a third of its cost. SQLite itself
// prepares a kept statement again when the schema or the statistics change.
import { memoizeByText } from '../../cache/memory.js'

interface Database {
  prepare(sql: string): object
}

const standIns = new WeakMap<object, Database>()

/** The connection to give Knex for one of our statements. */
export function preparingOnce(
  connection: object,
  client: { driverName: string; transacting?: boolean },
  options: object,
): object {
  // Knex sets this option on the statement, where it would stay for the next caller.
  if (client.driverName !== 'better-sqlite3' || 'safeIntegers' in options) return connection
  // A transaction refuses any object but its own connection.
  if (client.transacting) return connection
  const standIn =
    standIns.get(connection) ??
    Object.create(connection, {
      prepare: { value: memoizeByText(100, (sql) => (connection as Database).prepare(sql)) },
    })
  standIns.set(connection, standIn)
  return standIn
}
