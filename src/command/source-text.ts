// Writes the modules that `pagewright suggest` prints.
import type { SuggestedList } from '../advisor/index.js'
import type { SuggestedRelation, SuggestedSchema, SuggestedTable } from '../advisor/schema/index.js'
import type { Unlinked } from '../advisor/schema/links.js'
import { claim } from '../advisor/schema/names.js'
import { spelling } from '../advisor/suggest.js'
import { describeBase } from '../sources/knex/describe.js'
import type { SqlSource } from '../sql/base-query.js'
import type { Database } from './connect.js'
import { Code, literal, property } from './literals.js'

type Connection = Database['source']

const WARNING = `// Written by \`pagewright suggest\`. Read it before you serve it.
//
// Every relation here is reachable by a request until you remove it: whoever may read a list can include, filter on
// and sort by its related rows. Remove each list, field and relation that is not for your clients, and give each query
// its conditions. Secrets were recognised only by their names, so look for others that need \`hidden: true\`.`

/** What Knex reads in a table's name as a schema, an alias, an array's index or padding. */
const KNEX_SYNTAX = /\.| as |\[\d+\]|^\s|\s$|^\*$|\?/i

const indented = (lines: readonly string[]) => lines.map((line) => line && `  ${line}`)

const importsFor = (source: Connection) => [
  "import { defineList } from 'pagewright'",
  ...(typeof source === 'function' ? [] : ["import { fromSql } from 'pagewright/sql'"]),
]

/** All of a table: `db('track')`, or `fromSql(db, 'select * from "track"')` with no Knex. */
function queryOf(path: readonly string[], source: Connection): Code {
  if (typeof source === 'function') return new Code(`db(${literal(path.join('.'))})`)
  const { quote } = (source as SqlSource).describe()
  return new Code(`fromSql(db, ${literal(`select * from ${path.map(quote).join('.')}`)})`)
}

/** All of a table that is named as the database spells it. A name that Knex would change gives `db(db.raw('"a.b"'))`. */
function exactQueryOf(table: string, source: Connection): Code {
  if (typeof source !== 'function' || (!KNEX_SYNTAX.test(table) && spelling(source, table) === table))
    return queryOf([table], source)
  const { quote, numbersParameters } = describeBase(source('pw')).driver.dialect.syntax
  return new Code(`db(db.raw(${literal(numbersParameters ? quote(table).replaceAll('?', '\\?') : quote(table))}))`)
}

/** Gives each table a variable of its own, such as `orderItemList`. With that ending, none is a reserved word. */
function variablesFor(tables: readonly string[]): Map<string, string> {
  const taken = new Set(['defineList'])
  const stemOf = (table: string) =>
    table
      .replace(/^[^\p{ID_Continue}]+|^_+/u, '')
      .replace(/(?:\P{ID_Continue}|_)+(\p{L}?)/gu, (_, letter) => letter.toUpperCase())
      .replace(/^(?!\p{ID_Start})/u, 'table')
  return new Map(tables.map((table) => [table, claim(`${stemOf(table)}List`, taken)]))
}

const fieldsAndKey = ({ fields, key }: SuggestedList) => [
  'fields: {',
  ...Object.entries(fields).map((field) => `  ${property(field)},`),
  '},',
  ...(key === false ? ['// No unique index was found. Name the fields that tell rows apart, if some do.'] : []),
  `key: ${literal(key)},`,
]

/** A module that declares the list, and names its query for `pagewright check`. */
export function listSource(table: string, list: SuggestedList, source: Connection): string {
  const name = variablesFor([table]).get(table)
  return [
    ...importsFor(source),
    '',
    `export const ${name} = defineList({`,
    ...indented(fieldsAndKey(list)),
    '})',
    '',
    `export const lists = (db) => ({ ${name}: { query: ${queryOf(table.split('.'), source).text}, list: ${name} } })`,
    '',
  ].join('\n')
}

const unlinkedComment = ({ columns, target, reason }: Unlinked) =>
  `// The foreign key (${columns.map(literal).join(', ')}) to ${literal(target.join('.'))} has no relation: ${reason}.`

/** A module whose `lists(db)` declares every list, and gives each with its query under its table's name. */
export function schemaSource({ lists, skipped }: SuggestedSchema, source: Connection): string {
  const variables = variablesFor(lists.map(({ table }) => table))
  const query = (table: string) => exactQueryOf(table, source)
  const optionsOf = ({ kind, table, from, to, through }: SuggestedRelation) => ({
    [kind]: query(table),
    from,
    to,
    ...(through && { through: { query: query(through.table), from: through.from, to: through.to } }),
    list: new Code(`() => ${variables.get(table)}`),
  })

  function declaration(list: SuggestedTable): string[] {
    const relations = Object.entries(list.relations).map(([name, one]) => `${property([name, optionsOf(one)])},`)
    return [
      `const ${variables.get(list.table)} = defineList({`,
      ...indented(fieldsAndKey(list)),
      ...indented(list.unlinked.map(unlinkedComment)),
      ...indented(relations.length > 0 ? ['relations: {', ...indented(relations), '},'] : []),
      '})',
      '',
    ]
  }
  const entries = Array.from(variables, ([table, variable]) =>
    property([table, { query: query(table), list: new Code(variable) }]),
  )
  return [
    WARNING,
    ...importsFor(source),
    '',
    ...skipped.map(({ table, reason }) => `// No list for ${literal(table)}: ${literal(reason).slice(1, -1)}`),
    ...(skipped.length > 0 ? [''] : []),
    '/** Call this once, at start-up. */',
    'export function lists(db) {',
    ...indented([...lists.flatMap(declaration), 'return {', ...entries.map((entry) => `  ${entry},`), '}']),
    '}',
    '',
  ].join('\n')
}
