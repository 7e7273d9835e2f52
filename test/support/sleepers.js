import { expect } from 'vitest'

/** A query on `line` that takes a minute, and ways to watch it from another connection. */
export function sleeper(db, watcher) {
  const isPg = db.client.driverName === 'pg'
  const running = async () =>
    isPg
      ? watcher('pg_stat_activity').whereRaw("datname = current_database() and wait_event = 'PgSleep'").pluck('pid')
      : watcher('information_schema.processlist').whereRaw("db = database() and state = 'User sleep'").pluck('id')
  return {
    slow: (on = db) => on('line').whereRaw(isPg ? '(select pg_sleep(60)) is not null' : '(select sleep(60)) = 0'),
    started: () => expect.poll(async () => (await running()).length, { timeout: 20_000 }).toBeGreaterThan(0),
    stopped: () => expect.poll(running, { timeout: 20_000 }).toEqual([]),
    kill: async () =>
      Promise.all((await running()).map((id) => watcher.raw(isPg ? 'select pg_terminate_backend(?)' : 'kill ?', [id]))),
  }
}

/** Holds that every connection has gone back to the pool, and that nobody waits for one. */
export const expectIdle = ({ client: { pool } }) =>
  expect.poll(() => [pool.numUsed(), pool.numPendingAcquires()], { timeout: 20_000 }).toEqual([0, 0])
