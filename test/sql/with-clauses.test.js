import { defineList, paginate, streamItems } from 'pagewright'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { testIf } from '../support/skips.js'

const fields = { id: 'integer', shop: 'integer', score: 'integer' }
const rows = range(1, 20_000).map((id) => ({ id, shop: id % 2, score: id % 1000 }))
const list = defineList({ fields })

await onEachDatabase(
  async (db, engine) => {
    await createTable(db, 'line', fields, rows)
    await db.raw('create index line_score on line (score, id)')
    if (engine === 'postgres') await db.raw('analyze line')
  },
  (db, engine) => {
    const withCte = () => db.with('mine', db('line').where('shop', 1)).from('mine').where('id', '>', 2)
    const bare = () => db('line').where('shop', 1).where('id', '>', 2)

    test.each(['sort=score', 'sort=score&page=60', 'sort=-score&page=900', 'filters[score]=7&page=1'])(
      'a base with WITH gives the rows of the bare query for %s',
      async (params) =>
        expect(await paginate(withCte(), params, { list })).toEqual(await paginate(bare(), params, { list })),
    )

    test('a base with WITH can be estimated and exported', async () => {
      expect((await paginate(withCte(), '', { list: list.with({ count: 'estimate' }) })).total).toBe(9999)
      let count = 0
      for await (const _ of streamItems(withCte(), 'sort=score', { list })) count++
      expect(count).toBe(9999)
    })

    testIf(engine === 'postgres', 'only PostgreSQL moves the clause').each([
      ['a first page', {}, 'sort=score'],
      ['a deep page', {}, 'sort=score&page=60'],
      ['a cursor', { strategy: 'cursor' }, 'sort=score'],
    ])('%s of a base with WITH is read from the index', async (_, options, params) => {
      const own = list.with({ count: 'none', ...options })
      const { next_cursor } = await paginate(withCte(), params, { list: own })
      const request = next_cursor ? `${params}&after=${next_cursor}` : params
      const [{ sql, bindings }] = await statementsOf(db, () => paginate(withCte(), request, { list: own }))
      const plan = JSON.stringify((await db.raw(`explain ${sql.replace(/\$\d+/g, '?')}`, bindings)).rows)
      expect(plan).toContain('line_score')
      expect(plan).not.toMatch(/Seq Scan|CTE Scan/)
    })

    testIf(engine !== 'sqlite', 'SQLite takes such a CTE for a circular one')(
      'a CTE that is named like a table does not hide it from a relation or a named filter',
      async () => {
        const odd = db.with('line', db('line').where('shop', 1)).from('line')
        const own = list.with({
          relations: {
            previous: { one: db('line').select('*', db.raw('id + 1 as next')), from: 'id', to: 'next', list },
          },
          namedFilters: {
            evens: { schema: z.string(), where: (group) => group.whereExists(db('line').where('shop', 0)) },
          },
        })
        for (const params of ['filters[previous.shop]=0&filters[id][lt]=6', 'evens=1&filters[id][in]=3,5'])
          expect(ids((await paginate(odd, params, { list: own })).items)).toEqual([3, 5])
      },
    )

    test('a base and a relation may each have CTEs with values, one of them recursive', async () => {
      const counted = db
        .withRecursive('upto', ['n'], db.raw('select 1 union all select n + 1 from upto where n < ?', [5]))
        .from('upto')
      const relations = {
        early: { many: counted, from: 'id', to: 'n', list: defineList({ fields: { n: 'integer' }, key: 'n' }) },
      }
      const { items } = await paginate(withCte(), 'filters[early.n][gt]=0', { list: list.with({ relations }) })
      expect(ids(items)).toEqual([3, 5])
    })
  },
)
