import { ConfigError } from '../../core/errors.js'
import type { SqlFilter } from '../../core/filter.js'
import type { Sql } from '../../sql-text/tag.js'
import type { TableRef } from './table-ref.js'

/** The condition that the app writes for a named filter, in brackets of its own. */
export function namedFilter(filter: SqlFilter, table: TableRef, context: unknown): Sql {
  const written = table.base.namedFilter?.(filter, (name) => table.column(name), context)
  if (written) return written
  throw new ConfigError(
    `namedFilters.${filter.name}: \`where\` takes a Knex builder, which this base is not. Use \`sql\`.`,
  )
}
