import type { Dialect } from '../../dialects/dialect.js'
import { groupSql } from '../../fields/index.js'
import type { Operand } from '../../filters/compile.js'
import type { Sql } from '../../sql-text/tag.js'

/** A column with NULL for whatever items show as `null`, such as a zero date. */
export const shownValue = ({ column, field }: Operand, dialect: Dialect): Sql =>
  dialect.values.isBlank?.(column, field) ? groupSql(dialect, field, column) : column
