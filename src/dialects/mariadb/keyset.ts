import type { ColumnKind } from '../../core/field.js'
import { sql } from '../../sql-text/tag.js'
import type { Keyset } from '../dialect.js'
import { isNumeric, isRanked } from '../standard.js'
import { asChar, bindDouble, bindExact } from './values.js'

const isFloat = (kind: ColumnKind | undefined) => kind === 'float' || kind === 'single'

export const keyset: Keyset = {
  selectSortValue(column, { type, columnKind }) {
    if (type === 'boolean' && columnKind !== 'text' && columnKind !== 'json' && !isRanked(columnKind))
      return [sql`${column} + 0`]
    if (columnKind === 'bytes') return [column]
    // A FLOAT prints rounded. An ENUM or a SET sorts by its labels' positions.
    if (isFloat(columnKind)) return [asChar(column), asChar(sql`${column} + 0e0`)]
    return isRanked(columnKind) || columnKind === 'bits'
      ? [asChar(column), asChar(sql`${column} + 0`)]
      : [asChar(column)]
  },
  bindSortValue(stored, { type, columnKind }, declared) {
    if (typeof stored === 'number') return Number.isSafeInteger(stored) ? sql`${stored}` : bindDouble(stored)
    const isNumber = declared
      ? (isNumeric(type) && columnKind !== 'text') || (type === 'boolean' && columnKind === 'bits')
      : columnKind === undefined || columnKind === 'year'
    if (!isNumber || !/^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(stored) || !Number.isFinite(Number(stored)))
      return sql`${stored}`
    return isFloat(columnKind) || /e/i.test(stored) ? bindDouble(Number(stored)) : bindExact(stored)
  },
}
