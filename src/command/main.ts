import { parseArgs } from 'node:util'
import { forDriver } from '../advisor/advise.js'
import { suggestList } from '../advisor/index.js'
import { suggestSchema } from '../advisor/schema/index.js'
import { isKnexBase } from '../sources/knex/describe.js'
import { checkModule, hasErrors, reportOf } from './check.js'
import { connect, type Database } from './connect.js'
import { writeMigration } from './migration.js'
import { Passwords } from './passwords.js'
import { listSource, schemaSource } from './source-text.js'

const HELP = `Usage:
  pagewright suggest           Print a module with a list for every table and view, related by their foreign keys.
  pagewright suggest <table>   Print a defineList for a table or a view.
  pagewright check <module>    Check a module's lists, and name the indexes that they lack.

Options:
  --url <url>          postgres://…, mysql://…, mariadb://… or sqlite:path/to/file
  --knexfile <file>    Take the database from a knexfile instead.
  --env <name>         The knexfile's environment. Default: NODE_ENV, or development.
  --migration [file]   With check, write the missing indexes as a Knex migration, or as a .sql file.
  --json               Print JSON.
  --help               Print this.

The module names each list's query:
  export const lists = (db) => ({ tracks: { query: db('track'), list: tracks, sorts: ['-price'] } })
In a project with no Knex, db is the driver's pool or database. A query may be on any base.

The exit code is 1 if a declaration is wrong, or if a full-text index is missing and --migration is not given.
It is 2 if the command could not run.
`

const OPTIONS = {
  url: { type: 'string' },
  knexfile: { type: 'string' },
  env: { type: 'string' },
  migration: { type: 'string' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const

function readArguments(given: readonly string[]) {
  // parseArgs has no optional values, so a bare --migration is given an empty one.
  const args = given.map((arg, i) => (arg === '--migration' && /^-/.test(given[i + 1] ?? '-') ? '--migration=' : arg))
  return parseArgs({ args, options: OPTIONS, allowPositionals: true })
}

type Options = ReturnType<typeof readArguments>['values']

const asJson = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`

async function suggest({ source }: Database, table: string | undefined, { json }: Options) {
  if (table === undefined) {
    const schema = await suggestSchema(source)
    return { output: json ? asJson(schema) : schemaSource(schema, source), exitCode: 0 }
  }
  const options = await suggestList(source, table)
  return { output: json ? asJson(options) : listSource(table, options, source), exitCode: 0 }
}

async function check(db: Database, file: string, options: Options) {
  const isMigrating = options.migration !== undefined
  const checked = await checkModule(db, file, isMigrating)
  const writes = isMigrating && checked.up.length > 0
  const migration = writes ? writeMigration(checked, options.migration, db) : undefined
  const { base, lists, findings } = checked
  const [up, down] = [checked.up, checked.down].map((all) => (isKnexBase(base) ? all : forDriver(all, base)))
  return {
    output: options.json ? asJson({ lists, findings, up, down, migration }) : reportOf(checked, migration, db.hasKnex),
    exitCode: hasErrors(checked) ? 1 : 0,
  }
}

async function run(args: readonly string[], passwords: Passwords) {
  const { values: options, positionals } = readArguments(args)
  const [command, target, ...extra] = positionals
  if (options.help) return { output: HELP, exitCode: 0 }
  if (command !== 'suggest' && command !== 'check') throw new Error(`Expected suggest or check.\n\n${HELP}`)
  if (target === '' || (command === 'check' && !target) || extra.length > 0) {
    const usage = command === 'suggest' ? 'suggest [table]' : 'check <module> [--migration [file]]'
    throw new Error(`Expected: pagewright ${usage}, with --url or --knexfile. See pagewright --help.`)
  }
  if (command === 'suggest' && options.migration !== undefined) throw new Error('--migration goes with check.')

  const db = await connect(options, passwords)
  try {
    return await (command === 'suggest' ? suggest(db, target, options) : check(db, target as string, options))
  } finally {
    await db.close()
  }
}

/** An error's message, and those of its causes. */
function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  const cause = error instanceof AggregateError ? error.errors[0] : error.cause
  return [error.message, cause && explain(cause)].filter(Boolean).join(' ')
}

/** Runs the command, and gives what to print. */
export async function main(args: readonly string[]): Promise<{ output: string; errors: string; exitCode: number }> {
  const passwords = new Passwords(args)
  try {
    return { ...(await run(args, passwords)), errors: '' }
  } catch (error) {
    const message = passwords.hideIn(explain(error))
    const output = args.includes('--json') ? asJson({ error: message }) : ''
    return { output, errors: `pagewright: ${message}\n`, exitCode: 2 }
  }
}
