import type { Values } from '../dialect.js'
import { raw, type Sql, sql } from '../sql.js'
import { bindDecimal, standardValues } from '../standard.js'

export const asChar = (column: Sql) => sql`cast(${column} as char)`

// A bare string would be compared as a double.
export const bindExact = (digits: string) =>
  /^-?\d{1,15}$/.test(digits) ? sql`${Number(digits)}` : bindDecimal(digits, 65, 30)

export const values: Values = {
  ...standardValues,
  bindExact,
  compareTime: (column, sign, { local }) => sql`${column} ${raw(sign)} cast(${local} as datetime(6))`,
  selectExact: asChar,
  selectTime: asChar,
}
