import { sql } from '../../sql-text/tag.js'
import type { Keyset } from '../dialect.js'
import { isLongInteger, selectExact } from './values.js'

export const keyset: Keyset = {
  selectSortValue: (column) => [selectExact(column)],
  bindSortValue(stored, field, declared) {
    const type = declared ? field.type : undefined
    // The + drops the cast's affinity, which would turn a text column's values into numbers.
    if (type !== 'string' && isLongInteger(stored)) return sql`+cast(${stored} as integer)`
    // Here it hides the value from the planner, which would prepare the statement anew for each one.
    return sql`+${type === 'number' && /^-?Infinity$/.test(String(stored)) ? Number(stored) : stored}`
  },
}
