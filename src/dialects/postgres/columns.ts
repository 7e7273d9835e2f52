import type { ColumnKind } from '../../core/field.js'
import type { Columns } from '../dialect.js'
import { raw, sql } from '../sql.js'
import { isNumeric } from '../standard.js'

// By the ids of text, varchar, json and jsonb.
const KINDS: Readonly<Record<number, ColumnKind>> = { 25: 'text', 1043: 'text', 114: 'json', 3802: 'json' }

export const columns: Columns = {
  matter: () => false,
  kindsIn: (response) =>
    (response as { fields: { name: string; dataTypeID: number }[] }).fields.map(({ name, dataTypeID }) => [
      name,
      KINDS[dataTypeID],
    ]),
  convert(column, { type, columnKind }) {
    if (columnKind === undefined) return undefined
    const text = columnKind === 'json' ? sql`(${column} #>> '{}')` : column
    if (isNumeric(type) || type === 'boolean')
      return sql`cast(${text} as ${raw(type === 'boolean' ? 'boolean' : 'numeric')})`
    return columnKind === 'json' ? text : undefined
  },
}
