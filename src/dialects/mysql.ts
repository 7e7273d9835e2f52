import { bindDecimal, booleanAsText, type Dialect, orderNullsByCase, standard } from './dialect.js'
import { foldsBeyondAscii, toLike, toRegex, wrapped } from './patterns.js'
import { raw, type Sql, sql } from './sql.js'

const asChar = (column: Sql) => sql`cast(${column} as char)`

// Under any other collation, "e" would match "é".
const binary = (text: Sql) => sql`convert(${text} using utf8mb4) collate utf8mb4_bin`

export const mysql: Dialect = {
  ...standard,
  orderNulls: orderNullsByCase,

  // A bare string would be compared as a double.
  bindExact: (digits) => (/^-?\d{1,15}$/.test(digits) ? sql`${Number(digits)}` : bindDecimal(digits, 65, 30)),
  compareTime: (column, sign, { local }) => sql`${column} ${raw(sign)} cast(${local} as datetime(6))`,

  selectExact: asChar,
  selectTime: asChar,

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
