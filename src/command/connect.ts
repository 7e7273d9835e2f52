import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { Knex } from '../core/knex.js'
import { isRecord } from '../util/values.js'
import { type MigrationSettings, migrationSettings, readKnexfile } from './knexfile.js'
import type { Passwords } from './passwords.js'
import { firstInstalled, inFolder } from './project.js'

const SQLITE_URL = /^(?:sqlite3?|file):(?:\/\/)?(.+)/

const DRIVERS: [RegExp, string[]][] = [
  [/^postgres(ql)?:\/\/./, ['pg']],
  [/^(mysql|mariadb):\/\/./, ['mysql2', 'mysql', 'mariadb']],
  [SQLITE_URL, ['better-sqlite3', 'sqlite3']],
]

function fromUrl(url: string): Knex.Config {
  const drivers = DRIVERS.find(([scheme]) => scheme.test(url))?.[1]
  const filename = SQLITE_URL.exec(url)?.[1]
  if (!drivers) throw new Error('--url must start with postgres://, mysql://, mariadb:// or sqlite:.')
  // A driver would take a part of such a password for the host, and quote it in its error.
  if (!filename && (!URL.canParse(url) || /:\/\/[^/?#]*:[^/?#@]*[/?#].*@/.test(url)))
    throw new Error('--url is not a valid URL. Write the special characters of a password as %-escapes.')
  return { client: firstInstalled(drivers, ['.']).name, connection: filename ? { filename } : url }
}

/** Connects once, to find out that the settings work. Paths in them start from the working directory. */
async function open(knex: (config: object) => Knex, config: Knex.Config, passwords: Passwords): Promise<Knex> {
  let connection: unknown = typeof config.connection === 'function' ? await config.connection() : config.connection
  if (!connection) throw new Error('The knexfile has no connection for this environment.')
  passwords.learn(connection)
  const isSqlite = /sqlite/.test(String(config.client ?? config.dialect))
  const file = isSqlite && (isRecord(connection) ? connection.filename : connection)
  if (typeof file === 'string' && file !== ':memory:') {
    const filename = resolve(file)
    // The driver would make an empty one.
    if (!existsSync(filename)) throw new Error(`There is no SQLite database at ${filename}.`)
    connection = { ...(isRecord(connection) && connection), filename }
  }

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

/** Opens the database that the options name, and says how its migrations are kept. */
export async function connect(
  { url, knexfile, env }: { url?: string; knexfile?: string; env?: string },
  passwords: Passwords,
): Promise<{ db: Knex; migrations: MigrationSettings }> {
  if (!url === !knexfile) throw new Error('Name the database with either --url or --knexfile.')
  if (env !== undefined && !knexfile) throw new Error('--env goes with --knexfile.')
  // As for Knex's own command, a knexfile's paths and packages start from its folder.
  const home = knexfile ? dirname(knexfile) : '.'
  const { load } = firstInstalled(['knex'], [home, '.'])
  const config = knexfile ? await readKnexfile(knexfile, env, load.resolve('knex')) : fromUrl(url as string)
  return {
    db: await inFolder(home, () => open(load('knex'), config, passwords)),
    migrations: knexfile
      ? migrationSettings(knexfile, config)
      : { directories: [resolve('migrations')], extension: '.js' },
  }
}
