import type { Field, FieldType, Value } from '../core/field.js'
import type { Sign } from '../core/filter.js'
import type { Dialect } from '../dialects/dialect.js'
import { connect, join, raw, type Sql, sql } from '../dialects/sql.js'
import type { Codec } from './codec.js'
import { bigint, decimal, integer, number } from './numbers.js'
import { boolean, string, uuid } from './scalars.js'
import { date, datetime } from './times.js'

export const codecs: Readonly<Record<FieldType, Codec>> = {
  string,
  integer,
  bigint,
  number,
  decimal,
  boolean,
  date,
  datetime,
  uuid,
}

export function compareSql(dialect: Dialect, field: Field, column: Sql, sign: Sign, value: Value): Sql {
  const codec = codecs[field.type]
  if ('compare' in codec) return codec.compare(dialect, column, sign, value, field)
  return sql`${column} ${raw(sign)} ${codec.bind(dialect, value, column)}`
}

export function inSql(dialect: Dialect, field: Field, column: Sql, values: readonly Value[]): Sql {
  const codec = codecs[field.type]
  if ('bind' in codec && values.length > 0) {
    return sql`${column} in (${join(values.map((value) => codec.bind(dialect, value, column)))})`
  }
  return connect(
    values.map((value) => compareSql(dialect, field, column, '=', value)),
    'or',
  )
}
