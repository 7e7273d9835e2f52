import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, extname, join, relative, resolve } from 'node:path'
import { forDriver } from '../advisor/advise.js'
import { DIALECTS } from '../dialects/index.js'
import type { Checked } from './check.js'
import { concurrentCall, indexFunctions } from './concurrently.js'
import type { Database } from './connect.js'
import type { MigrationSettings } from './knexfile.js'
import { isModule } from './project.js'

const EXTENSIONS = ['.js', '.cjs', '.mjs', '.ts']

const plainCall = (statement: string) => `knex.raw(${JSON.stringify(statement)})`

/** The statements of `up`, and then those of `down` in comments, as tools for SQL migrations run a whole file. */
function sqlOf({ up, down, base }: Checked): string {
  const ended = (statements: string[]) => forDriver(statements, base).map((statement) => `${statement};`)
  const undoing = ['To undo this:', ...ended(down)].join('\n').replace(/^/gm, '-- ')
  return ['-- Indexes advised by `pagewright check`.', ...ended(up), '', undoing, ''].join('\n')
}

function sourceOf(file: string, { up, down, base }: Checked): string {
  const isPostgres = base.driver.dialect === DIALECTS.postgres
  const isTyped = file.endsWith('.ts')
  const hasExport = isTyped || isModule(file)
  const call = isPostgres ? concurrentCall : plainCall
  const steps = Object.entries({ up, down }).map(([name, statements]) => {
    const head = hasExport ? `export async function ${name}` : `exports.${name} = async function `
    const body = statements.map((statement) => `  await ${call(statement)}\n`).join('')
    return `${head}(knex${isTyped ? ': Knex' : ''}) {\n${body}}\n`
  })
  const parts = ['// Indexes advised by `pagewright check`.']
  if (isTyped) parts.push("import type { Knex } from 'knex'\n")
  if (isPostgres)
    parts.push(
      '// Indexes are built concurrently, which a transaction does not allow. If this fails, run it again.',
      `${hasExport ? 'export const ' : 'exports.'}config = { transaction: false }\n`,
      indexFunctions(isTyped),
    )
  return [...parts, ...steps].join('\n')
}

/** The path that `knex migrate:make` would choose, with another extension if Knex would not load that one. */
function defaultPath(
  { directories, extension, loadExtensions = EXTENSIONS }: MigrationSettings,
  hasKnex: boolean,
): string {
  const usable = !hasKnex
    ? extension
    : [extension, ...EXTENSIONS].find((one) => EXTENSIONS.includes(one) && loadExtensions.includes(one))
  if (!usable) throw new Error(`The knexfile's loadExtensions must have one of ${EXTENSIONS.join(', ')}.`)
  const stamp = new Date().toISOString().replace(/\D/g, '').slice(0, 14)
  return join(directories.at(-1) as string, `${stamp}_pagewright_indexes${usable}`)
}

/** Writes a Knex migration or a `.sql` file, and gives its path. */
export function writeMigration(checked: Checked, named: string | undefined, { migrations, hasKnex }: Database): string {
  const file = resolve(named || defaultPath(migrations, hasKnex))
  const [shown, extension] = [relative('.', file), extname(file)]
  const isSql = extension === '.sql'
  if (!isSql && !hasKnex) throw new Error('With no Knex to run it, --migration takes a .sql file.')
  if (!isSql && !EXTENSIONS.includes(extension))
    throw new Error('--migration takes a .js, .cjs, .mjs, .ts or .sql file.')
  if (migrations.directories.includes(dirname(file)) && migrations.loadExtensions?.includes(extension) === false)
    throw new Error(`Knex would ignore ${shown}, as the knexfile's loadExtensions lacks ${extension}.`)
  if (existsSync(file)) throw new Error(`${shown} exists already. Give --migration another name.`)
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, isSql ? sqlOf(checked) : sourceOf(file, checked), { flag: 'wx' })
  return shown
}
