import type { Batches } from '../../../core/source.js'
import type { StoredRow } from '../../../rows/values.js'
import type { Sql } from '../../../sql-text/tag.js'
import type { Session } from '../session.js'
import { fromCopy } from './copy.js'
import { fromCursor } from './cursor.js'
import { fromWire } from './wire.js'

const OPENERS = { copy: fromCopy, cursor: fromCursor, wire: fromWire }

/** Runs a statement and gives its rows in batches. Returns `undefined` if its connection has other work to do meanwhile. */
export async function openStream(
  statement: Sql,
  session: Session,
  size: number,
): Promise<Batches<StoredRow> | undefined> {
  if (session.driver.connections === 'unknown') return undefined
  const { streams } = session.driver.dialect.sessions
  return streams && OPENERS[streams](statement, session, size)
}
