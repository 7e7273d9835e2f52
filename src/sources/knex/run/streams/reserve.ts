// Exports hold connections for long, so together they may take only half of a pool. The rest stays free for pages.
import { Semaphore } from '../../../../core/semaphore.js'
import type { Reservation, Run } from '../../../../core/source.js'
import type { Base } from '../../base/describe.js'
import { isPinned } from '../connection.js'

// Kept on the pool, as every list that uses it must count alike.
const SHARE = Symbol.for('pagewright.exports')

/** Waits until an export may use `connections` of the base's pool at once, or as many as the exports' half holds. */
export async function reserve({ builder, dialect }: Base, run: Run, connections: number): Promise<Reservation> {
  if (isPinned(builder) || dialect.sessions.embedded) return { mayStream: true, release() {} }
  const { pool, config } = builder.client
  const given = Object(config).connectionPool
  const size = Number(Object(pool).max ?? given?.options?.max ?? given?.config?.connectionLimit ?? 10)
  if (!pool || size < 2) return { mayStream: false, release() {} }

  const holder = pool as { [SHARE]?: Semaphore }
  holder[SHARE] ??= new Semaphore(Math.floor(size / 2))
  const share = holder[SHARE]
  return {
    mayStream: connections <= share.size,
    release: await share.acquire(Math.min(connections, share.size), run.signals),
  }
}
