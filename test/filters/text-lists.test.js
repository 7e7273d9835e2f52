// A grid's list of values finds the same rows however long it is, and costs a lookup rather than a pattern for each.
import { agGrid, dataTables, defineList, fromArray, muiDataGrid, paginate, tabulator, tanstackTable } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { testIf } from '../support/skips.js'

const NAMES = [
  ...['Éa', 'éa', 'ea', 'EA', 'e\u0301a', 'ea ', ' ea', '', '  ', 'Łx', 'lx', 'ΟΔΌΣ', 'οδός', 'οδοσ', 'Ёж', 'ёЖ', 'еж'],
  ...['İz', 'iz', 'ız', 'STRAẞE', 'straße', 'strasse', '\u212Am', 'km', 'Ⱥb', 'ⱥb', '𐐀', '𐐨', '😀', '😁', '東京'],
  ...['a%', 'a_', 'a*', 'a?', '[a]', "a'b", 'a\\b', '12', 'Tiệp', 'TIE\u0323\u0302P', null],
]
const rows = NAMES.map((name, i) => ({ id: i + 1, name }))
const absent = (count) => Array.from({ length: count }, (_, i) => `${i.toString(36)} Élève`)

const own = {
  name: 'own',
  read: (params) => ({ filters: [{ param: 'test', filters: params.sent('test')[0] }] }),
  write: (page) => page,
}
const list = defineList({ fields: { id: 'integer', name: 'string' }, protocol: own, defaultSize: 100 })
const found = async (base, test, on = list) => ids((await paginate(base, { test }, { list: on })).items)

const anyOf = (operator, value) => ({ filterModel: { items: [{ field: 'name', operator, value }] } })
const GRIDS = [
  ['AG Grid', agGrid(), (values) => ({ endRow: 9, filterModel: { name: { filterType: 'set', values } } }), [1, 2]],
  ['MUI X', muiDataGrid(), (values) => anyOf('isAnyOf', values), [1, 2, 3, 4, 5]],
  ['Tabulator', tabulator(), (value) => ({ filter: [{ field: 'name', type: 'in', value }] }), [2]],
  ['TanStack Table', tanstackTable(), (value) => ({ columnFilters: [{ id: 'name', value }] }), [2]],
  [
    'DataTables',
    dataTables(),
    (list) => ({ draw: 1, columns: [{ data: 'id' }, { data: 'name', columnControl: { list } }] }),
    [2],
  ],
]

function declare(base) {
  test.each([
    { caseSensitive: true },
    { caseSensitive: false },
    { ignoreAccents: true },
    { ignoreAccents: true, caseSensitive: true },
    { trim: true },
  ])('with %j, a value in a list finds what it finds alone', async (options) => {
    for (const [i, name] of NAMES.filter((one) => one !== null).entries()) {
      const alone = await found(fromArray(rows), ['name', '=', name, options])
      const values = [name, ...absent(i % 4 === 0 ? 3 : 15)]
      expect(await found(base(), ['name', 'in', values, options]), name).toEqual(alone)
    }
  })

  test('a long "not in" leaves out its values and NULL', async () => {
    const others = ids(rows.slice(2, -1))
    expect(await found(base(), ['name', 'not in', ['ÉA', ...absent(30)], { caseSensitive: false }])).toEqual(others)
  })

  test('a field that ignores case takes a long list beyond ASCII', async () => {
    const anyCase = list.with({ fields: { id: 'integer', name: { type: 'string', ignoreCase: true } } })
    expect(await found(base(), ['name', 'in', ['ёж', ...absent(30)]], anyCase)).toEqual([15, 16])
  })

  test.each(GRIDS)('%s is served a list of 2,000 values', async (_, protocol, request, expected) => {
    const reply = await paginate(base(), request(['éa', ...absent(1999)]), { list: list.with({ protocol }) })
    expect(ids(reply.rowData ?? reply.rows ?? reply.data)).toEqual(expected)
  })
}

describe('array', () => declare(() => fromArray(rows)))

await onEachDatabase(
  (db) => createTable(db, 'word', { id: 'integer', name: 'string' }, rows),
  (db, engine) => {
    declare(() => db('word'))

    async function mostBound(test) {
      await found(db('word'), test)
      const sent = await statementsOf(db, () => found(db('word'), test))
      return Math.max(...sent.map(({ bindings = [] }) => bindings.length))
    }

    test('a long list binds little more than its values', async () => {
      expect(await mostBound(['name', 'in', absent(2000), { caseSensitive: false }])).toBeLessThan(2100)
    })

    test('many "starts with" share one allowance of index ranges', async () => {
      const tests = absent(90).flatMap((text) => ['or', ['name', 'starts with', `customer ${text}`]])
      expect(await mostBound(tests.slice(1))).toBeLessThan(1500)
    })

    testIf(engine === 'sqlite', "reads SQLite's query plan")(
      'a list whose values start alike is read from an index',
      async () => {
        await db.raw('create index word_name on word (name)')
        const values = absent(40).map((text) => `Customer ${text}`)
        const [{ sql, bindings }] = await statementsOf(db, () =>
          found(db('word'), ['name', 'in', values, { caseSensitive: false }]),
        )
        expect(JSON.stringify(await db.raw(`explain query plan ${sql}`, bindings))).toContain('word_name')
      },
    )

    testIf(engine === 'mariadb', 'only MariaDB has this limit')(
      'a list with more letters than the database can fold is refused',
      async () => {
        const letters = Array.from({ length: 0xd000 }, (_, code) => String.fromCodePoint(code))
        const capitals = letters.filter((letter) => letter !== letter.toLowerCase())
        const deseret = Array.from({ length: 40 }, (_, i) => String.fromCodePoint(0x10400 + i))
        await expect(
          found(db('word'), ['name', 'in', [...capitals, ...deseret], { caseSensitive: false }]),
        ).rejects.toMatchObject({ code: 'limit_exceeded' })
      },
    )
  },
)
