import type { List } from '../core/list.js'
import { raw, sql } from '../dialects/sql.js'
import { ask } from '../sources/knex/run/findings.js'
import type { Statements } from '../sources/knex/statements.js'
import type { Catalogue } from './catalogue/index.js'
import type { Finding } from './findings.js'
import type { Rows, Traced } from './lineage/rows.js'
import { tokenize } from './lineage/tokens.js'
import { trace } from './lineage/trace.js'

/** A list and its query, as the advisor examines them. */
export interface Subject {
  readonly list: List
  readonly statements: Statements
  readonly catalogue: Catalogue
  readonly rows: Rows
  /** A column of the query's result by the list's name for it; nothing if the result has none. */
  column(name: string): Promise<Traced | undefined>
  report(code: Finding['code'], field: string, message: string): void
}

export async function examine(given: Omit<Subject, 'rows' | 'column'>): Promise<Subject> {
  const { statements, catalogue } = given
  const { base, run } = statements
  const composer = statements.composer()
  const askForNoRows = (columns = raw('*')) => ask(sql`select ${columns} from (${base.unlocked}) pw limit 0`, base, run)

  // The database itself says which columns there are, so none is called missing for SQL that was hard to read.
  const response = await statements.explaining(composer, {}, askForNoRows)
  const names = base.dialect.columns?.kindsIn(response).map(([name]) => name)
  const rows = await trace(tokenize(base.unlocked.text), catalogue)

  async function column(declared: string): Promise<Traced | undefined> {
    const name = composer.spelling(declared).replace(/(["`])\1/g, '$1')
    // SQLite's drivers do not describe an empty result.
    const exists = names
      ? names.some((one) => catalogue.same(one, name))
      : await askForNoRows(composer.column(declared)).then(
          () => true,
          (error) => (base.dialect.errors.missingColumn?.test(error.message) ? false : Promise.reject(error)),
        )
    return exists ? (rows.columns.find((one) => catalogue.same(one.name, name)) ?? { name }) : undefined
  }
  return { ...given, rows, column }
}
