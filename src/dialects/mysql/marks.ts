import type { Marks } from '../dialect.js'
import { type Sql, sql } from '../sql.js'
import { isNumeric } from '../standard.js'
import { asChar, bindExact } from './values.js'

// A FLOAT prints rounded, so that its number differs from its text's.
const trueNumber = (column: Sql) => asChar(sql`nullif(${column} + 0e0, concat(${column}) + 0e0)`)

// FORMAT, unlike arithmetic, is no error on MariaDB's UUID and INET types. Its last digits may be off.
const anyNumber = (column: Sql) => sql`replace(format(${column}, 30), ',', '')`

// From the wire protocol. An ENUM or a SET sorts by its labels' positions.
const [FLOAT, BIT] = [4, 16]
const ENUM_OR_SET = 256 | 2048

export const marks: Marks = {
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
}
