// Vitest fails the run on any unhandled rejection, so each of these holds that too.
import { defineList } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { connect, createTable, openDatabase } from '../support/databases.js'
import { serveOnEachFramework } from '../support/frameworks.js'
import { range } from '../support/numbers.js'
import { expectIdle, sleeper } from '../support/sleepers.js'

const list = defineList({ fields: { id: 'integer' } })

for (const engine of ['postgres', 'mariadb']) {
  const watcher = await openDatabase(engine)
  if (!watcher) {
    test.skip(`${engine} needs its server`, () => {})
    continue
  }
  await createTable(
    watcher,
    'line',
    { id: 'integer' },
    range(1, 30).map((id) => [id]),
  )
  const db = connect({
    client: watcher.client.driverName,
    connection: watcher.url,
    pool: { min: 0, max: 2 },
    acquireConnectionTimeout: 1500,
  })
  const { slow, started, stopped, kill } = sleeper(db, watcher)
  const servers = await serveOnEachFramework({
    '/lines': [list, () => db('line')],
    '/slow': [list, () => slow()],
    '/hasty': [list.with({ timeout: 200 }), (request) => (request.url.includes('slow') ? slow() : db('line'))],
  })

  describe.each(servers)(`${engine} under %s`, (_, origin) => {
    async function expectFailure(pending, status, code) {
      const response = await pending
      const text = await response.text()
      expect([response.status, JSON.parse(text).code]).toEqual([status, code])
      expect(text).not.toMatch(/select|sleep/i)
    }

    async function expectRecovered() {
      await stopped()
      await expectIdle(db)
      for (const response of await Promise.all(range(1, 4).map(() => fetch(`${origin}/lines`))))
        expect((await response.json()).total).toBe(30)
    }

    test.each(['/slow?count', '/slow?page=500'])('connections killed during %s give a 500', async (path) => {
      const pending = fetch(origin + path)
      await started()
      await kill()
      await expectFailure(pending, 500, 'query_failed')
      await expectRecovered()
    })

    test.each(['/lines', '/hasty', '/hasty?page=500'])('an exhausted pool gives %s a 504', async (path) => {
      const held = await Promise.all([db.transaction(), db.transaction()])
      await expectFailure(fetch(origin + path), 504, 'query_timeout').finally(() =>
        Promise.all(held.map((trx) => trx.rollback())),
      )
      await expectRecovered()
    })

    test('a statement that times out gives a 504, and is cancelled', async () => {
      await expectFailure(fetch(`${origin}/hasty?slow`), 504, 'query_timeout')
      await expectRecovered()
    })

    test('a client that hangs up has its statements cancelled', async () => {
      const controller = new AbortController()
      const pending = fetch(`${origin}/slow`, { signal: controller.signal }).catch(() => {})
      await started()
      controller.abort()
      await pending
      await expectRecovered()
    })
  })
}
