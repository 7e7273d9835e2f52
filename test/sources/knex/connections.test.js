import { once } from 'node:events'
import { createServer, connect as dial } from 'node:net'
import mysql from 'mysql2'
import { defineList, paginate } from 'pagewright'
import pg from 'pg'
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { connect, createTable, openDatabase, settingsOf, statementsOf } from '../../support/databases.js'
import { range } from '../../support/numbers.js'
import { describeIf, testIf } from '../../support/skips.js'
import { expectIdle, sleeper } from '../../support/sleepers.js'
import { forced } from '../../support/thresholds.js'

const list = forced(defineList({ fields: { id: 'integer' }, defaultSize: 2 }), { farEnd: 0 })
const fill = (db) =>
  createTable(
    db,
    'line',
    { id: 'integer' },
    range(1, 30).map((id) => [id]),
  )
const has = async (db, id) => (await db('line').where({ id })).length === 1

/** A port of our own that leads to a database, and can turn new connections away or keep them waiting. */
async function gateTo(url) {
  const settings = settingsOf(url)
  const gate = { isOpen: true, knocks: 0 }
  const server = createServer(async (near) => {
    gate.knocks++
    near.on('error', () => {})
    await gate.delay
    if (!gate.isOpen) return near.destroy()
    const far = dial(settings.port ?? (url.startsWith('postgres') ? 5432 : 3306), settings.host)
    for (const [from, to] of [
      [near, far],
      [far, near],
    ])
      from.on('error', () => to.destroy()).pipe(to)
  }).unref()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return Object.assign(gate, { server, settings: { ...settings, host: '127.0.0.1', port: server.address().port } })
}

const watchers = { postgres: await openDatabase('postgres'), mariadb: await openDatabase('mariadb') }
for (const watcher of Object.values(watchers)) if (watcher) await fill(watcher)

for (const [name, engine, driver] of [
  ['pg', 'postgres', { client: 'pg' }],
  ['pg 8.16', 'postgres', { client: 'pg', pgDriver: 'pg816' }],
  ['pg 8.11', 'postgres', { client: 'pg', pgDriver: 'pg811' }],
  ['mysql2', 'mariadb', { client: 'mysql2' }],
  ['mariadb', 'mariadb', { client: 'mariadb' }],
]) {
  const watcher = watchers[engine]
  describeIf(watcher, 'needs its server')(`a pool of one connection on ${name}`, async () => {
    const gate = watcher && (await gateTo(watcher.url))
    const db = watcher && connect({ ...driver, connection: gate.settings, pool: { min: 0, max: 1 } })

    /** Aborts a page whose statement waits for a lock, and then lets that statement go on. */
    async function abortBlocked(base, meanwhile) {
      const holder = await watcher.transaction()
      await holder('line').where({ id: 1 }).forUpdate()
      const controller = new AbortController()
      const sent = once(db, 'query')
      const page = paginate(base.where({ id: 1 }).forUpdate(), '', { list, signal: controller.signal })
      await sent
      controller.abort()
      await expect(page).rejects.toMatchObject({ name: 'AbortError' })
      await meanwhile?.()
      await holder.rollback()
    }
    function shutGate() {
      Object.assign(gate, { isOpen: false, knocks: 0 })
      onTestFinished(() => Object.assign(gate, { isOpen: true }))
    }

    test.each(engine === 'postgres' ? ['begin'] : ['begin', 'set autocommit = 0'])(
      'a deep page neither commits nor discards what follows "%s"',
      async (opening) => {
        await db.raw(opening)
        await db('line').insert({ id: 31 })
        expect(await paginate(db('line'), 'page=15', { list })).toMatchObject({ items: [{ id: 31 }], total: 31 })
        expect([await has(db, 31), await has(watcher, 31)]).toEqual([true, false])
        await db.raw('rollback')
        if (engine === 'mariadb') await db.raw('set autocommit = 1')
      },
    )

    test('with no transaction open, a deep page is read from the far end', async () => {
      const sent = await statementsOf(db, () => paginate(db('line'), 'page=13', { list }))
      expect(sent.at(-1).sql).toContain('desc')
    })

    testIf(engine === 'postgres', 'only on PostgreSQL does an error fail the transaction')(
      'a transaction that has failed is left for the app to mend',
      async () => {
        await db.raw('begin; insert into line values (31); savepoint sound')
        await expect(db.raw('select 1 / 0')).rejects.toThrow()
        await expect(paginate(db('line'), 'page=13', { list })).rejects.toMatchObject({ code: 'query_failed' })
        await db.raw('rollback to sound')
        expect(await has(db, 31)).toBe(true)
        await db.raw('rollback')
      },
    )

    test('an abort keeps the work of a transaction begun by hand', async () => {
      await db.raw('begin')
      await db('line').insert({ id: 31 })
      const nap = engine === 'postgres' ? '(select pg_sleep(0.3)) is not null' : '(select sleep(0.3)) = 0'
      const controller = new AbortController()
      db.once('query', () => setImmediate(() => controller.abort()))
      const page = paginate(db('line').whereRaw(nap), '', { list, signal: controller.signal })
      await expect(page).rejects.toMatchObject({ name: 'AbortError' })
      expect(await has(db, 31)).toBe(true)
      await db.raw('rollback')
    })

    test("a cancellation that fails leaves the app's connection and its work alone", async () => {
      const connection = await db.client.acquireConnection()
      await db.raw('begin').connection(connection)
      await db('line').insert({ id: 31 }).connection(connection)
      shutGate()
      await abortBlocked(db('line').connection(connection))
      await db.client.releaseConnection(connection)
      expect([gate.knocks, await has(db, 31)]).toEqual([1, true])
      await db.raw('rollback')
    })

    test('a cancellation that fails keeps the work of a transaction begun by hand', async () => {
      await db.raw('begin')
      await db('line').insert({ id: 31 })
      shutGate()
      // PostgreSQL's statement is not cancelled at all, as that would fail the transaction.
      await abortBlocked(db('line'), () => engine === 'mariadb' && once(gate.server, 'connection'))
      gate.isOpen = true
      expect(await has(db, 31)).toBe(true)
      await db.raw('rollback')
    })

    test('a cancellation that is held up until its connection has been given up is still sent', async () => {
      const { slow, started, stopped } = sleeper(db, watcher)
      const controller = new AbortController()
      const page = paginate(slow(), '', { list: list.with({ count: 'none' }), signal: controller.signal })
      await started()
      gate.delay = expectIdle(db).then(() => {})
      controller.abort()
      await expect(page).rejects.toMatchObject({ name: 'AbortError' })
      await gate.delay
      await stopped()
    })

    test('a cancellation that fails frees the place of a connection that holds nothing', async () => {
      await db.raw('select 1')
      shutGate()
      await abortBlocked(db('line'), () => expectIdle(db))
      gate.isOpen = true
      expect(await has(db, 30)).toBe(true)
    })
  })
}

