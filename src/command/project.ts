// Loads files and packages from the user's project, which is the working directory.
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

export async function importFile(file: string): Promise<Record<string, unknown>> {
  if (!existsSync(file)) throw new Error(`There is no file ${file}.`)
  try {
    return await import(pathToFileURL(resolve(file)).href)
  } catch (cause) {
    const hint = /\.[cm]?ts$/.test(file) ? ' (TypeScript needs a loader, such as NODE_OPTIONS="--import tsx")' : ''
    throw new Error(`${file} could not be loaded${hint}:`, { cause })
  }
}

export const requirePackage = (name: string): unknown => createRequire(resolve('package.json'))(name)

/** The first of these packages that the project has. */
export function firstInstalled(names: readonly string[]): string {
  const paths = createRequire(resolve('package.json')).resolve.paths('knex') ?? []
  const found = names.find((name) => paths.some((path) => existsSync(resolve(path, name))))
  if (!found) throw new Error(`This project has no ${names.join(' or ')}. Run npm install ${names[0]}.`)
  return found
}
