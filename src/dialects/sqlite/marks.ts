import type { Marks } from '../dialect.js'
import { sql } from '../sql.js'
import { isLongInteger, selectExact } from './values.js'

export const marks: Marks = {
  selectMark: (column) => [selectExact(column)],
  bindMark(stored, field, declared) {
    const type = declared ? field.type : undefined
    // The + drops the cast's affinity, which would turn a text column's values into numbers.
    if (type !== 'string' && isLongInteger(stored)) return sql`+cast(${stored} as integer)`
    // Here it hides the value from the planner, which would prepare the statement anew for each one.
    return sql`+${type === 'number' && /^-?Infinity$/.test(String(stored)) ? Number(stored) : stored}`
  },
}
