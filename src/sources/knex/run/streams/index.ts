import type { Batches, Run } from '../../../../core/source.js'
import type { Sql } from '../../../../dialects/sql.js'
import type { StoredRow } from '../../../rows.js'
import type { Base } from '../../base/describe.js'
import { fromCopy } from './copy.js'
import { fromCursor } from './cursor.js'
import { fromWire } from './wire.js'

const OPENERS = { copy: fromCopy, cursor: fromCursor, wire: fromWire }

/** Runs a statement and gives its rows in batches. Returns `undefined` if its connection has other work to do meanwhile. */
export async function openStream(
  statement: Sql,
  base: Base,
  run: Run,
  size: number,
): Promise<Batches<StoredRow> | undefined> {
  const { streams } = base.dialect.sessions
  return streams && OPENERS[streams](statement, base, run, size)
}
