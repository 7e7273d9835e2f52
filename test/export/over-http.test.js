// What an export promises of tenants and connections, through each adapter and behind compression.
import { AsyncLocalStorage } from 'node:async_hooks'
import { get } from 'node:http'
import { dataTables, defineList, exportList } from 'pagewright'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { connect, createTable, onEachDatabase } from '../support/databases.js'
import { ADAPTERS, APPS, serveExport } from '../support/export-apps.js'
import { range } from '../support/numbers.js'
import { testIf } from '../support/skips.js'

const ROWS = 60
const inBatches = (list) => ({ ...list, thresholds: { ...list.thresholds, batch: 5 } })
const fields = { id: 'integer', owner_id: 'integer' }
const docs = defineList({ fields, limits: { exportIdle: 600_000 } })
const linesOf = async (response) => (await (await response).text()).trim().split('\r\n').slice(1)

/** A `map` that waits at the row `id` until `open()` is called. */
function gateAt(id) {
  let open
  const opened = new Promise((resolve) => {
    open = resolve
  })
  onTestFinished(open)
  const reached = vi.fn(() => opened)
  return { open, reached, map: (row) => (row.id === id ? reached().then(() => row) : row) }
}

await onEachDatabase(
  async (db) => {
    await createTable(
      db,
      'doc',
      fields,
      range(1, ROWS).map((id) => [id, 1]),
    )
    await createTable(db, 'owner', { n: 'integer', tenant: 'string' }, [
      [1, 'ann'],
      [1, 'bob'],
    ])
  },
  (shared, engine) => {
    const db =
      engine === 'sqlite'
        ? shared
        : connect({ client: shared.client.config.client, connection: shared.url, pool: { min: 0, max: 4 } })
    const base = () => db('doc')
    const held = async () => (engine === 'sqlite' ? (await db('sqlite_temp_master')).length : db.client.pool.numUsed())
    const released = () => expect.poll(held, { timeout: 60_000 }).toBe(0)

    test.each(APPS)('%s answers HEAD with the headers, and holds nothing', async (app) => {
      const origin = await serveExport(app, { list: inBatches(docs), base, compress: true })
      const { status, headers } = await fetch(origin, { method: 'HEAD' })
      expect(status).toBe(200)
      expect(headers.get('content-disposition')).toBe('attachment; filename="export.csv"')
      await released()
    })

    test('a file fails if its transaction ends before it has been read', async () => {
      const file = await db.transaction((trx) => exportList(trx('doc'), '', { list: inBatches(docs) }))
      await expect(file.text()).rejects.toMatchObject({ name: 'QueryError' })
      await released()
    })

    describe.each(ADAPTERS)('on %s', (app) => {
      test("two tenants' listeners, relations, `keep` and `map` run in their own context for every batch", async () => {
        const storage = new AsyncLocalStorage()
        const tenant = () => storage.getStore() ?? 'nobody'
        const scope = (builder) => builder._single?.table === 'owner' && builder.where('tenant', tenant())
        db.on('start', scope)
        onTestFinished(() => db.off('start', scope))
        const owners = defineList({ fields: { n: 'integer', tenant: 'string', seen: 'string' }, key: 'n' })
        const one = () => db('owner').select('n', 'tenant', db.raw(`'${tenant()}' as seen`))
        const list = docs.with({
          strategy: 'cursor',
          secret: 's'.repeat(32),
          relations: { owner: { one, from: 'owner_id', to: 'n', list: owners } },
          defaultIncludes: ['owner'],
        })
        const options = {
          keep: (rows) => rows.filter(({ id }) => tenant() === (id % 2 ? 'ann' : 'bob')),
          map: (row) => ({ ...row, mapped: tenant() }),
          columns: ['id', 'owner.tenant', 'owner.seen', 'mapped'],
        }
        const around = (headers, next) => storage.run(headers.tenant, next)
        const origin = await serveExport(app, { list: inBatches(list), base, options, around, compress: true })
        const [ann, bob] = await Promise.all(
          ['ann', 'bob'].map((name) => linesOf(fetch(origin, { headers: { tenant: name } }))),
        )
        expect(ann).toEqual(range(1, ROWS / 2).map((n) => `${2 * n - 1},ann,ann,ann`))
        expect(bob).toEqual(range(1, ROWS / 2).map((n) => `${2 * n},bob,bob,bob`))
      })

      test('a reader who leaves from behind compression frees the connection', async () => {
        const { map, open, reached } = gateAt(8)
        const origin = await serveExport(app, { list: inBatches(docs), base, options: { map }, compress: true })
        const request = get(origin, { headers: { 'accept-encoding': 'gzip' }, agent: false }).on('error', () => {})
        await vi.waitFor(() => expect(reached).toHaveBeenCalled(), 60_000)
        expect(await held()).toBe(1)
        await new Promise((closed) => request.once('close', closed).destroy())
        open()
        await released()
      })

      // SQLite has one connection, which its exports do not hold.
      testIf(engine !== 'sqlite', 'SQLite has one connection')(
        'six exports hold half of the pool, and each is whole in its turn',
        async () => {
          const { map, open, reached } = gateAt(8)
          const started = vi.fn(base)
          const origin = await serveExport(app, { list: inBatches(docs), base: started, options: { map } })
          const files = range(1, 6).map(() => linesOf(fetch(origin)))
          await vi.waitFor(() => {
            expect(started).toHaveBeenCalledTimes(6)
            expect(reached).toHaveBeenCalledTimes(2)
          }, 60_000)
          expect(await base()).toHaveLength(ROWS)
          expect(await held()).toBe(2)
          open()
          for (const lines of await Promise.all(files)) expect(lines).toHaveLength(ROWS)
          await released()
        },
      )

      test('too many rows are a 400 and no file, though the protocol refuses pages with a 200', async () => {
        const list = docs.with({ protocol: dataTables(), limits: { exportRows: ROWS - 1 } })
        const response = await fetch(`${await serveExport(app, { list, base })}/?draw=1`)
        expect(response.headers.has('content-disposition')).toBe(false)
        expect(await response.json()).toMatchObject({ status: 400, code: 'limit_exceeded' })
        await released()
      })
    })
  },
)
