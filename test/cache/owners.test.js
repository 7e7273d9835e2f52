import { once } from 'node:events'
import { createServer, connect as dial } from 'node:net'
import knex from 'knex'
import { defineList, paginate } from 'pagewright'
import { expect, onTestFinished, test, vi } from 'vitest'
import { newListMemory } from '../../src/cache/memory.ts'
import { describeBase } from '../../src/sources/knex/describe.ts'
import { Probes } from '../../src/sql/run/probes.ts'
import { createTable, onEachDatabase, settingsOf } from '../support/databases.js'
import { gathered, withLandmarks } from '../support/landmarks.js'
import { ids, range } from '../support/numbers.js'
import { describeIf } from '../support/skips.js'
import { expectIdle, sleeper } from '../support/sleepers.js'

const fields = { id: 'integer', tenant: 'integer' }
const rows = range(1, 80).map((id) => ({ id, tenant: id % 4 ? 1 : 2 }))
const plain = defineList({ fields, facets: { tenant: true } })
const cached = (cache, options) => plain.with({ cache: { ttl: 600_000, pages: true, ...cache }, ...options })

/** A store that tells when it has been read, which is the last step before a request joins another's work. */
function watchedStore() {
  const store = new Map()
  const get = vi.spyOn(store, 'get')
  async function whenRead(start) {
    get.mockClear()
    const started = start()
    await expect.poll(() => get.mock.calls.length, { interval: 1, timeout: 20_000 }).toBeGreaterThan(0)
    await new Promise(setImmediate)
    return started
  }
  return { store, whenRead }
}

function request(base, list, params = '') {
  const controller = new AbortController()
  const outcome = paginate(base, params, { list, signal: controller.signal }).catch((error) => error.name)
  return { outcome, leave: () => controller.abort() ?? outcome }
}

