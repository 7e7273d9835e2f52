import type { Field } from '../../core/field.js'
import { raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Documents } from '../dialect.js'
import { jsonPath, safeInteger } from '../standard.js'

// Its JSON functions fail on text that is no JSON. A blob is taken for its binary JSON.
const ifValid = (column: Sql) => sql`case when typeof(${column}) = 'blob' or json_valid(${column}) then ${column} end`

/** A JSON value as a type of SQL's, given the name of its JSON type. */
function typed(value: Sql, jsonType: Sql, type: Field['type'] = 'string'): Sql {
  const ifIs = (names: string, result: Sql) => sql`case when ${jsonType} in (${raw(names)}) then ${result} end`
  if (type === 'string' || type === 'enum') return ifIs("'text'", value)
  if (type === 'boolean') return ifIs("'true', 'false'", value)
  // The absolute value of the least integer would overflow.
  return ifIs(
    "'integer', 'real'",
    type === 'integer' ? safeInteger(sql`(${value} + 0.0)`, sql`cast(${value} as integer)`) : value,
  )
}

const ifArray = (column: Sql) => sql`case when json_type(${ifValid(column)}) = 'array' then ${column} end`

const asText = (column: Sql) => sql`case when typeof(${column}) = 'blob' then json(${column}) else ${column} end`

export const documents: Documents = {
  select: asText,
  selectArray: asText,
  presence: (column, { type }) =>
    type === 'json' ? sql`nullif(json_type(${ifValid(column)}), 'null')` : ifArray(column),
  extract(column, field) {
    const path = jsonPath(field)
    return typed(sql`json_extract(${column}, ${path})`, sql`json_type(${ifValid(column)}, ${path})`, field.type)
  },
  elements: (column, field) => ({
    table: sql`json_each(${ifArray(column)}) pwe`,
    value: typed(raw('pwe.value'), raw('pwe.type'), field.of),
  }),
}
