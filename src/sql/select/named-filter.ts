import { ConfigError } from '../../core/errors.js'
import type { AppSqlFilter, PlainSqlFilter, SqlTools } from '../../core/filter.js'
import { Sql, sql } from '../../sql-text/tag.js'
import { show } from '../../util/wording.js'
import { appTag } from './app-sql.js'
import type { TableRef } from './table-ref.js'

function inPlainSql(filter: PlainSqlFilter, table: TableRef, context: unknown): Sql {
  const mistake = (problem: string) => new ConfigError(`namedFilters.${filter.name}: \`sql\` ${problem}`)
  const tools = {
    sql: appTag(table.base.driver.dialect, mistake),
    column: (name: string) => table.column(name),
    context,
  }
  // To the app a piece is opaque, so that the type checker refuses a string in its place.
  const written: unknown = filter.sql(tools as unknown as SqlTools)
  if (written instanceof Promise) {
    written.catch(() => {})
    throw mistake('cannot be async. Look up what it needs first, and pass that as `context`.')
  }
  if (!(written instanceof Sql))
    throw mistake(
      `returned ${show(written)}. Return sql\`…\`, with the tag in its second argument, which binds values.`,
    )
  if (written.text.trim() === '') throw mistake('returned no condition. To keep every row, return sql`1 = 1`.')
  return sql`(${written})`
}

/** The condition that the app writes for a named filter, in brackets of its own. */
export function namedFilter(filter: AppSqlFilter, table: TableRef, context: unknown): Sql {
  if ('sql' in filter) return inPlainSql(filter, table, context)
  const written = table.base.namedFilter?.(filter, (name) => table.column(name), context)
  if (written) return written
  throw new ConfigError(
    `namedFilters.${filter.name}: \`where\` takes a Knex builder, which this base is not. Use \`sql\`.`,
  )
}
