import { sql } from '../../sql-text/tag.js'
import type { Columns, Doubt } from '../dialect.js'
import { type Described, kindIfComputed, literalDoubt, columns as shared, textOf } from '../mariadb/columns.js'
import { inquire } from '../mariadb/inquiry.js'
import { binary } from '../mariadb/text.js'
import { isNumeric } from '../standard.js'

/** MySQL describes a column of a grouped view as it does a table's, so the catalogue must tell which it is. */
function viewDoubt(column: Described): Doubt[] {
  const [kind, schema, table] = [kindIfComputed(column), textOf(column, 'db'), textOf(column, 'orgTable')]
  if (!kind || !schema) return []
  const test = sql`exists (select 1 from information_schema.views where table_schema = ${schema} and table_name = ${table})`
  return [{ name: textOf(column, 'name'), kind, test }]
}

export const columns: Columns = {
  ...shared,
  inquire: (inquiry) => inquire(inquiry, true),
  doubtsIn: (fields) => (fields as Described[]).flatMap((column) => [...literalDoubt(column), ...viewDoubt(column)]),
  convert(column, field) {
    const { type, columnKind } = field
    if (columnKind !== 'json' || type === 'array' || isNumeric(type)) return shared.convert(column, field)
    // Native JSON compares as JSON, and so never equals the text that it prints.
    if (type === 'boolean') return sql`(nullif(${binary(column)}, 'null') in ('true', '1', '"true"', '"1"', '"t"'))`
    return binary(type === 'uuid' ? sql`json_unquote(${column})` : column)
  },
}
