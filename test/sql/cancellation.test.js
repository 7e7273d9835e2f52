import { defineList, fromArray, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'
import { range } from '../support/numbers.js'
import { expectIdle, sleeper } from '../support/sleepers.js'

const list = defineList({ fields: { id: 'integer' } })

await onEachDatabase(
  (db) =>
    createTable(
      db,
      'line',
      { id: 'integer' },
      range(1, 30).map((id) => [id]),
    ),
  (db) => {
    const { slow, started, stopped } = sleeper(db, db)
    async function expectRecovered() {
      await stopped()
      await expectIdle(db)
      expect((await paginate(db('line'), '', { list })).total).toBe(30)
    }

    test.each([
      ["the list's timeout", () => paginate(slow(), '', { list: list.with({ timeout: 200 }) })],
      ["the base's own timeout", () => paginate(slow().timeout(200), '', { list })],
      ['a timeout on a deep page', () => paginate(slow(), 'page=500', { list: list.with({ timeout: 200 }) })],
      ['a timeout with no list', () => paginate(slow().timeout(200), '')],
      [
        'a timeout in a transaction',
        () => db.transaction((trx) => paginate(slow(trx), '', { list: list.with({ timeout: 200 }) })),
      ],
    ])('%s is a 504, and stops the statement', async (_, page) => {
      await expect(page()).rejects.toMatchObject({ name: 'QueryError', status: 504, code: 'query_timeout' })
      await expectRecovered()
    })

    test.each(['', 'page=500'])('a signal stops the statement of "%s", and gives its reason', async (params) => {
      const controller = new AbortController()
      const page = paginate(slow(), params, { list, signal: controller.signal }).catch((error) => error)
      await started()
      controller.abort(new Error('enough'))
      expect(await page).toBe(controller.signal.reason)
      await expectRecovered()
    })
  },
  { sqlite: 'a running statement cannot be stopped' },
)

test('a signal that has aborted already stops any source', async () => {
  await expect(paginate(fromArray([]), '', { list, signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: 'AbortError',
  })
})
