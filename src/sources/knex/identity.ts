import { randomUUID } from 'node:crypto'
import { resolve } from 'node:path'
import type { Knex } from '../../core/knex.js'

const PLACE = [
  'connectionString',
  'uri',
  'host',
  'server',
  'port',
  'socketPath',
  'database',
  'user',
  'options',
  'filename',
]

/** Settings of some drivers that also choose a database, or what a session sees in it. */
const FINER_PLACE = ['connectString', 'userName', 'schema', 'initSql', 'sessionVariables']

/** Where `pg` looks for a setting that it was not given. */
const PG_VARIABLES = { host: 'PGHOST', port: 'PGPORT', database: 'PGDATABASE', user: 'PGUSER', options: 'PGOPTIONS' }

/** Functions that cannot lead a connection elsewhere. Any other may, as `stream` does. */
const HARMLESS_FUNCTIONS = ['password', 'typeCast', 'expirationChecker']

const identities = new WeakMap<object, string>()

/**
 * What tells one database from another, alike in every process. Where the settings may not tell the whole story, it is
 * random, so that only this Knex instance has it.
 */
export function databaseIdentity({ config, connectionSettings, driverName }: Knex.Client): string {
  const known = identities.get(config)
  if (known) return known
  const settings: Record<string, unknown> = { ...connectionSettings }
  const { filename } = settings
  if (typeof filename === 'string') settings.filename = resolve(filename)
  const inMemory = typeof filename === 'string' && /^$|memory/.test(filename)
  const place = PLACE.map((name) => settings[name] ?? null)
  const opaque = inMemory || connectsByCode(config, settings) || place.every((part) => part === null)
  // Stored keys are made of this, so the finer parts add nothing where there are none.
  const parts = [driverName, config.searchPath, place, ...finerPlace(settings, driverName)]
  const identity = opaque ? randomUUID() : JSON.stringify(parts)
  identities.set(config, identity)
  return identity
}

/** Whether the app's own code makes or prepares connections, so that they may lead anywhere. */
function connectsByCode(config: Knex.Config, settings: Record<string, unknown>): boolean {
  const hooks = [config.pool?.afterCreate, 'connectionPool' in config && config.connectionPool, settings.stream]
  const others = Object.keys(settings).filter((name) => !HARMLESS_FUNCTIONS.includes(name))
  return (
    hooks.some(Boolean) ||
    [config.client, config.connection, ...others.map((name) => settings[name])].some(
      (value) => typeof value === 'function',
    )
  )
}

function finerPlace(settings: Record<string, unknown>, driverName: string): unknown[] {
  const variables = driverName.startsWith('pg') ? Object.entries(PG_VARIABLES) : []
  return [
    ...FINER_PLACE.map((name) => [name, settings[name]]),
    ...variables.map(([name, variable]) => [variable, settings[name] ? undefined : process.env[variable]]),
    // A proxy may route by the name in the TLS greeting.
    ['servername', (settings.ssl as { servername?: string } | undefined)?.servername],
  ].filter(([, value]) => value)
}
