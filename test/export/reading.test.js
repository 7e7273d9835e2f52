// What an export promises of its rows and of the pool, whoever reads it and however slowly.
import { AsyncLocalStorage } from 'node:async_hooks'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { defineList, exportList, streamItems } from 'pagewright'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { connect, createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { hasExtras } from '../support/extras.js'
import { ids, range } from '../support/numbers.js'
import { describeIf } from '../support/skips.js'
import { expectIdle } from '../support/sleepers.js'

const inBatchesOf = (batch, list) => ({ ...list, thresholds: { ...list.thresholds, batch } })
const lines = defineList({ fields: { id: 'integer' }, limits: { exportIdle: 600_000 } })
const fill = (db) =>
  createTable(
    db,
    'line',
    { id: 'integer', owner_id: 'integer' },
    range(1, 60).map((id) => [id, 1 + (id % 2)]),
  )
const sorts = (sent) => sent.filter(({ sql }) => /order by pw/.test(sql)).length

async function all(items, afterEach) {
  const found = []
  for await (const item of items) {
    found.push(item)
    await afterEach?.(found.length)
  }
  return found
}

await onEachDatabase(
  async (db) => {
    await fill(db)
    await createTable(db, 'owner', { id: 'integer' }, [[1], [2]])
    const letter = (id) => [id, 'Dear customer, '.repeat(80) + ((id * 37) % 60)]
    await createTable(db, 'mail', { id: 'integer', body: 'text' }, range(1, 60).map(letter))
  },
  (db, engine) => {
    const pooled = (max, config) =>
      connect({ client: db.client.config.client, connection: db.url, pool: { min: 0, max }, ...config })
    const owned = (on, query = () => on('owner')) =>
      lines.with({ relations: { owner: { one: query, from: 'owner_id', to: 'id', list: lines } } })

    test("every callback of every batch runs in the call's async context, though another tenant reads", async () => {
      const tenant = new AsyncLocalStorage()
      const seen = new Set()
      const note = (where) => (given) => {
        seen.add(`${where} ${tenant.getStore()}`)
        return given
      }
      const list = owned(db, () => note('relation')(db('owner'))).with({ strategy: 'cursor', secret: 's'.repeat(32) })
      const options = { list: inBatchesOf(7, list), map: note('map'), keep: note('keep') }
      const listener = note('start')
      db.on('start', listener)
      onTestFinished(() => db.removeListener('start', listener))

      const items = tenant.run('ours', () => streamItems(db('line'), 'includes=owner', options))
      expect(await tenant.run('theirs', () => all(items))).toHaveLength(60)
      const file = await tenant.run('ours', () => exportList(db('line'), 'fields=id,owner.id', options))
      await tenant.run('theirs', () => file.text())
      expect([...seen].sort()).toEqual(['keep ours', 'map ours', 'relation ours', 'start ours'])
    })

    describe('sorted by texts that differ only after a thousand characters', () => {
      const list = inBatchesOf(7, defineList({ fields: { id: 'integer', body: 'string' }, limits: { exportIdle: 1 } }))
      const sortedIds = (items) => ids(items).sort((a, b) => a - b)

      test('it has each row once in a transaction', async () => {
        const items = await db.transaction((trx) => all(streamItems(trx('mail'), 'sort=body', { list })))
        expect(sortedIds(items)).toEqual(range(1, 60))
      })

      test('it has each row once after stalls', async () => {
        const stall = (count) => count % 14 === 0 && sleep(5).then(() => expectIdle(db))
        expect(sortedIds(await all(streamItems(db('mail'), 'sort=body', { list }), stall))).toEqual(range(1, 60))
      })
    })

    test('a reader who takes longer than exportIdle over a batch, but never over an item, has not stalled', async () => {
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true })
      onTestFinished(() => vi.useRealTimers())
      const list = inBatchesOf(20, lines.with({ limits: { exportIdle: 20_000 } }))
      // With no batch in flight, the clock moves on for this timer alone.
      const slowly = (count) => count % 20 > 10 && vi.advanceTimersByTimeAsync(3000)
      expect(sorts(await statementsOf(db, () => all(streamItems(db('line'), '', { list }), slowly)))).toBe(1)
    })

    test('exportRows counts only the rows that keep lets through', async () => {
      const list = inBatchesOf(7, lines.with({ strategy: 'cursor', secret: 's'.repeat(32), limits: { exportRows: 3 } }))
      const from = (least) =>
        all(streamItems(db('line'), '', { list, keep: (rows) => rows.filter(({ id }) => id >= least) }))
      expect(ids(await from(58))).toEqual([58, 59, 60])
      await expect(from(57)).rejects.toMatchObject({ code: 'limit_exceeded' })
    })

    describeIf(engine !== 'sqlite', 'SQLite has one connection')('on a pool', () => {
      const [six, two] = engine === 'sqlite' ? [] : [pooled(6), pooled(2)]

      test.each([
        ['large exports', 7, ''],
        ['small exports', 100, ''],
        ['exports with includes', 7, 'includes=owner'],
      ])('twenty %s hold half of it at most', async (_, batch, request) => {
        let most = 0
        const watch = () => {
          most = Math.max(most, six.client.pool.numUsed())
        }
        six.on('query', watch)
        const list = inBatchesOf(batch, owned(six))
        const exports = await Promise.all(range(1, 20).map(() => all(streamItems(six('line'), request, { list }))))
        six.removeListener('query', watch)
        expect(exports.map(ids)).toEqual(range(1, 20).map(() => range(1, 60)))
        expect(most).toBeLessThanOrEqual(3)
      })

      test('an export with includes is served where the half is one connection', async () => {
        const items = await all(streamItems(two('line'), 'includes=owner', { list: inBatchesOf(7, owned(two)) }))
        expect(items.map(({ owner }) => owner.id)).toEqual(range(1, 60).map((id) => 1 + (id % 2)))
      })

      test('the wait for a turn is not bounded by the timeout, and one who leaves it takes no turn', async () => {
        const first = streamItems(two('line'), '', { list: inBatchesOf(7, lines) })
        await first.next()
        const leaving = new AbortController()
        const gone = all(streamItems(two('line'), '', { list: lines, signal: leaving.signal })).catch(
          ({ name }) => name,
        )
        const waiting = all(streamItems(two('line'), '', { list: lines.with({ timeout: 2000 }) }))
        await sleep(2100)
        leaving.abort()
        await first.return()
        expect([await gone, ids(await waiting)]).toEqual(['AbortError', range(1, 60)])
      })
    })

    describeIf(engine === 'mariadb', 'only MariaDB has net_write_timeout')(
      'when the server hangs up on a write that is blocked for a second',
      () => {
        const afterCreate = (connection, done) =>
          connection.query('set net_write_timeout = 1', (error) => done(error, connection))
        const own = engine === 'mariadb' && pooled(2, { pool: { min: 0, max: 2, afterCreate } })
        const list = inBatchesOf(5, lines.with({ fields: { id: 'integer', text: 'string' } }))
        // 30 MB, which is more than the sockets hold.
        const wide = () => own('line').select('id', own.raw("repeat('x', 500000) as text"))
        const setting = async () => Number((await own.raw('select @@net_write_timeout as seconds'))[0][0].seconds)

        test('a slow reader gets every row, and the setting is left as it was', async () => {
          expect(await all(streamItems(wide(), '', { list }), (count) => count === 1 && sleep(2500))).toHaveLength(60)
          expect(await setting()).toBe(1)
        })

        test('a reader who leaves midway leaves the connection usable, and the setting as it was', async () => {
          for await (const _ of streamItems(wide(), '', { list })) break
          await expectIdle(own)
          expect(await setting()).toBe(1)
        })

        test('a connection that the server ends while the reader rests raises no unhandled error', async () => {
          const items = streamItems(wide(), '', { list })
          await items.next()
          const { id } = await db('information_schema.processlist')
            .whereRaw("db = database() and info like 'select pw%'")
            .first('id')
          await db.raw(`kill ${Number(id)}`)
          await items.return()
          await expectIdle(own)
          expect(await setting()).toBe(1)
        })
      },
    )
  },
)

describe.each(['better-sqlite3', ...(hasExtras ? ['sqlite3'] : [])])('a file database on %s', (client) => {
  async function open(pool) {
    const folder = mkdtempSync(join(tmpdir(), 'pagewright-'))
    const db = connect({ client, connection: { filename: join(folder, 'a.db') }, useNullAsDefault: true, pool })
    onTestFinished(() => db.destroy().then(() => rmSync(folder, { recursive: true })))
    await fill(db)
    return db
  }

  test('an export outlasts the connection that holds its temporary table', async () => {
    const db = await open({ min: 0, max: 1, idleTimeoutMillis: 20, reapIntervalMillis: 5 })
    const closed = (count) => count % 20 === 0 && expect.poll(() => db.client.pool.numFree()).toBe(0)
    expect(ids(await all(streamItems(db('line'), '', { list: inBatchesOf(7, lines) }), closed))).toEqual(range(1, 60))
  })

  test("another request's rollback brings no temporary table back", async () => {
    const db = await open()
    const items = streamItems(db('line'), '', { list: inBatchesOf(7, lines) })
    await items.next()
    const other = await db.transaction()
    await items.return()
    await other.rollback()
    await expect.poll(() => db('sqlite_temp_master')).toEqual([])
  })
})
