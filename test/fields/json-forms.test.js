import { defineList, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { createShop, productFields, uuid } from '../support/shop.js'
import { testIf } from '../support/skips.js'

await onEachDatabase(createShop, (db, engine) => {
  test('each type has one JSON form', async () => {
    const { items } = await paginate(
      db('product'),
      { filters: ['id', [1, 6]] },
      { list: defineList({ fields: productFields }) },
    )
    expect(items[0]).toEqual({
      id: 1,
      name: 'Tea_pot',
      shelf: 'A',
      stock: 5,
      maker_id: 1,
      price: '12.25',
      weight: 0.1,
      serial: '9007199254740993',
      on_sale: true,
      added_at: '2024-03-01T10:00:00.000200Z',
      expires: '2025-01-31',
      ref: uuid(1),
    })
    expect(items[1]).toMatchObject({ price: null, serial: null, ref: null, added_at: '2024-02-29T12:00:00.500Z' })
  })

  test('a column that holds another type is a ConfigError with the mend', async () => {
    const list = defineList({ fields: { id: 'integer', serial: 'integer' } })
    await expect(paginate(db('product'), '', { list })).rejects.toThrow(/"serial".*Declare it 'bigint'/)
  })

  testIf(engine === 'postgres', "these are PostgreSQL's column types")(
    'timestamptz, real and enum columns work as their fields say',
    async () => {
      await db.raw("create type mood as enum ('sad', 'glad')")
      await createTable(db, 'odd', { id: 'integer', at: 'timestamptz', ratio: 'real', mood: 'mood' }, [
        [1, '2024-03-01 10:00+05', 0.1, 'glad'],
      ])
      const list = defineList({
        fields: { id: 'integer', at: 'datetime', ratio: 'number', mood: 'string' },
        timeZone: 'Asia/Tokyo',
      })
      const page = (filters) => paginate(db('odd'), { filters }, { list })
      const { items } = await page([
        ['at', '2024-03-01T14:00'],
        ['and'],
        ['ratio', 0.1],
        ['and'],
        ['mood', 'like', 'LA'],
      ])
      expect(items).toEqual([{ id: 1, at: '2024-03-01T05:00:00.000Z', ratio: 0.1, mood: 'glad' }])
      await expect(page(['mood', 'cross'])).rejects.toMatchObject({ code: 'invalid_value' })
    },
  )

  testIf(engine === 'sqlite', 'only SQLite lacks a type for times').each([
    ['milliseconds', (iso) => Date.parse(iso)],
    ['iso', (iso) => iso],
    ['text', (iso) => iso.slice(0, 19).replace('T', ' ')],
  ])('times stored as %s filter alike, and use their index under storedAs', async (storedAs, store) => {
    const times = [
      '2024-02-29T23:59:59.000Z',
      '2024-03-01T00:00:00.000Z',
      '2024-03-01T23:59:59.000Z',
      '2024-03-02T00:00:00.000Z',
    ]
    await createTable(
      db,
      'event',
      { id: 'integer', at: 'datetime' },
      times.map((time, i) => [i + 1, store(time)]),
    )
    await db.raw('create index event_at on event (at)')
    let last
    for (const at of ['datetime', { type: 'datetime', storedAs }]) {
      const list = defineList({ fields: { id: 'integer', at }, onPage: (report) => (last = report.statements[0]) })
      const { items } = await paginate(db('event'), { filters: ['at', '2024-03-01'] }, { list })
      expect([ids(items), items[0].at]).toEqual([[2, 3], times[1]])
    }
    expect(JSON.stringify(await db.raw(`explain query plan ${last.sql}`, last.bindings))).toMatch(/SEARCH.*event_at/)
  })
})
