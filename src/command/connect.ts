import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { Knex } from 'knex'
import { isRecord, toArray } from '../util/values.js'
import type { Passwords } from './passwords.js'
import { firstInstalled, importFile, requirePackage } from './project.js'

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
  return { client: firstInstalled(drivers), connection: filename ? { filename } : url }
}

async function fromKnexfile(file: string, env: string | undefined): Promise<Knex.Config> {
  const module = await importFile(file).catch((error) => {
    // A parser quotes the text that it stopped at, which may be a password.
    throw error.cause instanceof SyntaxError ? new Error(`${error.message} it has a syntax error.`) : error
  })
  const exported = module.default ?? module
  const all = typeof exported === 'function' ? await exported() : await exported
  if (!isRecord(all)) throw new Error(`${file} exports no Knex settings.`)
  const name = env ?? process.env.NODE_ENV ?? 'development'
  const config = all[name] ?? (env === undefined ? all : undefined)
  if (isRecord(config) && config.client) return config
  const names = Object.keys(all).filter((one) => Object(all[one]).client)
  throw new Error(
    `${file} has no environment "${name}". ${names.length > 0 ? `Give --env one of: ${names.join(', ')}.` : ''}`,
  )
}

/** Opens the database that the options name, and says where its migrations are kept. */
export async function connect(
  { url, knexfile, env }: { url?: string; knexfile?: string; env?: string },
  passwords: Passwords,
): Promise<{ db: Knex; migrations: string }> {
  if (!url === !knexfile) throw new Error('Name the database with either --url or --knexfile.')
  if (env !== undefined && !knexfile) throw new Error('--env goes with --knexfile.')
  const config = knexfile ? await fromKnexfile(knexfile, env) : fromUrl(url as string)
  // As for Knex's own command, a knexfile's paths start from its folder.
  const home = knexfile ? dirname(knexfile) : '.'

  let connection: unknown = typeof config.connection === 'function' ? await config.connection() : config.connection
  if (!connection) throw new Error(`${knexfile} has no connection for this environment.`)
  passwords.learn(connection)
  const file = /sqlite/.test(String(config.client)) && (isRecord(connection) ? connection.filename : connection)
  if (typeof file === 'string' && file !== ':memory:') {
    const filename = resolve(home, file)
    // The driver would make an empty one.
    if (!existsSync(filename)) throw new Error(`There is no SQLite database at ${filename}.`)
    connection = { ...(isRecord(connection) && connection), filename }
  }

  const knex = requirePackage(firstInstalled(['knex'])) as (config: object) => Knex
  // Knex's log would print a driver's error as it is.
  const log = { warn() {}, error() {}, debug() {}, deprecate() {} }
  const db = knex({ useNullAsDefault: true, ...config, connection, log })
  try {
    await db.client.releaseConnection(await db.client.acquireConnection())
  } catch (cause) {
    await db.destroy()
    throw new Error('Could not connect to the database:', { cause })
  }
  return { db, migrations: resolve(home, toArray(config.migrations?.directory)[0] ?? 'migrations') }
}
