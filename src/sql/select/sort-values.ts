import { isUtf8 } from 'node:buffer'
import { ConfigError } from '../../core/errors.js'
import type { SortValue } from '../../core/position.js'
import type { SortKey } from '../../core/query.js'
import { type StoredRow, sortValueOf } from '../../rows/values.js'
import { isRandom } from '../../sql-text/analysis.js'
import type { Sql } from '../../sql-text/tag.js'
import { sameName } from '../base-query.js'
import type { CompileContext } from './context.js'
import { sortOperand } from './order.js'

/** Selects a sort key through `add`, which gives an alias, and returns the function that reads a row's value on it. */
export function selectSortValue(
  key: SortKey,
  context: CompileContext,
  add: (expression: Sql) => string,
): (row: StoredRow) => SortValue {
  const { dialect } = context
  checkRepeatable(key, context)
  const { column, field, unfolded } = sortOperand(key, context.joined(key.via), true)
  if (field.storedAs === 'binary') {
    const bytes = add(column)
    return (row) => ({ value: sortValueOf(key, row[bytes]) })
  }
  // A TIMESTAMP prints in the connection's time zone, so the cursor holds the instant itself.
  if (field.columnKind === 'instant' && field.type === 'datetime') {
    const [instant, text] = [add(dialect.values.selectTime(column, field)), add(dialect.values.selectExact(column))]
    return (row) =>
      row[instant] === null && row[text] !== null
        ? { value: sortValueOf(key, row[text]), stored: String(row[text]) }
        : { value: sortValueOf(key, row[instant]) }
  }
  const [own = '', rank] = dialect.keyset
    .selectSortValue(column, field, !key.undeclared)
    .map((part) => add(part as Sql))
  const shown = unfolded ? add(unfolded) : own

  return (row) => {
    const stored = rank && row[rank] !== null ? Number(row[rank]) : plain(row[own], key, field.columnKind === 'bytes')
    // With `bigNumberStrings`, mysql2 gives a boolean's number as digits.
    const isDigits = field.type === 'boolean' && /^-?\d+$/.test(String(stored))
    // A BIT has no text.
    const value = sortValueOf(key, key.undeclared ? stored : isDigits ? Number(stored) : row[shown])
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

function checkRepeatable({ via, name, field }: SortKey, { base }: CompileContext): void {
  if (base.volatility !== 'volatile' || via) return
  const same = sameName(base)
  const column = base.columns().find((one) => same(one.name, field.column))
  if (!column?.text || !isRandom(column.text)) return
  throw new ConfigError(
    `A cursor cannot follow "${name}", which is drawn anew for each page. Sort on a hash of the key and a seed instead.`,
  )
}
