import { randomUUID } from 'node:crypto'
import type { Dialect } from '../../dialects/dialect.js'
import type { StoredRow } from '../../rows/values.js'
import type { Driver } from '../../sql/driver.js'
import { toNative } from './describe.js'

const identities = new WeakMap<object, string>()

/** Text that only this pool or client has, for one whose settings cannot be read. No other process shares its cache entries. */
export function ownIdentity(client: object): string {
  const identity = identities.get(client) ?? randomUUID()
  identities.set(client, identity)
  return identity
}

/** The database's own code and message, from a driver's error or from the one that a library has wrapped it in. */
export function readError(error: unknown): ReturnType<Driver['readError']> {
  const { code, message, sqlMessage, cause } = Object(error)
  return code === undefined && cause ? readError(cause) : { code: String(code), message: String(sqlMessage ?? message) }
}

/** A driver that can only run statements. It counts as one connection that may be in a transaction. */
export function functionDriver(
  dialect: Dialect,
  owner: object,
  query: (text: string, values: unknown[]) => unknown,
): Driver {
  return {
    dialect,
    pinned: true,
    connections: 'unknown',
    identity: () => ownIdentity(owner),
    readError,
    connect: async () => ({
      async run(statement) {
        const { text, bindings } = toNative(statement, dialect)
        return { rows: (await query(text, [...bindings])) as StoredRow[] }
      },
      release() {},
    }),
  }
}
