// Reads a knexfile as Knex's own command does.
import { createRequire } from 'node:module'
import { dirname, extname, resolve } from 'node:path'
import type { Knex } from '../core/knex.js'
import { isRecord, toArray } from '../util/values.js'
import { importPath, inFolder, isModule, loading } from './project.js'

/** Where Knex looks for migrations, and which files it takes for them. */
export interface MigrationSettings {
  /** A new migration goes into the last one. */
  directories: string[]
  /** That of a new migration, with its dot. */
  extension: string
  /** Knex ignores a file with any other extension. `undefined` if there is no knexfile to tell. */
  loadExtensions?: readonly string[]
}

/** Those of Knex's default `loadExtensions` that a migration can be written in. `.mjs` is not among them. */
const LOADED_BY_DEFAULT = ['.js', '.cjs', '.ts']

/**
 * Whether `require` can load a file such as `knexfile.ts`. It is first given the project's loader, such as ts-node,
 * which is found by the two packages that Knex's command uses for that.
 */
function prepareRequire(path: string, knexPath: string): boolean {
  const fromKnex = createRequire(knexPath)
  fromKnex('rechoir').prepare(fromKnex('interpret').jsVariants, path, dirname(path), true)
  return extname(path) in fromKnex.extensions
}

async function exportsOf(path: string, knexPath: string): Promise<unknown> {
  if (isModule(path) || path.endsWith('.mts')) return importPath(path)
  if (!/\.c?js$/.test(path) && prepareRequire(path, knexPath)) return createRequire(path)(path)
  const module = await importPath(path)
  return module.default ?? module
}

const isConfig = (value: unknown): value is Knex.Config => isRecord(value) && Boolean(value.client ?? value.dialect)

/** The settings of one environment. The file runs in its own folder, so it can read the files beside it. */
export async function readKnexfile(file: string, env: string | undefined, knexPath: string): Promise<Knex.Config> {
  const all = await loading(file, (path) =>
    inFolder(dirname(path), async () => {
      const module = await exportsOf(path, knexPath)
      const exported = Object(module).default || module
      return typeof exported === 'function' ? exported() : exported
    }),
  ).catch((error) => {
    // A parser quotes the text that it stopped at, which may be a password.
    const isSyntax = error.cause instanceof SyntaxError || error.cause?.name === 'TSError'
    throw isSyntax ? new Error(`${error.message} it has a syntax error.`) : error
  })
  if (!isRecord(all)) throw new Error(`${file} exports no Knex settings.`)
  const name = env || process.env.NODE_ENV || 'development'
  const config = all[name] || all
  if (isConfig(config)) return config
  const names = Object.keys(all).filter((one) => isConfig(all[one]))
  throw new Error(
    `${file} has no environment "${name}". ${names.length > 0 ? `Give --env one of: ${names.join(', ')}.` : ''}`,
  )
}

export function migrationSettings(
  file: string,
  { migrations, ext }: Knex.Config & { ext?: string },
): MigrationSettings {
  const directories = toArray(migrations?.directory)
  // What follows a hyphen, as in `ts-schema`, names one of Knex's templates.
  const [extension] = (migrations?.extension || ext || extname(file).slice(1)).toLowerCase().split('-')
  return {
    directories: (directories.length > 0 ? directories : ['migrations']).map((one) => resolve(dirname(file), one)),
    extension: `.${extension}`,
    loadExtensions: migrations?.loadExtensions ?? LOADED_BY_DEFAULT,
  }
}
