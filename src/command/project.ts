// Loads files and packages from the user's project.
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

/** Whether the nearest `package.json` makes ES modules of the files in this folder. */
function holdsModules(folder: string): boolean {
  const manifest = join(folder, 'package.json')
  if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, 'utf8')).type === 'module'
  return dirname(folder) !== folder && holdsModules(dirname(folder))
}

/** Whether Knex loads this file with `import`, rather than `require`. */
export const isModule = (file: string): boolean =>
  file.endsWith('.mjs') || (!file.endsWith('.cjs') && holdsModules(dirname(resolve(file))))

/** Runs `load`, and names `file` in its error. */
export async function loading<T>(file: string, load: (path: string) => T | Promise<T>): Promise<T> {
  if (!existsSync(file)) throw new Error(`There is no file ${file}.`)
  try {
    return await load(resolve(file))
  } catch (cause) {
    const hint = /\.[cm]?ts$/.test(file) ? ' (TypeScript needs a loader, such as NODE_OPTIONS="--import tsx")' : ''
    throw new Error(`${file} could not be loaded${hint}:`, { cause })
  }
}

export const importPath = (path: string): Promise<Record<string, unknown>> => import(pathToFileURL(path).href)

/** The first of these packages that can be required from one of `folders`, with the `require` that finds it. */
export function findInstalled<Name extends string>(names: readonly Name[], folders: readonly string[]) {
  for (const folder of folders) {
    const load = createRequire(resolve(folder, 'package.json'))
    const paths = load.resolve.paths('knex') ?? []
    const name = names.find((one) => paths.some((path) => existsSync(resolve(path, one))))
    if (name) return { name, load }
  }
  return undefined
}

/** As `findInstalled`, but it throws if there is none. */
export function firstInstalled<Name extends string>(names: readonly Name[], folders: readonly string[]) {
  const found = findInstalled(names, folders)
  if (found) return found
  throw new Error(`This project has no ${names.join(' or ')}. Run npm install ${names[0]}.`)
}

/** Runs `work` with `folder` as the working directory. */
export async function inFolder<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const before = process.cwd()
  process.chdir(folder)
  try {
    return await work()
  } finally {
    process.chdir(before)
  }
}
