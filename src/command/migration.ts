import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import type { Checked } from './check.js'

/** Whether Node takes a `.js` file in this folder for an ES module. */
function holdsModules(folder: string): boolean {
  const manifest = join(folder, 'package.json')
  if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, 'utf8')).type === 'module'
  return dirname(folder) !== folder && holdsModules(dirname(folder))
}

function sourceOf(file: string, { up, down }: Checked): string {
  const isTyped = file.endsWith('.ts')
  const isModule = isTyped || file.endsWith('.mjs') || (file.endsWith('.js') && holdsModules(dirname(file)))
  const steps = Object.entries({ up, down }).map(([name, statements]) => {
    const head = isModule ? `export async function ${name}` : `exports.${name} = async function `
    const body = statements.map((statement) => `  await knex.raw(${JSON.stringify(statement)})\n`).join('')
    return `${head}(knex${isTyped ? ': Knex' : ''}) {\n${body}}\n`
  })
  const imports = isTyped ? ["import type { Knex } from 'knex'\n"] : []
  return ['// Indexes advised by `pagewright check`.', ...imports, ...steps].join('\n')
}

/** Writes a Knex migration, by default under a name like Knex's own in `directory`. Gives its path. */
export function writeMigration(checked: Checked, named: string | undefined, directory: string): string {
  const stamp = new Date().toISOString().replace(/\D/g, '').slice(0, 14)
  const file = resolve(named || join(directory, `${stamp}_pagewright_indexes.js`))
  if (!/\.([cm]?js|ts)$/.test(file)) throw new Error('--migration takes a .js, .cjs, .mjs or .ts file.')
  if (existsSync(file)) throw new Error(`${relative('.', file)} exists already. Give --migration another name.`)
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, sourceOf(file, checked), { flag: 'wx' })
  return relative('.', file)
}
