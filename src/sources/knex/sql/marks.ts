import { isUtf8 } from 'node:buffer'
import { ConfigError } from '../../../core/errors.js'
import type { Mark } from '../../../core/position.js'
import type { SortKey } from '../../../core/query.js'
import type { Sql } from '../../../dialects/sql.js'
import { markValue, type StoredRow } from '../../rows.js'
import { resultColumns, sameName } from '../base/select-list.js'
import { isRandom } from '../base/sql-text.js'
import { BASE, type Composer } from './composer.js'

/** Selects a sort key through `add`, which gives an alias, and tells how to read a row's place on it. */
export function selectMark(
  key: SortKey,
  composer: Composer,
  add: (expression: Sql) => string,
): (row: StoredRow) => Mark {
  const { dialect } = composer
  checkSteady(key, composer)
  const { column, field, unfolded } = composer.sortOperand(key, BASE, true)
  if (field.storedAs === 'binary') {
    const bytes = add(column)
    return (row) => ({ value: markValue(key, row[bytes]) })
  }
  // Its text is on the connection's clocks, so the instant itself is the place.
  if (field.columnKind === 'instant' && field.type === 'datetime') {
    const [instant, text] = [add(dialect.values.selectTime(column, field)), add(dialect.values.selectExact(column))]
    return (row) =>
      row[instant] === null && row[text] !== null
        ? { value: markValue(key, row[text]), stored: String(row[text]) }
        : { value: markValue(key, row[instant]) }
  }
  const [own = '', rank] = dialect.marks.selectMark(column, field, !key.undeclared).map((part) => add(part as Sql))
  const shown = unfolded ? add(unfolded) : own

  return (row) => {
    const stored = rank && row[rank] !== null ? Number(row[rank]) : plain(row[own], key, field.columnKind === 'bytes')
    // A BIT has no text.
    const value = markValue(key, key.undeclared ? stored : row[shown])
    return value !== null && (typeof stored === 'string' || typeof stored === 'number') ? { value, stored } : { value }
  }
}

/** What a driver gave, in a form that JSON can carry. */
function plain(stored: unknown, key: SortKey, mayBeText: boolean): unknown {
  if (typeof stored === 'bigint') return Number.isSafeInteger(Number(stored)) ? Number(stored) : String(stored)
  if (!(stored instanceof Uint8Array)) return stored
  if (mayBeText && isUtf8(stored)) return Buffer.from(stored).toString()
  throw new ConfigError(
    `A cursor cannot hold the bytes of "${key.name}". Select them as text, with hex() say, and sort on that.`,
  )
}

function checkSteady({ via, name, field }: SortKey, { base }: Composer): void {
  if (base.steadiness !== 'never' || via) return
  const same = sameName(base.builder)
  const column = resultColumns(base.outputs).find((one) => same(one.name, field.column))
  if (!column?.text || !isRandom(column.text)) return
  throw new ConfigError(
    `A cursor cannot follow "${name}", which is drawn anew for each page. Sort on a hash of the key and a seed instead.`,
  )
}
