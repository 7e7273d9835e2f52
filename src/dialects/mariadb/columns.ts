import type { ColumnKind } from '../../core/field.js'
import { type Sql, sql } from '../../sql-text/tag.js'
import type { Columns } from '../dialect.js'
import { isNumeric } from '../standard.js'

/** A column as `mysql`, `mysql2` or `mariadb` describes it. */
interface Described {
  name: string | (() => string)
  columnType?: number
  type: unknown
  flags: number
  /** MariaDB's JSON is text with a note that says so. */
  extendedFormat?: string
  isDataTypeFormatJson?(): boolean
  characterSet?: number
  charsetNr?: number
  collation?: { index: number }
}

// The numbers are those of the wire protocol.
const KINDS: Readonly<Record<number, ColumnKind>> = {
  4: 'float',
  5: 'float',
  7: 'instant',
  10: 'time',
  11: 'other',
  12: 'time',
  16: 'ranked',
  245: 'json',
  255: 'unordered',
}
const STRINGS = [15, 249, 250, 251, 252, 253, 254]
const ENUM_OR_SET = 256 | 2048
const BINARY = 63

function kindOf(column: Described): ColumnKind | undefined {
  const type = column.columnType ?? Number(column.type)
  if (column.flags & ENUM_OR_SET) return 'ranked'
  if (column.extendedFormat === 'json' || column.isDataTypeFormatJson?.()) return 'json'
  if (!STRINGS.includes(type)) return KINDS[type]
  return (column.characterSet ?? column.charsetNr ?? column.collation?.index) === BINARY ? 'bytes' : 'text'
}

// Drivers give a geometry as an object, and the database sorts it by its bytes.
const shapeAsText = (column: Sql) => sql`st_astext(${column})`

export const columns: Columns = {
  matter: ({ type, storedAs }, forCursor) =>
    forCursor || type === 'datetime' || type === 'string' || type === 'enum' || storedAs === 'milliseconds',
  kindsIn: (fields) =>
    (fields as Described[]).map((column) => [
      typeof column.name === 'function' ? column.name() : column.name,
      kindOf(column),
    ]),
  convert(column, { type, columnKind }) {
    if (columnKind === 'unordered') return shapeAsText(column)
    if (!isNumeric(type) || (columnKind !== 'text' && columnKind !== 'json')) return undefined
    const text = sql`nullif(trim(both '"' from ${column}), 'null')`
    return type === 'number' ? sql`(${text} + 0e0)` : sql`cast(${text} as decimal(65, 30))`
  },
  print(column, { columnKind = 'text' }) {
    if (columnKind === 'unordered') return shapeAsText(column)
    return ['time', 'instant', 'json', 'other'].includes(columnKind) ? sql`convert(${column} using utf8mb4)` : undefined
  },
}
