import { ConfigError } from '../core/errors.js'
import type { FieldOptions, FieldType } from '../core/field.js'
import type { IfKnex, Knex } from '../core/knex.js'
import type { Source } from '../core/source.js'
import { describeBase } from '../sources/knex/describe.js'
import { type BaseQuery, isSqlSource } from '../sql/base-query.js'
import { hasMethod, isRecord } from '../util/values.js'
import { Catalogue } from './catalogue/index.js'
import type { Table } from './catalogue/types.js'
import type { Rows, Traced } from './lineage/rows.js'
import { traceTable } from './lineage/trace.js'
import { inSnakeCase, suggestType } from './suggest-type.js'

/** Options for `defineList`. */
export interface SuggestedList {
  fields: Record<string, FieldType | FieldOptions>
  /** `false` if nothing is known to tell the rows apart. */
  key: string | string[] | false
}

const SECRET =
  /passw(or)?d|passphrase|secret|(^|_)(pass|pwd|token|salt|hash|digest|t?otp|ssn|cvv|credentials?|(api|private|access|signing|encryption)_?key|(recovery|backup)_codes?)(_|$)/i

/** Whether a column holds JSON or an array, which `defineList` refuses as a key. */
const isDocument = ({ origin }: Traced) => origin?.column.family === 'json' || origin?.column.family === 'array'

export const isSecret = (column: string): boolean => SECRET.test(inSnakeCase(column))

/** The primary key, or else the fewest columns that are unique together and never NULL. */
function keyOf(table: Table, rows: Rows): Traced[] {
  const tables = new Set([table, ...rows.columns.flatMap(({ origin }) => origin?.use.table ?? [])])
  const candidates = [...tables]
    .flatMap((one) => one.indexes.filter(({ unique }) => unique).map((index) => ({ ...index, table: one })))
    .sort((a, b) => Number(b.primary) - Number(a.primary) || a.parts.length - b.parts.length)
    .map(({ table, parts }) =>
      parts.map(({ column }) =>
        rows.columns.find(({ origin }) => origin?.use.table === table && origin.column.name === column),
      ),
    )
    .filter((key): key is Traced[] => key.every((column) => column && (!column.nullable || table.isDerived)))
    .filter((key) => !key.some(isDocument))
  return candidates.find((key) => rows.isUnique(new Set(key))) ?? []
}

/** A name as the database spells it, after the app's name mapper. */
export const spelling = ({ client }: Knex, name: string): string =>
  client
    .wrapIdentifier(name, undefined)
    .slice(1, -1)
    .replace(/(["`])\1/g, '$1')

/** What the app calls a column or a table: the name that its `postProcessResponse` gives, if its `wrapIdentifier` leads back. */
export async function appNameOf(db: Knex | undefined, name: string): Promise<string> {
  if (!db) return name
  const mapped: unknown = await db.client.postProcessResponse([{ [name]: '' }], undefined)
  const names = Array.isArray(mapped) && isRecord(mapped[0]) ? Object.keys(mapped[0]) : []
  return names.find((one) => spelling(db, one) === name) ?? name
}

/** A name that a request can spell, and that no other field has. */
function publicName(column: string, taken: readonly string[]): string {
  const stem = column
    .replace(/^[\s+-]+|\s+$/g, '')
    .replace(/[.,:]\s*/g, '_')
    .replace(/^(__proto__)?$/, 'field')
  let name = stem
  for (let n = 2; name !== column && taken.includes(name); n++) name = `${stem}_${n}`
  return name
}

/** The query whose connection reads the catalogue, or `undefined` if `db` can give none. */
export function baseOn(db: Knex | Source, table: string): BaseQuery | undefined {
  if (typeof db === 'function') return db.client && describeBase(db(table))
  return hasMethod(db, 'open') && isSqlSource(db) ? db.describe() : undefined
}

/**
 * Reads a table or a view, and gives options for `defineList`. Columns named like secrets come hidden.
 * @param db A Knex instance, or any SQL source, of which only the connection is used.
 * @example const tracks = defineList(await suggestList(db, 'track'))
 */
export async function suggestList(db: IfKnex<Knex> | Source, table: string): Promise<SuggestedList> {
  const base = typeof table === 'string' && table !== '' && baseOn(db, table)
  if (!base)
    throw new ConfigError(
      "suggestList takes a Knex instance or a SQL source, and a table's name: suggestList(db, 'track') or suggestList(fromSql(pool, 'select 1'), 'track').",
    )
  const knex = typeof db === 'function' ? db : undefined
  const catalogue = await Catalogue.open(base)
  const found = await catalogue.table(table.split('.').map((part) => (knex ? spelling(knex, part) : part)))
  if (!found) throw new ConfigError(`The database has no table or view named "${table}".`)
  return suggestFor(found, catalogue, knex)
}

/** The options for one table. `knex` has the app's name mappers, and `secrets` names more columns to hide. */
export async function suggestFor(
  table: Table,
  catalogue: Catalogue,
  knex: Knex | undefined,
  secrets: readonly string[] = [],
): Promise<SuggestedList> {
  const rows = await traceTable(table, catalogue)
  const key = keyOf(table, rows)
  const appNames = await Promise.all(rows.columns.map(({ name }) => appNameOf(knex, name)))
  const names = new Map<Traced, string>()
  const fields: SuggestedList['fields'] = {}
  for (const [i, traced] of rows.columns.entries()) {
    const { use, column: stored } = traced.origin as NonNullable<Traced['origin']>
    const column = appNames[i] as string
    const name = publicName(column, [...appNames, ...names.values()])
    const options: FieldOptions = {
      ...(await suggestType(use.table, stored, catalogue)),
      ...(name !== column && { column }),
      ...(traced.nullable === false && !key.includes(traced) && { nullable: false }),
      // A view may show a secret under another name.
      ...((isSecret(column) || isSecret(stored.name) || secrets.includes(traced.name)) && { hidden: true }),
    }
    names.set(traced, name)
    fields[name] = Object.keys(options).length === 1 ? options.type : options
  }
  const keyNames = key.map((column) => names.get(column) as string)
  return { fields, key: keyNames.length > 1 ? keyNames : (keyNames[0] ?? false) }
}
