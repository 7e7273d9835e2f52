// Opens a database for a project with no Knex, on the driver that the project has.

import type { Source } from '../core/source.js'
import { driverFor } from '../sources/plain/clients/index.js'
import { describeText, sqlSource } from '../sources/plain/describe.js'
import { execute } from '../sql/run/session.js'
import { raw } from '../sql-text/tag.js'

/** A driver's pool or database, and the way to close it. */
interface Client {
  end?(): unknown
  close?(): unknown
}

type Load = ReturnType<typeof import('node:module').createRequire>

/** Each takes a URL, or the path of a SQLite file. */
const OPENERS = {
  pg: (load, url) => new (load('pg').Pool)({ connectionString: url }),
  postgres: (load, url) => (load('postgres').default ?? load('postgres'))(url, { onnotice() {} }),
  mysql2: (load, url) => load('mysql2/promise').createPool(url),
  'better-sqlite3': (load, path) => new (load('better-sqlite3'))(path),
} satisfies Record<string, (load: Load, address: string) => Client>

export type DriverName = keyof typeof OPENERS

/** Connects once, to find out that the address works. `source` is a base on that connection. */
export async function openDriver(
  name: DriverName,
  load: Load,
  address: string,
): Promise<{ client: Client; source: Source; close(): Promise<unknown> }> {
  const client: Client = OPENERS[name](load, address)
  const close = async () => (client.end ? client.end() : client.close?.())
  const driver = driverFor(client)
  if (!driver) throw new Error(`This version of ${name} is not supported.`)
  try {
    await execute(raw('select 1'), { driver, call: { context: undefined, signals: [], related: new Map() } })
  } catch (cause) {
    await close().catch(() => {})
    throw new Error('Could not connect to the database:', { cause })
  }
  return { client, close, source: sqlSource(() => describeText({ text: 'select 1', values: [], driver })) }
}
