import type { SuggestedList } from '../advisor/index.js'
import { isRecord } from '../util/values.js'

/** A value as one line of JavaScript. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`
  if (isRecord(value)) return `{ ${Object.entries(value).map(property).join(', ')} }`
  const json = JSON.stringify(value)
  return typeof value === 'string' && !/['"]/.test(value) ? `'${json.slice(1, -1)}'` : json
}

const property = ([name, value]: [string, unknown]): string =>
  `${/^[a-z_$][\w$]*$/i.test(name) ? name : literal(name)}: ${literal(value)}`

/** A module that declares the list, and names its query for `pagewright check`. */
export function listSource(table: string, { fields, key }: SuggestedList): string {
  const stem = table.replace(/[^a-z\d]+(.?)/gi, (_, letter) => letter.toUpperCase()).replace(/^(?=\d|$)/, 'table')
  const name = `${stem}List`
  return [
    "import { defineList } from 'pagewright'",
    '',
    `export const ${name} = defineList({`,
    '  fields: {',
    ...Object.entries(fields).map((field) => `    ${property(field)},`),
    '  },',
    ...(key === false ? ['  // No unique index was found. Name the fields that tell rows apart, if some do.'] : []),
    `  key: ${literal(key)},`,
    '})',
    '',
    `export const lists = (db) => ({ ${name}: { query: db(${literal(table)}), list: ${name} } })`,
    '',
  ].join('\n')
}