for (const [client, watcher, poolOf] of [
  ['pg', watchers.postgres, (settings) => new pg.Pool(settings)],
  ['mysql2', watchers.mariadb, (settings) => mysql.createPool(settings)],
]) {
  describeIf(watcher, 'needs its server')(`a ${client} pool given as connectionPool`, async () => {
    const gate = watcher && (await gateTo(watcher.url))
    const pool = watcher && poolOf(gate.settings)
    afterAll(() => new Promise((ended) => pool.end(ended)))
    const db = watcher && connect({ client, connectionPool: pool })

    test("a statement is cancelled at the pool's server, not at the driver's default", async () => {
      const dialDefault = vi.spyOn(db.client, 'acquireRawConnection').mockRejectedValue(new Error('wrong server'))
      const { slow, started, stopped } = sleeper(db, watcher)
      const controller = new AbortController()
      // A count would start beside the slow rows, and be cancelled too.
      const page = paginate(slow(), '', { list: list.with({ count: 'none' }), signal: controller.signal }).catch(
        (error) => error.name,
      )
      await started()
      gate.knocks = 0
      controller.abort()
      await stopped()
      expect([await page, gate.knocks, dialDefault.mock.calls]).toEqual(['AbortError', 1, []])
    })
  })
}

describe.each(['better-sqlite3', 'sqlite3'])('an in-memory database on %s', (client) => {
  const db = connect({ client, connection: { filename: ':memory:' }, useNullAsDefault: true })

  test.each(['', 'page=13'])('outlives an abort of "%s", and so does an open transaction', async (params) => {
    await fill(db)
    await db.raw('begin')
    await db('line').insert({ id: 31 })
    const slow = db('line').whereRaw(
      '(with recursive up(n) as (values (1) union all select n + 1 from up limit 1000000) select count(*) from up)',
    )
    const controller = new AbortController()
    db.once('query', () => controller.abort())
    await expect(paginate(slow, params, { list, signal: controller.signal })).rejects.toMatchObject({
      name: 'AbortError',
    })
    expect(await has(db, 31)).toBe(true)
    await db.raw('rollback')
    expect([await has(db, 30), await has(db, 31)]).toEqual([true, false])
  })
})
