import {
  bindDecimal,
  booleanAsText,
  type Dialect,
  ignoresCase,
  inList,
  isNumeric,
  orderNullsByCase,
  standard,
} from '../dialect.js'
import { foldsBeyondAscii, toLike, toRegex, wrapped } from '../patterns.js'
import { raw, type Sql, sql } from '../sql.js'

const asChar = (column: Sql) => sql`cast(${column} as char)`

// Under any other collation, "e" would match "é".
const binary = (text: Sql) => sql`convert(${text} using utf8mb4) collate utf8mb4_bin`

// A bare string would be compared as a double.
const bindExact = (digits: string) =>
  /^-?\d{1,15}$/.test(digits) ? sql`${Number(digits)}` : bindDecimal(digits, 65, 30)

// A FLOAT prints rounded, so that its number differs from its text's.
const trueNumber = (column: Sql) => asChar(sql`nullif(${column} + 0e0, concat(${column}) + 0e0)`)

// FORMAT, unlike arithmetic, is no error on MariaDB's UUID and INET types. Its last digits may be off.
const anyNumber = (column: Sql) => sql`replace(format(${column}, 30), ',', '')`

// From the wire protocol. An ENUM or a SET sorts by its labels' positions.
const [FLOAT, BIT] = [4, 16]
const ENUM_OR_SET = 256 | 2048

export const mysql: Dialect = {
  ...standard,
  // The drivers write values into the SQL themselves.
  maxParameters: Number.POSITIVE_INFINITY,
  joinsKeys: true,
  seeks: 'or',
  subqueries: 'run for every row',
  snapshot: { begin: ['set transaction isolation level repeatable read', 'start transaction'], end: 'commit' },
  explain: {
    prefix: 'explain',
    rows(response) {
      const [steps] = response as [{ id: unknown; rows: unknown; filtered?: unknown }[]]
      const joined = steps.filter((step) => Number(step.id) === 1)
      return joined.reduce(
        (rows, step) => (rows * Number(step.rows ?? Number.NaN) * Number(step.filtered ?? 100)) / 100,
        1,
      )
    },
  },
  // Given a bare IS NULL, MariaDB reads and sorts all the NULLs. The second test matches nothing, but makes it a range.
  seekNull: (column) => sql`(${column} is null or ${column} < null)`,
  orderNulls: orderNullsByCase,

  bindExact,
  compareTime: (column, sign, { local }) => sql`${column} ${raw(sign)} cast(${local} as datetime(6))`,

  selectExact: asChar,
  selectTime: asChar,
  selectMark(column, type) {
    if (type === 'boolean') return [sql`${column} + 0`]

    if (type === 'number' || type === 'decimal') return [asChar(column), trueNumber(column)]
    return type && type !== 'string' ? [asChar(column)] : [asChar(column), anyNumber(column), column]
  },
  exactRank(rough, response, probe) {
    const [, columns] = (response ?? []) as [unknown, { name: string; type: number; flags: number }[]?]
    const { type, flags = 0 } = columns?.find(({ name }) => name === probe) ?? {}
    if (type === FLOAT) return Math.fround(rough)
    return type === BIT || flags & ENUM_OR_SET ? Math.round(rough) : undefined
  },
  bindMark(stored, type) {
    if (typeof stored === 'number' || !isNumeric(type) || !Number.isFinite(Number(stored))) return sql`${stored}`
    return /^-?\d+(\.\d+)?$/.test(stored) ? bindExact(stored) : sql`${Number(stored)}`
  },

  // CONCAT gives text for a number or a time, and keeps bytes as bytes.
  selectLink: (column) => sql`concat(${column})`,
  ignoresCase,
  among: inList,

  asText: (column, type) => (type === 'boolean' ? booleanAsText(column) : column),
  match(text, pattern) {
    if (foldsBeyondAscii(pattern)) return sql`${binary(text)} regexp ${`(?s)${toRegex(pattern, '\\z')}`}`
    const side = (value: Sql) => {
      const exact = binary(wrapped(pattern, value))
      return pattern.caseSensitive ? exact : sql`lower(${exact})`
    }
    return sql`${side(text)} like ${side(sql`${toLike(pattern)}`)} escape '!'`
  },

  missingColumn: /Unknown column '(.+?)'/,
  duplicateColumn: /Duplicate column name '(.+)'/,
  // A latin1 or utf8mb3 column cannot be compared with a character that it cannot hold.
  rejects: ({ message }, text) =>
    /Illegal mix of collations|Conversion from collation/.test(message) && /\P{ASCII}/u.test(text),
  timedOut: ({ message }) => /max_statement_time|maximum statement execution time/.test(message),
}
