import type { ColumnKind } from '../../core/field.js'
import { raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Columns, Doubt } from '../dialect.js'
import { isNumeric, roundedPlaces } from '../standard.js'
import { inquire } from './inquiry.js'
import { binary } from './text.js'

/** A column as `mysql`, `mysql2` or `mariadb` describes it. */
export interface Described {
  name: string | (() => string)
  columnType?: number
  type: unknown
  flags: number
  decimals?: number
  scale?: number
  /** The database of the table that holds the column. It is empty for a computed one. */
  db?: string | (() => string)
  orgTable?: string | (() => string)
  /** MariaDB's JSON is text with a note that says so. */
  extendedFormat?: string
  isDataTypeFormatJson?(): boolean
  characterSet?: number
  charsetNr?: number
  collation?: { index: number }
}

// The numbers are those of the wire protocol.
const KINDS: Readonly<Record<number, ColumnKind>> = {
  4: 'single',
  5: 'float',
  7: 'instant',
  10: 'time',
  11: 'other',
  12: 'time',
  13: 'year',
  16: 'bits',
  245: 'json',
  255: 'unordered',
}
const STRINGS = [15, 249, 250, 251, 252, 253, 254]
const [ENUM, SET] = [256, 2048]
const BINARY = 63

const [DOUBLE, DECIMAL] = [5, 246]
/** The decimal places that a division adds. */
const QUOTIENT_PLACES = 4
/** A DOUBLE that is said to have more places prints as many as it needs. */
const MOST_PLACES = 30

/** One of a column's names. The `mariadb` driver has methods for them. */
export function textOf(column: Described, key: 'name' | 'db' | 'orgTable'): string {
  const name = column[key]
  return typeof name === 'function' ? name.call(column) : (name ?? '')
}

const isComputed = (column: Described) => column.db !== undefined && textOf(column, 'db') === ''

const typeOf = (column: Described) => column.columnType ?? Number(column.type)

/** The kind of a column that, if it is computed, may be a quotient or an average. */
export function kindIfComputed(column: Described): ColumnKind | undefined {
  const [type, places = 0] = [typeOf(column), column.decimals ?? column.scale]
  const isFixed = type === DECIMAL || (type === DOUBLE && places <= MOST_PLACES)
  return isFixed && places >= QUOTIENT_PLACES ? `rounded to ${Math.min(places, MOST_PLACES)}` : undefined
}

/** Asks whether a text is a constant that was written under another collation: `coercibility(max(pw.x)) = 4 and …`. */
export function literalDoubt(column: Described): Doubt[] {
  const name = textOf(column, 'name')
  if (column.db === undefined || kindOf(column) !== 'text' || /[`?\\]/.test(name)) return []
  const sample = raw(`max(pw.\`${name}\`)`)
  return [{ name, kind: 'literal', test: sql`coercibility(${sample}) = 4 and collation(${sample}) <> collation('')` }]
}

function kindOf(column: Described): ColumnKind | undefined {
  const type = typeOf(column)
  const rounded = isComputed(column) && kindIfComputed(column)
  if (rounded) return rounded
  if (column.flags & ENUM) return 'ranked'
  if (column.flags & SET) return 'set'
  if (column.extendedFormat === 'json' || column.isDataTypeFormatJson?.()) return 'json'
  if (!STRINGS.includes(type)) return KINDS[type]
  return (column.characterSet ?? column.charsetNr ?? column.collation?.index) === BINARY ? 'bytes' : 'text'
}

// Drivers give a geometry as an object, and the database sorts it by its bytes.
const shapeAsText = (column: Sql) => sql`st_astext(${column})`

// A conversion can keep the note that makes a driver parse JSON. CONCAT drops it.
const jsonAsText = (column: Sql) => sql`concat(${binary(column)})`

/** A SET's members, none of which can hold a comma, as a JSON array: `a,b` becomes `["a","b"]`. */
function setAsArray(column: Sql): Sql {
  const members = sql`convert(${column} using utf8mb4)`
  return sql`if(${members} = '', '[]', concat('[', replace(json_quote(${members}), ',', '","'), ']'))`
}

export const columns: Columns = {
  matter: ({ type }) => type !== 'json',
  kindsIn: (fields) => (fields as Described[]).map((column) => [textOf(column, 'name'), kindOf(column)]),
  doubtsIn: (fields) => (fields as Described[]).filter(isComputed).flatMap(literalDoubt),
  inquire,
  convert(column, { type, columnKind, ignoreCase }) {
    if (type === 'array') return columnKind === 'set' ? setAsArray(column) : undefined
    if (columnKind === 'unordered') return shapeAsText(column)
    if (columnKind === 'json' && ignoreCase) return jsonAsText(column)
    const places = roundedPlaces(columnKind)
    if (places) return sql`cast(${column} as decimal(65, ${raw(places)}))`
    // Two constants of different collations cannot be compared. A conversion's result is no constant.
    if (columnKind === 'literal' && !isNumeric(type)) return sql`convert(${column} using utf8mb4)`
    if (!isNumeric(type) || !['text', 'json', 'literal'].includes(String(columnKind))) return undefined
    const text = sql`nullif(trim(both '"' from ${column}), 'null')`
    return type === 'number' ? sql`(${text} + 0e0)` : sql`cast(${text} as decimal(65, 30))`
  },
  print(column, { columnKind = 'text' }) {
    if (columnKind === 'unordered') return shapeAsText(column)
    if (columnKind === 'json') return jsonAsText(column)
    return ['time', 'instant', 'year', 'other'].includes(columnKind) ? sql`convert(${column} using utf8mb4)` : undefined
  },
}
