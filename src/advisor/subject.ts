import type { List } from '../core/list.js'
import { spelling } from '../sql/base-query.js'
import type { Executor } from '../sql/executor.js'
import { inquireNames } from '../sql/run/inquiry.js'
import { execute } from '../sql/run/session.js'
import { raw, sql } from '../sql-text/tag.js'
import { tokenize } from '../sql-text/tokens.js'
import type { Catalogue } from './catalogue/index.js'
import type { Finding } from './findings.js'
import type { Rows, Traced } from './lineage/rows.js'
import { trace } from './lineage/trace.js'

/** A list and its query, as the advisor examines them. */
export interface Subject {
  readonly list: List
  readonly executor: Executor
  readonly catalogue: Catalogue
  readonly rows: Rows
  /** A column of the query's result by the list's name for it, or `undefined` if the result has none. */
  column(name: string): Promise<Traced | undefined>
  report(code: Finding['code'], field: string, message: string): void
}

export async function examine(given: Omit<Subject, 'rows' | 'column'>): Promise<Subject> {
  const { executor, catalogue } = given
  const { base, dialect, table } = executor.context()
  const askForNoRows = (columns = raw('*')) =>
    execute(sql`select ${columns} from ${table.from(base.unlocked)} limit 0`, executor.session, { quiet: true })

  // The database itself says which columns there are, so none is called missing for SQL that was hard to read.
  const { fields } = await executor.explaining({}, askForNoRows)
  const names =
    dialect.columns &&
    (fields
      ? dialect.columns.kindsIn(fields).map(([name]) => name)
      : await executor.explaining({}, () => inquireNames(base, executor.session)))
  const rows = await trace(tokenize(base.unlocked.text), catalogue)

  async function column(declared: string): Promise<Traced | undefined> {
    const name = spelling(base, declared).replace(/(["`])\1/g, '$1')
    // SQLite's drivers do not describe an empty result.
    const exists = names
      ? names.some((one) => catalogue.same(one, name))
      : await askForNoRows(table.column(declared)).then(
          () => true,
          (error) => (dialect.errors.missingColumn?.test(error.message) ? false : Promise.reject(error)),
        )
    return exists ? (rows.columns.find((one) => catalogue.same(one.name, name)) ?? { name }) : undefined
  }
  return { ...given, rows, column }
}
