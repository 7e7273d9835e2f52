// Streams hold a connection for long, so they may take only half of a pool. The rest stays free for pages.
import type { Knex } from 'knex'
import type { Run } from '../../../../core/source.js'
import { within } from '../../../../core/stopping.js'
import { timeoutFor } from '../connection.js'

interface Seats {
  free: number
  readonly waiting: (() => void)[]
}

// Kept on the pool, as every list that uses it must count alike.
const SEATS = Symbol.for('pagewright.seats')

// Knex's own wait for a connection.
const USUAL_WAIT = 60_000

/** Waits for a stream's turn, and gives the way to end it. A pool of one connection has none to spare. */
export async function takeSeat(base: Knex.QueryBuilder, run: Run): Promise<(() => void) | undefined> {
  const { pool, config } = base.client
  const given = Object(config).connectionPool
  const size = Number(Object(pool).max ?? given?.options?.max ?? given?.config?.connectionLimit ?? 10)
  if (!pool || size < 2) return undefined
  const holder = pool as { [SEATS]?: Seats }
  holder[SEATS] ??= { free: Math.floor(size / 2), waiting: [] }
  const seats = holder[SEATS]

  function leave(): void {
    const next = seats.waiting.shift()
    if (next) next()
    else seats.free++
  }
  if (seats.free > 0) {
    seats.free--
    return leave
  }
  const turn = new Promise<void>((come) => seats.waiting.push(come))
  try {
    await within(turn, run.signals, timeoutFor(base, run) ?? config.acquireConnectionTimeout ?? USUAL_WAIT)
    return leave
  } catch (error) {
    turn.then(leave)
    throw error
  }
}
