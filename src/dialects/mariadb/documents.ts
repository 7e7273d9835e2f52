import type { Field } from '../../core/field.js'
import { join, raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Documents } from '../dialect.js'
import { jsonPath, safeInteger } from '../standard.js'
import { binary } from './text.js'
import { bindExact } from './values.js'

const asText = (json: Sql) => sql`convert(${json} using utf8mb4)`

/** A JSON value as a type of SQL's. */
function typed(value: Sql, type: Field['type'] = 'string'): Sql {
  const ifIs = (names: string, result: Sql) => sql`case when json_type(${value}) in (${raw(names)}) then ${result} end`
  if (type === 'string' || type === 'enum') return ifIs("'STRING'", binary(sql`json_unquote(${value})`))
  if (type === 'boolean') return ifIs("'BOOLEAN'", sql`${asText(value)} = 'true'`)
  const exact = sql`cast(${asText(value)} as decimal(65, 30))`
  const number = { integer: safeInteger(exact, sql`cast(${exact} as signed)`), decimal: exact }[type as string]
  return ifIs("'INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL'", number ?? sql`${asText(value)} + 0e0`)
}

// MariaDB's JSON is text, which need not be valid.
const typeOf = (column: Sql) => sql`case when json_valid(${column}) then json_type(${column}) end`

const ifArray = (column: Sql) => sql`case when ${typeOf(column)} = 'ARRAY' then ${column} end`

const elements: Documents['elements'] = (column, field) => ({
  table: sql`json_table(coalesce(${ifArray(column)}, '[]'), '$[*]' columns (pwi for ordinality)) pwe`,
  value: typed(sql`json_extract(${column}, concat('$[', pwe.pwi - 1, ']'))`, field.of),
})

export const documents: Documents = {
  select: asText,
  selectArray: asText,
  presence: (column, { type }) => (type === 'json' ? sql`nullif(${typeOf(column)}, 'NULL')` : ifArray(column)),
  extract: (column, field) => typed(sql`json_extract(${column}, ${jsonPath(field)})`, field.type),
  // A number is read at 30 decimal places, which the document never held.
  decimalAsText: (value) => sql`trim(trailing '.' from trim(trailing '0' from ${value}))`,
  elements,
  has(column, field, values, all) {
    const { table, value } = elements(column, field)
    // Even a binary collation ignores the spaces at the end of a text.
    const exact = (one: Sql) => (field.of === 'integer' ? one : sql`cast(${asText(one)} as binary)`)
    const wanted = values.map((one) => exact(field.of === 'integer' ? bindExact(String(one)) : sql`${one}`))
    const isWanted = wanted.length > 0 ? sql`${exact(value)} in (${join(wanted)})` : raw('1 = 0')
    const found = sql`(select count(distinct ${exact(value)}) from ${table} where ${isWanted})`
    return sql`(${ifArray(column)} is not null and ${found} >= ${raw(all ? values.length : 1)})`
  },
}
