import { sql } from '../../sql-text/tag.js'
import type { Keyset } from '../dialect.js'
import { keyset as shared } from '../mariadb/keyset.js'
import { bindExact } from '../mariadb/values.js'

const TIME = /^(\d{4}-\d\d-\d\d)(?: (\d\d:\d\d:\d\d(?:\.\d+)?))?$/

function isOnCalendar(day: string): boolean {
  const time = Date.parse(day)
  // Date.parse rolls 30 February over.
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(day)
}

export const keyset: Keyset = {
  ...shared,
  // A join is sorted in a temporary table, where a strict `sql_mode` turns a partial date into the zero date.
  afterJoin: (column, { columnKind }) => (columnKind === 'time' ? sql`${column} + 0` : undefined),
  // A strict `sql_mode` refuses the text of a zero or partial date, but takes its digits: `seen > 20230700120000`.
  bindSortValue(stored, field, declared) {
    const isTime = field.columnKind === 'time' || field.columnKind === 'instant'
    const [, day, time = ''] = (isTime && TIME.exec(String(stored))) || []
    if (!day || isOnCalendar(day)) return shared.bindSortValue(stored, field, declared)
    return bindExact((day + time).replace(/[-:]/g, ''))
  },
}
