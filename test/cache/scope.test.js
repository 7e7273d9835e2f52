import { defineList, paginate } from 'pagewright'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'

const fields = { id: 'integer' }
const listOf = (scope, store = new Map()) =>
  defineList({ fields, defaultSize: 2, facets: { id: true }, cache: { ttl: 600_000, pages: true, scope, store } })

function watchWarnings() {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  return warn
}

await onEachDatabase(
  (db) =>
    createTable(
      db,
      'line',
      fields,
      range(1, 9).map((id) => [id]),
    ),
  (db) => {
    const page = (list, on = db, context = {}) => paginate(on('line'), 'facets=id', { list, context })

    /** The first page of a tenant whose transaction shows other rows for the same SQL, as row-level security does. */
    async function firstIdsOf(tenant, list) {
      const trx = await db.transaction()
      await trx('line').where('id', '<', tenant).delete()
      return ids((await page(list, trx, { tenant }).finally(() => trx.rollback())).items)
    }

    test.each([
      ['undefined', () => undefined],
      ['a promise of undefined', async () => undefined],
      ['NaN', () => Number.NaN],
      ['an array with undefined', () => ['eu', undefined]],
      ['an object with NaN deep inside', () => ({ user: { tenants: [Number.NaN] } })],
      ['an invalid date', () => new Date(Number.NaN)],
      ['an object whose JSON has undefined', () => ({ toJSON: () => ({ id: undefined }) })],
      ['a Set', () => new Set([1])],
    ])('a scope that gives %s caches nothing, and warns once', async (_, scope) => {
      const [warn, store] = [watchWarnings(), new Map()]
      const list = listOf(scope, store)
      expect(await firstIdsOf(5, list)).toEqual([5, 6])
      expect(await firstIdsOf(1, list)).toEqual([1, 2])
      await page(list.with({ maxSize: 5 }))
      expect(store.size).toBe(0)
      expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('`scope`'), 'PagewrightWarning')
    })

    test('a scope that gives null is cached outside a transaction, and not inside one', async () => {
      const warn = watchWarnings()
      const list = listOf(() => null)
      await page(list)
      expect(await statementsOf(db, () => page(list))).toEqual([])
      expect(await firstIdsOf(5, list)).toEqual([5, 6])
      expect(await firstIdsOf(3, list)).toEqual([3, 4])
      expect(warn).not.toHaveBeenCalled()
    })

    test.each([[0], [''], [false], [['eu', null]], [{ id: 1n, since: new Date(0) }], [Buffer.from('id')]])(
      'the scope %o is cached',
      async (scope) => {
        const list = listOf(() => scope)
        await page(list)
        expect(await statementsOf(db, () => page(list))).toEqual([])
      },
    )

    test("each tenant's transactions are served its own entries", async () => {
      const list = listOf(({ tenant }) => tenant)
      for (const tenant of [5, 1]) await firstIdsOf(tenant, list)
      const sent = await statementsOf(db, async () => {
        for (const tenant of [5, 1]) expect(await firstIdsOf(tenant, list)).toEqual([tenant, tenant + 1])
      })
      expect(sent.filter(({ sql }) => sql.startsWith('select'))).toEqual([])
    })
  },
)
