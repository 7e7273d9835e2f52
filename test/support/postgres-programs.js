import { existsSync, readdirSync } from 'node:fs'
import { delimiter, join } from 'node:path'

// Debian keeps the server's programs off the PATH, in a folder for each version.
const DEBIAN = '/usr/lib/postgresql'
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : []
const folders = [...(process.env.PATH ?? '').split(delimiter), ...versions.map((one) => join(DEBIAN, one, 'bin'))]

/** The folder that holds PostgreSQL's server programs, if there is one. */
export const postgresPrograms = folders.find((folder) =>
  ['initdb', 'postgres'].every((name) => existsSync(join(folder, name))),
)
