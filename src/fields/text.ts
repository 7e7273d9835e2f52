import type { Field, Value } from '../core/field.js'
import type { Dialect } from '../dialects/dialect.js'
import { inList, isRanked } from '../dialects/standard.js'
import { raw, type Sql, sql } from '../sql-text/tag.js'
import { foldText } from '../text/letters.js'
import { type Codec, isRounded, naturalOrder } from './codec.js'

export const isScalar = (input: unknown): boolean => ['string', 'number', 'boolean', 'bigint'].includes(typeof input)

/** By code point, as a binary collation does; `<` goes by UTF-16 unit. */
function orderText(a: Value, b: Value): number {
  const [x, y] = [String(a), String(b)]
  let i = 0
  while (i < x.length && x[i] === y[i]) i++
  return naturalOrder(x.codePointAt(i) ?? -1, y.codePointAt(i) ?? -1)
}

/** The database's own text for a column that is not text, such as an interval. */
const printed = (dialect: Dialect, column: Sql, field: Field) => dialect.columns?.print(column, field)

export const string = {
  expected: 'text',
  schema: { type: 'string' },
  example: 'a',
  read(input, _field) {
    const text = isScalar(input) && !isRounded(input) ? String(input) : undefined
    return text?.isWellFormed() && !text.includes('\0') ? text : undefined
  },
  write(stored) {
    if (typeof stored === 'string') return stored
    if (stored instanceof Uint8Array) return new TextDecoder().decode(stored)
    return isScalar(stored) ? String(stored) : undefined
  },
  order: orderText,
  // The `mariadb` driver splits a bare SET into an array.
  select: (dialect, column, field) =>
    field.columnKind === 'set' ? sql`concat(${column})` : printed(dialect, column, field),
  asText: (dialect, column, field) => printed(dialect, column, field) ?? dialect.text.asText(column, field.type),
  among(dialect, column, values, field) {
    const text = printed(dialect, column, field)
    return text && inList(text, values)
  },
  bind: (_, value) => sql`${value}`,
} satisfies Codec

const { bind: _, ...unbound } = string

export const stringInAnyCase: Codec = {
  ...unbound,
  order: (a, b) => orderText(foldText(String(a)), foldText(String(b))),
  among: (dialect, column, values, field) =>
    dialect.text.amongInAnyCase(string.asText(dialect, column, field), values.map(String)),
  compare: ({ text }, column, sign, value) => sql`${text.fold(column)} ${raw(sign)} ${text.foldValue(value, column)}`,
}

export const enumeration: Codec = {
  ...unbound,
  compare(_, column, sign, value, { values = [], columnKind }) {
    const at = values.indexOf(String(value))
    if (!isRanked(columnKind) || sign === '=' || at < 0) return sql`${column} ${raw(sign)} ${value}`
    // MySQL sorts an ENUM by its labels' indexes, but would compare them as text.
    const labels = values.filter((_, i) => (i === at ? sign.endsWith('=') : i > at === sign.startsWith('>')))
    return labels.length > 0 ? inList(column, labels) : sql`${column} <> ${column}`
  },
  among: (dialect, column, values, field) => inList(printed(dialect, column, field) ?? column, values),
}
