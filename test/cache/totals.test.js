import { setTimeout as sleep } from 'node:timers/promises'
import { defineList, paginate } from 'pagewright'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createTable, onEachDatabase, openDatabase, statementsOf } from '../support/databases.js'
import { importExtra } from '../support/extras.js'
import { range } from '../support/numbers.js'

const Keyv = await importExtra('keyv')

const fill = (db, count) =>
  createTable(
    db,
    'line',
    { id: 'integer' },
    range(1, count).map((id) => [id]),
  )
const cached = (options) =>
  defineList({ fields: { id: 'integer' }, defaultSize: 2, countCache: { ttl: 60_000, ...options } })
const other = await openDatabase('sqlite')
await fill(other, 77)

await onEachDatabase(
  (db) => fill(db, 30),
  (db) => {
    const total = async (list, params = '', base = db('line'), context = undefined) =>
      (await paginate(base, params, { list, context })).total
    const counts = async (work) => (await statementsOf(db, work)).filter(({ sql }) => sql.includes('count(')).length

    test.each([['memory', undefined], ['a Map', new Map()], ...(Keyv ? [['a Keyv', new Keyv()]] : [])])(
      'in %s, a total serves every page and sort until it is cleared',
      async (_, store) => {
        const list = cached({ store })
        const variant = list.with({ maxSize: 5 })
        expect(await counts(() => Promise.all(range(1, 20).map(() => total(list))))).toBe(1)
        expect(await counts(() => total(variant, 'page=3&sort=-id'))).toBe(0)
        expect(await list.clearCounts()).toBe(true)
        expect(await counts(() => total(variant))).toBe(1)
      },
    )

    test('a total lasts for its time to live', async () => {
      const list = cached({ ttl: 5, store: new Map() })
      expect(
        await counts(() =>
          total(list)
            .then(() => sleep(20))
            .then(() => total(list)),
        ),
      ).toBe(2)
    })

    test('other values, databases and scopes never share a total', async () => {
      const list = cached({ scope: (context) => context.tenant ?? null })
      const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
      onTestFinished(() => warn.mockRestore())
      const upTo = (id) => db('line').where('id', '<=', id)
      expect([await total(list, '', upTo(5), {}), await total(list, '', upTo(6), {})]).toEqual([5, 6])
      expect([await total(list, '', db('line'), {}), await total(list, '', other('line'), {})]).toEqual([30, 77])
      const tenants = [1, '1', 1n, new Set([1]), new Set([2]), 1]
      expect(
        await counts(async () => {
          for (const tenant of tenants) await total(list, '', db('line'), { tenant })
        }),
      ).toBe(5)
    })

    test("a transaction's total is not shared, unless a scope says whose it is", async () => {
      const list = cached()
      const trx = await db.transaction()
      await trx('line').where('id', '>', 9).delete()
      expect(await total(list, '', trx('line')).finally(() => trx.rollback())).toBe(9)
      expect(await total(list)).toBe(30)
    })

    test('a stale total neither ends a walk nor changes the rows', async () => {
      const list = cached()
      await total(list)
      await db('line').insert(range(31, 40).map((id) => ({ id })))
      onTestFinished(() => db('line').where('id', '>', 30).delete())
      expect(await paginate(db('line'), 'page=14', { list })).toMatchObject({
        items: [{ id: 29 }, { id: 30 }],
        last: false,
        total: 31,
      })
    })

    test('a count that was under way during a clearing is not kept', async () => {
      let calls = 0
      const list = cached().with({ count: () => (++calls === 1 ? list.clearCounts().then(() => 1) : 2) })
      expect([await total(list), await total(list), await total(list), calls]).toEqual([1, 2, 2, 2])
    })

    test('one request that gives up does not fail those that share its count', async () => {
      const controller = new AbortController()
      const count = vi.fn(() =>
        sleep(100)
          .then(() => controller.abort())
          .then(() => sleep(20, 30)),
      )
      const list = cached().with({ count })
      const leaving = paginate(db('line'), '', { list, signal: controller.signal }).catch((error) => error.name)
      await expect.poll(() => count.mock.calls.length, { interval: 1 }).toBe(1)
      expect([await total(list), await leaving, count.mock.calls.length]).toEqual([30, 'AbortError', 1])
    })

    test.each([
      [
        'throws',
        () => {
          throw new Error('down')
        },
      ],
      ['hangs', () => new Promise(() => {})],
    ])('a store that %s costs a recount and a warning', async (_, fail) => {
      const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
      onTestFinished(() => warn.mockRestore())
      const list = cached({ store: { get: fail, set: fail } })
      expect([await total(list), await list.clearCounts(), warn.mock.calls.length]).toEqual([30, false, 1])
    })

    test('junk in the store is a miss', async () => {
      expect(await total(cached({ store: { get: () => 'junk', set() {} } }))).toBe(30)
    })
  },
)