/** A TCP relay to a database. `silence` makes the connections that are open drop all that they are sent. */
async function relayTo({ host, port }) {
  const links = []
  const server = createServer((near) => {
    const far = dial(port, host)
    for (const socket of [near, far]) socket.on('error', () => {})
    near.pipe(far).pipe(near)
    links.push([near, far])
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const silence = () => links.map(([near, far]) => near.unpipe(far))
  const close = () => server.close() && links.flat().map((socket) => socket.destroy())
  return { port: server.address().port, silence, close }
}

await onEachDatabase(
  (db) => createTable(db, 'line', fields, rows),
  (db, engine) => {
    async function ownPool(config) {
      const { client, connection, useNullAsDefault } = db.client.config
      const own = knex({ client, connection: db.url ?? connection, useNullAsDefault, log: { warn() {} }, ...config })
      onTestFinished(() => own.destroy())
      if (engine === 'sqlite') await createTable(own, 'line', fields, rows)
      return own
    }

    test('a transaction does not wait for a request that waits for its connection', async () => {
      const own = await ownPool({ pool: { min: 1, max: 1 } })
      const list = cached({ scope: () => 1 })
      let outside
      await own.transaction(async (trx) => {
        outside = paginate(own('line'), 'facets=tenant', { list })
        await expect.poll(() => own.client.pool.numPendingAcquires(), { timeout: 20_000 }).toBeGreaterThan(0)
        expect((await paginate(trx('line'), 'facets=tenant', { list })).total).toBe(80)
      })
      expect((await outside).total).toBe(80)
    })

    test("a request does not wait for a transaction's count", async () => {
      const own = await ownPool()
      let finish
      const count = vi.fn(() => 80).mockImplementationOnce(() => new Promise((resolve) => (finish = resolve)))
      const list = cached({ scope: () => 1, pages: false }, { count })
      const trx = await own.transaction()
      const inside = paginate(trx('line'), '', { list })
      await expect.poll(() => finish, { timeout: 20_000 }).toBeDefined()
      await trx.commit()
      expect((await paginate(own('line'), '', { list })).total).toBe(80)
      finish(80)
      await inside
    })

    test.each(['offset', 'cursor'])(
      'by %s, two tenants get their own pages while others keep leaving',
      async (strategy) => {
        const own = await ownPool({ pool: { min: 1, max: engine === 'sqlite' ? 1 : 3 } })
        const list = cached({}, { strategy, count: 'exact' })
        for (const round of range(0, 5)) {
          await list.clearCache()
          const calls = range(0, 39).map((i) => {
            const tenant = 1 + (i % 2)
            return { tenant, ...request(own('line').where({ tenant }), list, 'size=2&facets=tenant') }
          })
          for (const _ of range(0, round)) await new Promise(setImmediate)
          await Promise.all(calls.slice(0, 20).map(({ leave }) => leave()))
          for (const { tenant, outcome } of calls.slice(20)) {
            const [first, total] = tenant === 1 ? [[1, 2], 60] : [[4, 8], 20]
            const facets = { tenant: [{ value: tenant, count: total }] }
            expect(await outcome).toMatchObject({ items: first.map((id) => ({ id })), total, facets })
          }
        }
        await expectIdle(own)
      },
    )

    describeIf(engine !== 'sqlite', 'SQLite has no server')('on a server', () => {
      test.each([
        ['page', {}, {}, ''],
        ['page by cursor', {}, { strategy: 'cursor' }, ''],
        ['total and facet', { pages: false }, {}, 'facets=tenant'],
      ])(
        'a shared %s outlives its first caller, and is cancelled when the last leaves',
        async (_, cache, options, params) => {
          const own = await ownPool()
          const { slow, started, stopped } = sleeper(own, db)
          const { store, whenRead } = watchedStore()
          const list = cached({ store, ...cache }, options)
          const first = request(slow(), list, params)
          await started()
          const second = await whenRead(() => request(slow(), list, params))
          expect(await first.leave()).toBe('AbortError')
          await started()
          expect(await second.leave()).toBe('AbortError')
          await stopped()
          await expectIdle(own)
        },
      )

      test('a shared probe outlives the statement that first needed it', async () => {
        const own = await ownPool()
        const { slow, started, stopped } = sleeper(own, db)
        const probe = { statement: { text: slow().toString(), bindings: [] } }
        const probes = new Probes(newListMemory())
        const [first, second] = [new AbortController(), new AbortController()].map((controller) => {
          const answer = probes.ask(probe, {
            driver: describeBase(own('line')).driver,
            call: { signals: [controller.signal] },
          })
          return (reason) => controller.abort(reason) ?? answer.catch((error) => error)
        })
        await started()
        expect(own.client.pool.numUsed()).toBe(1)
        expect(await first('count not needed')).toBe('count not needed')
        expect(await second('client left')).toBe('client left')
        await stopped()
      })

      test('those who share a statement that is killed run it once more, together', async () => {
        const own = await ownPool()
        const { slow, started, stopped, kill } = sleeper(own, db)
        const { store, whenRead } = watchedStore()
        const list = cached({ store }, { count: 'none' })
        const first = request(slow(), list)
        await started()
        const others = [await whenRead(() => request(slow(), list)), await whenRead(() => request(slow(), list))]
        await kill()
        expect(await first.outcome).toBe('QueryError')
        await started()
        await expect.poll(() => own.client.pool.numUsed(), { timeout: 20_000 }).toBe(1)
        expect(await Promise.all(others.map(({ leave }) => leave()))).toEqual(['AbortError', 'AbortError'])
        await stopped()
      })

      test('a gathering on a silent connection ends after a minute, and keeps what it has found', async () => {
        const settings = { port: engine === 'postgres' ? 5432 : 3306, ...settingsOf(db.url) }
        const relay = await relayTo(settings)
        const connection = { ...settings, host: '127.0.0.1', port: relay.port }
        const own = await ownPool({ connection, acquireConnectionTimeout: 100_000 })
        const timers = vi.spyOn(globalThis, 'setTimeout')
        onTestFinished(() => timers.mockRestore())
        onTestFinished(relay.close)
        let seeks = 0
        own.on('query', ({ sql }) => /offset 9\b/.test(sql) && ++seeks === 3 && relay.silence())

        const store = new Map()
        const list = withLandmarks(plain, store)
        await paginate(own('line'), 'size=5&page=5', { list })
        await expect.poll(() => seeks, { timeout: 20_000 }).toBe(3)
        const [minutePasses] = timers.mock.calls.find(([, delay]) => delay === 60_000)
        minutePasses()
        await gathered(store)
        expect([...store].find(([key]) => key.includes(':landmarks:'))[1].data.split('\n')).toHaveLength(2)
        await expectIdle(own)
        expect(ids((await paginate(own('line'), 'size=2&page=13', { list })).items)).toEqual([27, 28])
      })
    })
  },
)
