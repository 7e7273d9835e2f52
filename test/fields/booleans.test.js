import { defineList, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { connect, createTable, onEachDatabase, settingsOf, statementsOf } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { testIf } from '../support/skips.js'
import { walkBothWays } from '../support/walks.js'

await onEachDatabase(
  () => {},
  (db, engine) => {
    async function accounts(type, index) {
      const rows = range(1, 2000).map((id) => [id, 1, id % 2, id])
      await createTable(db, 'account', { id: 'integer', shop: 'integer', active: type, joined: 'integer' }, rows)
      if (index) await db.raw(`create index by_state on account (${index})`)
      await db.raw(engine === 'sqlite' ? 'analyze' : 'analyze table account')
      const list = defineList({ fields: { id: 'integer', active: 'boolean', joined: 'integer' }, count: 'none' })
      return async (value, base = db('account')) =>
        ids((await paginate(base, { filters: ['active', value], sort: '-joined,-id', size: 2 }, { list })).items)
    }

    test.each([
      ['tinyint(1)', 'active, joined', {}],
      ['tinyint(1)', 'shop, active, joined', { shop: 1 }],
      ['bit(1)', 'active, joined', {}],
    ])('with a %s, an index on (%s) gives the order', async (type, index, where) => {
      const newest = await accounts(type, index)
      for (const value of [true, false]) {
        const base = () => db('account').where(where)
        expect(await newest(value, base())).toEqual(value ? [1999, 1997] : [2000, 1998])
        const { sql, bindings } = (await statementsOf(db, () => newest(value, base()))).at(-1)
        const plan = await db.raw(
          `explain ${engine === 'sqlite' ? 'query plan' : 'format=traditional'} ${sql}`,
          bindings,
        )
        expect(JSON.stringify(plan)).toContain('by_state')
        expect(JSON.stringify(plan)).not.toMatch(/filesort|TEMP B-TREE/)
      }
    })

    const others = engine === 'sqlite' ? [2, -1, 0.5, 'true'] : [2, -1]
    test.each(others)('a row that becomes %s is found by the next request', async (active) => {
      const newest = await accounts('tinyint(1)', 'active, joined')
      expect(await newest(true)).toEqual([1999, 1997])
      await db('account').where('id', 2000).update({ active })
      expect([await newest(true), await newest(false)]).toEqual([
        [2000, 1999],
        [1998, 1996],
      ])
    })

    const asText =
      engine === 'mariadb' &&
      connect({
        client: 'mysql2',
        connection: { ...settingsOf(db.url), supportBigNumbers: true, bigNumberStrings: true },
      })
    testIf(asText, 'needs mysql2').each(['tinyint(1)', 'bit(8)'])(
      'a cursor follows a %s under bigNumberStrings',
      async (active) => {
        await createTable(db, 'flag', { id: 'integer', active }, [
          [1, 2],
          [2, 0],
          [3, 1],
          [4, 10],
        ])
        await db.raw('create index by_flag on flag (active)')
        const list = defineList({ fields: { id: 'integer', active: 'boolean' }, strategy: 'cursor' })
        const walked = await walkBothWays(() => asText('flag'), { sort: 'active', size: 1 }, { list })
        expect(walked).toEqual({ forward: [2, 3, 1, 4], backward: [2, 3, 1, 4] })
      },
    )

    test('a column with no index is not scanned for other values', async () => {
      const newest = await accounts('tinyint(1)', 'joined')
      await newest(true)
      expect(await statementsOf(db, () => newest(true))).toHaveLength(1)
    })
  },
  { postgres: 'it has a boolean type' },
)
