import { randomUUID } from 'node:crypto'
import { resolve } from 'node:path'
import type { Knex } from 'knex'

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

const identities = new WeakMap<object, unknown>()

/**
 * What tells one database from another, alike in every process. Where the settings may not tell the whole story, it is
 * random, so that only this Knex instance has it.
 */
export function databaseIdentity({ config, connectionSettings, driverName }: Knex.Client): unknown {
  if (identities.has(config)) return identities.get(config)
  const settings: Record<string, unknown> = { ...connectionSettings }
  const { filename } = settings
  if (typeof filename === 'string') settings.filename = resolve(filename)
  const inMemory = typeof filename === 'string' && /^$|memory/.test(filename)
  const place = PLACE.map((name) => settings[name] ?? null)
  const opaque =
    inMemory ||
    typeof config.connection === 'function' ||
    config.pool?.afterCreate ||
    place.every((part) => part === null)
  identities.set(config, opaque ? randomUUID() : JSON.stringify([driverName, config.searchPath, place]))
  return identities.get(config)
}
