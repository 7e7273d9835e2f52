// Exports hold connections for long, so together they may take only half of a pool. The rest stays free for pages.
import type { Reservation } from '../../../core/source.js'
import { Semaphore } from '../../../util/semaphore.js'
import { isPinned, type Session } from '../session.js'

// Kept on the pool, as every list that uses it must count alike.
const SHARE = Symbol.for('pagewright.exports')

/** Waits until an export may use `connections` of the pool at once, or as many as the exports' half holds. */
export async function reserve(session: Session, connections: number): Promise<Reservation> {
  const { driver, call } = session
  if (isPinned(session) || driver.dialect.sessions.embedded) return { mayStream: true, release() {} }
  const pool = driver.pool?.()
  if (!pool || pool.size < 2) return { mayStream: false, release() {} }

  const holder = pool.id as { [SHARE]?: Semaphore }
  holder[SHARE] ??= new Semaphore(Math.floor(pool.size / 2))
  const share = holder[SHARE]
  return {
    mayStream: connections <= share.size,
    release: await share.acquire(Math.min(connections, share.size), call.signals),
  }
}
