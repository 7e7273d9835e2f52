import { dataTables, defineList, fromArray, paginate, perPage } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'
import { serveOnEachFramework } from '../support/frameworks.js'
import { range } from '../support/numbers.js'

const ROWS = 30_000
const rows = range(1, ROWS).map((id) => ({ id }))
const list = defineList({ fields: { id: 'integer' } })

async function prepare(db, engine) {
  await createTable(db, 'line', { id: 'integer' }, rows)
  await db.raw(engine === 'mariadb' ? 'analyze table line' : 'analyze line')
}

await onEachDatabase(prepare, (db, engine) => {
  const page = (params, count, options) =>
    paginate(db('line'), params, { list: list.with({ count, ...options }), context: 'mine' })

  test('upTo caps the total, says so, and leaves `last` true to the rows', async () => {
    expect(await page('', { upTo: 50 })).toMatchObject({ total: 50, total_exact: false, max_page: 4 })
    expect(await page('page=9', { upTo: 50 })).toMatchObject({ total: 100, total_exact: false, last: false })
    expect(await page('', { upTo: 50 }, { strategy: 'cursor' })).toMatchObject({ total: 50, total_exact: false })
    expect(await page('', { upTo: 50 }, { protocol: perPage() })).toMatchObject({ total_exact: false })
    expect(await page('start=40', { upTo: 50 }, { protocol: dataTables() })).toMatchObject({ recordsFiltered: 51 })
    const within = await page('filters=["id","<=",50]', { upTo: 50 })
    expect([within.total, 'total_exact' in within]).toEqual([50, false])
  })

  test("an estimate is the planner's figure, unless that is small or there is none", async () => {
    const { total, total_exact } = await page('', 'estimate')
    expect([total > ROWS / 2 && total < ROWS * 2, total_exact]).toEqual([true, engine === 'sqlite' ? undefined : false])
    const small = await page('filters=["id","like","777"]', 'estimate')
    expect({ total: small.total, total_exact: small.total_exact }).toEqual({
      total: rows.filter(({ id }) => `${id}`.includes('777')).length,
      total_exact: undefined,
    })
  })

  test('a function is given the filtered query and the context', async () => {
    const count = async (query, context) => (context === 'mine' ? (await query.pluck('id')).length * 2 : 0)
    expect((await page('filters=["id","<",4]', count)).total).toBe(6)
    expect((await page('filters=["id","<",40]', (query) => query.count())).total).toBe(39)
    await expect(page('', () => 'many')).rejects.toThrow(/whole number from 0, but gave "many"/)
  })
})

describe.each(
  await serveOnEachFramework({ '/': [list.with({ count: { upTo: 50 } }), () => fromArray(rows.slice(0, 99))] }),
)('%s', (_, origin) => {
  test('a total that is not exact gives no last link and no X-Total-Count', async () => {
    const { headers } = await fetch(origin)
    expect({ link: headers.get('link'), 'x-total-count': headers.get('x-total-count') }).toEqual({
      link: '</?page=1>; rel="next"',
      'x-total-count': null,
    })
  })
})
