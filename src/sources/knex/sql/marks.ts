import { isUtf8 } from 'node:buffer'
import { ConfigError } from '../../../core/errors.js'
import type { Mark } from '../../../core/position.js'
import type { SortKey } from '../../../core/query.js'
import type { Sql } from '../../../dialects/sql.js'
import { markValue, type StoredRow } from '../../rows.js'
import type { Composer } from './composer.js'

/** Selects a sort key through `add`, which gives an alias, and tells how to read a row's place on it. */
export function selectMark(
  key: SortKey,
  composer: Composer,
  add: (expression: Sql) => string,
): (row: StoredRow, response: unknown) => Mark {
  const { dialect } = composer
  const parts = dialect.marks.selectMark(composer.sortColumn(key), key.undeclared ? undefined : key.field.type)
  const [own = '', rank, probe] = parts.map((part) => add(part as Sql))

  return (row, response) => {
    const rough = rank && row[rank] !== null ? Number(row[rank]) : undefined
    const exact = probe && rough !== undefined ? dialect.marks.exactRank?.(rough, response, probe) : rough
    const stored = exact ?? row[own]
    const probed = probe && exact === undefined && row[probe]
    if (stored instanceof Uint8Array || (probed instanceof Uint8Array && !isUtf8(probed))) {
      throw new ConfigError(
        `A cursor cannot hold the bytes of "${key.name}". Select them as text, with hex() say, and sort on that.`,
      )
    }
    // A BIT has no text.
    const value = markValue(key, key.undeclared ? stored : row[own])
    if (value === null) return { value }
    if (typeof stored === 'bigint')
      return { value, stored: Number.isSafeInteger(Number(stored)) ? Number(stored) : String(stored) }
    return typeof stored === 'string' || typeof stored === 'number' ? { value, stored } : { value }
  }
}
