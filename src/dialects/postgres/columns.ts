import type { ColumnKind } from '../../core/field.js'
import { raw, type Sql, sql } from '../../sql-text/tag.js'
import type { Columns } from '../dialect.js'
import { isNumeric } from '../standard.js'

const kinds = (kind: ColumnKind | undefined, ...ids: number[]) => ids.map((id) => [id, kind] as const)

/** By the ids of built-in types. Those with no kind need no care: booleans, bytes, char, numbers and uuid. */
const KINDS = new Map([
  ...kinds(undefined, 16, 17, 18, 19, 20, 21, 23, 701, 1042, 1700, 2950),
  ...kinds('text', 25, 1043),
  ...kinds('json', 114, 3802),
  ...kinds('single', 700),
  ...kinds('money', 790),
  ...kinds('time', 1082, 1114),
  ...kinds('zoned', 1184),
  ...kinds('unordered', 142, 600, 601, 602, 603, 604, 628, 718),
])

// From here on, ids are those of enums and of extensions' types, which drivers give as text.
const FIRST_OF_THE_APP = 16_384

const NUMERIC = 1700
/** The digits that a double always keeps. */
const DOUBLE_DIGITS = 15

/** A column as `pg` describes it. A `numeric`'s modifier holds its precision in the upper half, or is -1 if it has none. */
interface Described {
  name: string
  dataTypeID: number
  dataTypeModifier?: number
}

function kindOf({ dataTypeID: id, dataTypeModifier: modifier = -1 }: Described): ColumnKind | undefined {
  if (id === NUMERIC && (modifier < 0 || modifier >> 16 > DOUBLE_DIGITS)) return 'long'
  return KINDS.has(id) || id >= FIRST_OF_THE_APP ? KINDS.get(id) : 'other'
}

// Unlike a cast, this is what the column prints as: an `inet` with no mask, say.
const printed = (column: Sql) => sql`case when ${column} is not null then concat(${column}) end`

const unwrapped = (json: Sql) => sql`(${json} #>> '{}')`

export const columns: Columns = {
  matter: ({ type, storedAs, columnKind }) =>
    type === 'string' ||
    type === 'decimal' ||
    storedAs === 'milliseconds' ||
    (type === 'number' && columnKind === 'long') ||
    (columnKind === 'json' && (isNumeric(type) || type === 'boolean')),
  kindsIn: (fields) => (fields as Described[]).map((column) => [column.name, kindOf(column)]),
  *inquire({ names, evaluate }) {
    // COALESCE turns a domain into the type beneath it.
    const ids = yield* evaluate(names, (column) => sql`cast(cast(pg_typeof(coalesce(${column}, null)) as oid) as text)`)
    return names.map((name, i) => [name, kindOf({ name, dataTypeID: Number(ids[i]) })])
  },
  convert(column, { type, columnKind }) {
    if (columnKind === 'unordered') return printed(column)
    if (columnKind !== 'json' && columnKind !== 'text' && columnKind !== 'money') return undefined
    const text = columnKind === 'json' ? unwrapped(column) : column
    if (isNumeric(type) || type === 'boolean')
      return sql`cast(${text} as ${raw(type === 'boolean' ? 'boolean' : 'numeric')})`
    return columnKind === 'json' ? text : undefined
  },
  print(column, { columnKind }) {
    if (columnKind === undefined || ['text', 'single', 'long'].includes(columnKind)) return undefined
    return columnKind === 'json' ? unwrapped(column) : printed(column)
  },
  assume: ({ type }) => (type === 'decimal' ? 'money' : undefined),
}
