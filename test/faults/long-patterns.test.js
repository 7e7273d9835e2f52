import { defineList, fromArray, muiDataGrid, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'
import { testIf } from '../support/skips.js'

const towns = defineList({ fields: { id: 'integer', name: 'string' }, search: ['name'], like: { ignoreAccents: true } })
const grid = towns.with({ protocol: muiDataGrid() })
const equalTo = (value) => ({ filterModel: { items: [{ field: 'name', operator: 'equals', value }] } })

const expectRefusal = (reply, words) =>
  expect(reply).rejects.toMatchObject({ status: 400, code: 'limit_exceeded', message: expect.stringContaining(words) })

test("a grid's equality that ignores accents is held to the length of a search", () =>
  expectRefusal(paginate(fromArray([]), equalTo('x'.repeat(1001)), { list: grid }), 'too many characters'))

await onEachDatabase(
  // The name is long, as a database may try a pattern only on text that could match it.
  (db) => createTable(db, 'town', { id: 'integer', name: 'text' }, [[1, 'ö'.repeat(1000)]]),
  (db, engine) => {
    const expectTooLong = (list, params) =>
      expectRefusal(paginate(db('town'), params, { list }), 'too long for the database')

    testIf(engine === 'postgres' || db.isMySql, 'the database refuses so long a pattern')(
      'the longest text is matched without accents',
      async () => {
        const { items } = await paginate(db('town'), { search: 'o'.repeat(1000) }, { list: towns })
        expect(items.map(({ id }) => id)).toEqual([1])
      },
    )

    testIf(!db.isMySql, 'MySQL matches longer patterns')(
      'a text that is too long for the database to match without accents is refused',
      async () => {
        // PostgreSQL can match all that the default limit lets through.
        if (engine === 'postgres')
          return expectTooLong(towns.with({ limits: { searchLength: 20_000 } }), { search: 'x'.repeat(20_000) })
        const text = 'o'.repeat(1000)
        await expectTooLong(towns, { search: text })
        await expectTooLong(towns, { filters: ['name', 'like', text] })
        await expectTooLong(grid, equalTo(text))
      },
    )
  },
)
