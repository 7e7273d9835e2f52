import type { SuggestedList } from '../advisor/index.js'
import type { SqlSource } from '../sql/base-query.js'
import { isRecord } from '../util/values.js'
import type { Database } from './connect.js'

/** A value as one line of JavaScript. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`
  if (isRecord(value)) return `{ ${Object.entries(value).map(property).join(', ')} }`
  const json = JSON.stringify(value)
  return typeof value === 'string' && !value.includes("'") ? `'${json.slice(1, -1).replaceAll('\\"', '"')}'` : json
}

const property = ([name, value]: [string, unknown]): string =>
  `${/^[a-z_$][\w$]*$/i.test(name) ? name : literal(name)}: ${literal(value)}`

/** All of a table: `db('track')`, or `fromSql(db, 'select * from "track"')` with no Knex. */
function queryOf(table: string, source: Database['source']): string {
  if (typeof source === 'function') return `db(${literal(table)})`
  const { quote } = (source as SqlSource).describe()
  return `fromSql(db, ${literal(`select * from ${table.split('.').map(quote).join('.')}`)})`
}

/** A module that declares the list, and names its query for `pagewright check`. */
export function listSource(table: string, { fields, key }: SuggestedList, source: Database['source']): string {
  const stem = table.replace(/[^a-z\d]+(.?)/gi, (_, letter) => letter.toUpperCase()).replace(/^(?=\d|$)/, 'table')
  const name = `${stem}List`
  return [
    "import { defineList } from 'pagewright'",
    ...(typeof source === 'function' ? [] : ["import { fromSql } from 'pagewright/sql'"]),
    '',
    `export const ${name} = defineList({`,
    '  fields: {',
    ...Object.entries(fields).map((field) => `    ${property(field)},`),
    '  },',
    ...(key === false ? ['  // No unique index was found. Name the fields that tell rows apart, if some do.'] : []),
    `  key: ${literal(key)},`,
    '})',
    '',
    `export const lists = (db) => ({ ${name}: { query: ${queryOf(table, source)}, list: ${name} } })`,
    '',
  ].join('\n')
}
