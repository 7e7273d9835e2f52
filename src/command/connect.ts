import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { Knex } from '../core/knex.js'
import type { Source } from '../core/source.js'
import { isRecord } from '../util/values.js'
import { type DriverName, openDriver } from './drivers.js'
import { type MigrationSettings, migrationSettings, readKnexfile } from './knexfile.js'
import type { Passwords } from './passwords.js'
import { findInstalled, firstInstalled, inFolder } from './project.js'

const SQLITE_URL = /^(?:sqlite3?|file):(?:\/\/)?(.+)/

/** The drivers for each kind of URL, with Knex and without it. */
const DRIVERS: { scheme: RegExp; withKnex: string[]; bare: DriverName[] }[] = [
  { scheme: /^postgres(ql)?:\/\/./, withKnex: ['pg'], bare: ['pg', 'postgres'] },
  { scheme: /^(mysql|mariadb):\/\/./, withKnex: ['mysql2', 'mysql', 'mariadb'], bare: ['mysql2'] },
  { scheme: SQLITE_URL, withKnex: ['better-sqlite3', 'sqlite3'], bare: ['better-sqlite3'] },
]

/** The database that the command works on. */
export interface Database {
  /** What a module's `lists` is given: a Knex instance, or else the driver's pool or database. */
  readonly client: unknown
  /** What `suggestList` reads through. */
  readonly source: Knex | Source
  readonly hasKnex: boolean
  readonly migrations: MigrationSettings
  close(): Promise<unknown>
}

/** The full path of a SQLite file, which must exist: the driver would make an empty one. */
function sqlitePath(file: string): string {
  if (file === ':memory:') return file
  const path = resolve(file)
  if (!existsSync(path)) throw new Error(`There is no SQLite database at ${path}.`)
  return path
}

/** Connects once, to find out that the settings work. Paths in them start from the working directory. */
async function open(knex: (config: object) => Knex, config: Knex.Config, passwords: Passwords): Promise<Knex> {
  let connection: unknown = typeof config.connection === 'function' ? await config.connection() : config.connection
  if (!connection) throw new Error('The knexfile has no connection for this environment.')
  passwords.learn(connection)
  const isSqlite = /sqlite/.test(String(config.client ?? config.dialect))
  const file = isSqlite && (isRecord(connection) ? connection.filename : connection)
  if (typeof file === 'string' && file !== ':memory:')
    connection = { ...(isRecord(connection) && connection), filename: sqlitePath(file) }

  // Knex's log would print a driver's error as it is.
  const log = { warn() {}, error() {}, debug() {}, deprecate() {} }
  const db = knex({ useNullAsDefault: true, ...config, connection, log })
  try {
    await db.client.releaseConnection(await db.client.acquireConnection())
  } catch (cause) {
    await db.destroy()
    throw new Error('Could not connect to the database:', { cause })
  }
  return db
}

const onKnex = (db: Knex, migrations: MigrationSettings): Database => ({
  client: db,
  source: db,
  hasKnex: true,
  migrations,
  close: () => db.destroy(),
})

/** Goes through Knex if the project has it and one of its drivers. */
async function fromUrl(url: string, passwords: Passwords): Promise<Database> {
  const drivers = DRIVERS.find(({ scheme }) => scheme.test(url))
  const filename = SQLITE_URL.exec(url)?.[1]
  if (!drivers) throw new Error('--url must start with postgres://, mysql://, mariadb:// or sqlite:.')
  // A driver would take a part of such a password for the host, and quote it in its error.
  if (!filename && (!URL.canParse(url) || /:\/\/[^/?#]*:[^/?#@]*[/?#].*@/.test(url)))
    throw new Error('--url is not a valid URL. Write the special characters of a password as %-escapes.')

  const directories = [resolve('migrations')]
  const client = findInstalled(['knex'], ['.']) && findInstalled(drivers.withKnex, ['.'])
  if (client) {
    const config = { client: client.name, connection: filename ? { filename } : url }
    return onKnex(await open(client.load('knex'), config, passwords), { directories, extension: '.js' })
  }
  const { name, load } = firstInstalled(drivers.bare, ['.'])
  const opened = await openDriver(name, load, filename ? sqlitePath(filename) : url)
  return { ...opened, hasKnex: false, migrations: { directories, extension: '.sql' } }
}

/** Opens the database that the options name, and says how its migrations are kept. */
export async function connect(
  { url, knexfile, env }: { url?: string; knexfile?: string; env?: string },
  passwords: Passwords,
): Promise<Database> {
  if (!url === !knexfile) throw new Error('Name the database with either --url or --knexfile.')
  if (env !== undefined && !knexfile) throw new Error('--env goes with --knexfile.')
  if (!knexfile) return fromUrl(url as string, passwords)
  // As for Knex's own command, a knexfile's paths and packages start from its folder.
  const home = dirname(knexfile)
  const { load } = firstInstalled(['knex'], [home, '.'])
  const config = await readKnexfile(knexfile, env, load.resolve('knex'))
  return onKnex(await inFolder(home, () => open(load('knex'), config, passwords)), migrationSettings(knexfile, config))
}
