import type { Schema } from '../core/description.js'
import type { Field, FieldType, Value } from '../core/field.js'
import type { Sign } from '../core/filter.js'
import type { Dialect } from '../dialects/dialect.js'
import { isNumeric } from '../dialects/standard.js'
import { connect, join, raw, type Sql, sql } from '../sql-text/tag.js'
import { time } from './clock.js'
import type { Codec } from './codec.js'
import { array, json } from './json.js'
import { bigint, decimal, integer, number } from './numbers.js'
import { binaryUuid, boolean, uuid } from './scalars.js'
import { enumeration, string, stringInAnyCase } from './text.js'
import { date, datetime } from './times.js'
import { unixDate, unixDatetime } from './unix-times.js'

export const codecs: Readonly<Record<FieldType, Codec>> = {
  string,
  integer,
  bigint,
  number,
  decimal,
  boolean,
  date,
  datetime,
  time,
  uuid,
  enum: enumeration,
  json,
  array,
}

/** Whether a field is held as a number since 1970. A list for SQLite's milliseconds may also serve a real time column. */
export const isUnixTime = ({ storedAs, columnKind }: Field): boolean =>
  (storedAs === 'seconds' || storedAs === 'milliseconds') && !['time', 'instant', 'zoned'].includes(String(columnKind))

/** A type's codec, or the one for the way that this field is stored or compared. */
export function codecOf(field: Field): Codec {
  if (field.ignoreCase) return stringInAnyCase
  if (field.storedAs === undefined) return codecs[field.type]
  if (isUnixTime(field)) return field.type === 'date' ? unixDate : unixDatetime
  return field.storedAs === 'binary' ? binaryUuid : codecs[field.type]
}

/** The JSON Schema of one of a field's values. */
export function schemaOf({ type, values, of }: Pick<Field, 'type' | 'values' | 'of'>): Schema {
  return { ...codecs[type].schema, ...(values && { enum: values }), ...(of && { items: codecs[of].schema }) }
}

/** Compares what items show, where the column holds something else. Returns `undefined` where the codec's SQL does. */
function compareShown({ values }: Dialect, field: Field, column: Sql, sign: Sign, value: Value): Sql | undefined {
  if (isNumeric(field.type))
    return field.columnKind && values.compareNumber?.(column, sign, String(decimal.write(value, field)), field)
  const { isBoolean } = values
  if (field.type !== 'boolean' || !isBoolean) return undefined
  const passing = [false, true].filter((one) => sign.includes(one === value ? '=' : one ? '>' : '<'))
  const tests = passing.map((one) =>
    field.columnKind === 'zero or one' ? sql`${column} = ${raw(Number(one))}` : isBoolean(column, one, field),
  )
  return tests.length > 0 ? connect(tests, 'or') : sql`${column} <> ${column}`
}

/** What to group by, so that each group holds the rows that `=` finds for its value. */
export function groupSql({ text, values }: Dialect, field: Field, column: Sql): Sql {
  if (field.ignoreCase) return (text.foldFully ?? text.fold)(column)
  const { isBoolean, asShown } = values
  if (field.type !== 'boolean' || !isBoolean) return asShown?.(column, field) ?? column
  return sql`case when ${isBoolean(column, true, field)} then 1 when ${isBoolean(column, false, field)} then 0 end`
}

export function compareSql(dialect: Dialect, field: Field, column: Sql, sign: Sign, value: Value): Sql {
  const shown = compareShown(dialect, field, column, sign, value)
  if (shown) return shown
  const codec = codecOf(field)
  const among = sign === '=' && field.type === 'string' && codec.among?.(dialect, column, [value], field)
  if (among) return among
  if ('compare' in codec) return codec.compare(dialect, column, sign, value, field)
  return sql`${column} ${raw(sign)} ${codec.bind(dialect, value, column, field)}`
}

export function inSql(dialect: Dialect, field: Field, column: Sql, values: readonly Value[]): Sql {
  const codec = codecOf(field)
  const among = values.length > 0 && codec.among?.(dialect, column, values, field)
  if (among) return among
  const isPlain = (value: Value) => !compareShown(dialect, field, column, '=', value)
  if ('bind' in codec && values.length > 0 && values.every(isPlain)) {
    return sql`${column} in (${join(values.map((value) => codec.bind(dialect, value, column, field)))})`
  }
  return connect(
    values.map((value) => compareSql(dialect, field, column, '=', value)),
    'or',
  )
}

/** The text that `like` looks in. */
export const textSql = (dialect: Dialect, field: Field, column: Sql): Sql =>
  codecOf(field).asText?.(dialect, column, field) ?? dialect.text.asText(column, field.type)

/** Whether a key is a single whole number. */
export const isIntegerKey = (key: readonly Field[]): boolean =>
  key.length === 1 && (key[0]?.type === 'integer' || key[0]?.type === 'bigint')
