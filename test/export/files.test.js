import { parse } from 'csv-parse/sync'
import fc from 'fast-check'
import {
  agGrid,
  applyFilters,
  defineList,
  exportList,
  fromArray,
  jsonApi,
  paginate,
  parseQuery,
  streamItems,
} from 'pagewright'
import { expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { connect, createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { createShop, makerFields, productFields } from '../support/shop.js'
import { testIf } from '../support/skips.js'
import { expectIdle } from '../support/sleepers.js'

const inBatchesOf = (batch, list) => ({ ...list, thresholds: { ...list.thresholds, batch } })
const textOf = async (response) => Buffer.from(await (await response).arrayBuffer()).toString()

async function all(items) {
  const found = []
  for await (const item of items) found.push(item)
  return found
}

test('an independent parser reads back every cell, with formulas made text and numbers left alone', () => {
  const list = defineList({
    fields: { id: 'integer', text: 'string', sum: 'decimal', tags: { type: 'array', of: 'string' } },
  })
  const text = fc.string({ unit: fc.constantFrom(...'=+-@\t\r\n",;\' a1é😀\\') })
  const row = fc.record({
    text: fc.option(text),
    sum: fc.option(fc.constantFrom('-1.50', '0', '12')),
    tags: fc.option(fc.array(text)),
  })
  return fc.assert(
    fc.asyncProperty(fc.array(row), fc.constantFrom(',', ';', '\t', '|'), async (some, delimiter) => {
      const rows = some.map((one, i) => ({ id: i - 3, ...one }))
      const file = await textOf(exportList(fromArray(rows), '', { list: inBatchesOf(3, list), delimiter }))
      const cell = (value) =>
        '\t\r'.includes(value?.[0] ?? 'none') || '=+-@'.includes(value?.trim()[0] ?? 'none')
          ? `'${value}`
          : (value ?? '')
      expect(parse(file, { bom: true, delimiter, record_delimiter: '\r\n' })).toEqual([
        ['id', 'text', 'sum', 'tags'],
        ...rows.map(({ id, text, sum, tags }) => [String(id), cell(text), sum ?? '', tags ? JSON.stringify(tags) : '']),
      ])
    }),
    seeded(200),
  )
})

const notes = defineList({ fields: { id: 'integer', note: 'string', hash: { type: 'string', hidden: true } } })
const NOTES = fromArray([
  { id: 1, note: null, hash: 'secret', extra: 'x' },
  { id: 2, note: 'a, b', hash: 'secret', extra: 'y' },
])

test.each([
  ['', {}, '\ufeffid,note\r\n1,\r\n2,"a, b"\r\n'],
  ['fields=note', { bom: false, headers: false }, '""\r\n"a, b"\r\n'],
  [
    'fields=note,id&sort=-id&page=5',
    { bom: false, delimiter: ';', headers: { id: '=No.' } },
    "note;'=No.\r\na, b;2\r\n;1\r\n",
  ],
  ['filters=["id",0]', { bom: false }, 'id,note\r\n'],
  ['', { bom: false, map: (row) => ({ ...row, id: `-${row.extra}` }) }, 'id,note\r\n\'-x,\r\n\'-y,"a, b"\r\n'],
  ['size=1', { format: 'ndjson' }, '{"id":1,"note":null,"extra":"x"}\n{"id":2,"note":"a, b","extra":"y"}\n'],
])('"%s" with %j gives its file, and never a hidden field', async (request, options, expected) => {
  expect(await textOf(exportList(NOTES, request, { list: notes, ...options }))).toBe(expected)
})

test.each([
  ['report.csv', 'attachment; filename="report.csv"'],
  ['../a"b\r\nX: é.csv', `attachment; filename=".._a_b__X: _.csv"; filename*=UTF-8''.._a%22b__X%3A%20%C3%A9.csv`],
])('the file name %j stays a name', async (filename, expected) => {
  expect((await exportList(NOTES, '', { list: notes, filename })).headers.get('content-disposition')).toBe(expected)
})

test.each([
  ['fields=hash', {}, { code: 'unknown_field' }],
  ['', { list: notes.with({ limits: { exportRows: 1 } }) }, { code: 'limit_exceeded', message: /More than 1 rows/ }],
  ['', { format: 'xlsx' }, { name: 'ConfigError', message: /csv, ndjson/ }],
  ['', { delimiter: '"' }, { name: 'ConfigError' }],
  ['', { headers: { nte: 'Note' } }, { name: 'ConfigError', message: /"note"/ }],
])('"%s" with %j rejects before any byte', (request, options, error) =>
  expect(exportList(NOTES, request, { list: notes, ...options })).rejects.toMatchObject(error),
)

test('limits.includedRows bounds each row of an export, and a CSV file reads only the relations that it shows', async () => {
  const parts = fromArray(range(1, 12).map((id) => ({ id, kit_id: (id % 4) + 1 })))
  const kits = fromArray(range(1, 4).map((id) => ({ id })))
  const fields = { id: 'integer' }
  const relations = { parts: { many: parts, from: 'id', to: 'kit_id', list: defineList({ fields }) } }
  const upTo = (includedRows) => ({
    list: defineList({ fields, relations, defaultIncludes: ['parts'], limits: { includedRows } }),
  })
  expect(await all(streamItems(kits, '', upTo(3)))).toEqual((await paginate(kits, '', upTo(12))).items)
  await expect(all(streamItems(kits, '', upTo(2)))).rejects.toMatchObject({ code: 'limit_exceeded' })
  expect(await textOf(exportList(kits, '', { ...upTo(2), bom: false }))).toBe('id\r\n1\r\n2\r\n3\r\n4\r\n')
})

test.each([
  ['fields[notes]=note&page[size]=5000', 'id,note\r\n1,\r\n2,"a, b"\r\n'],
  ['fields[notes]=&sort=-id&page[number]=2', 'id\r\n2\r\n1\r\n'],
])('under JSON:API, "%s" chooses the columns, whatever its page', async (request, expected) => {
  const list = notes.with({
    fields: { id: 'integer', note: 'string', extra: 'string' },
    protocol: jsonApi({ type: 'notes' }),
    strict: true,
  })
  expect(await textOf(exportList(NOTES, request, { list, bom: false }))).toBe(expected)
})

test("a grid's own request exports what the grid shows, beyond its block", async () => {
  const request = { startRow: 0, endRow: 1, sortModel: [{ colId: 'id', sort: 'desc' }], filterModel: {} }
  expect(ids(await all(streamItems(NOTES, request, { list: notes.with({ protocol: agGrid() }) })))).toEqual([2, 1])
})

await onEachDatabase(
  async (db) => {
    await createShop(db)
    await createTable(
      db,
      'line',
      { id: 'integer', n: 'integer' },
      range(1, 50).map((id) => [id, id % 7 ? id % 5 : null]),
    )
  },
  (db, engine) => {
    const products = defineList({
      fields: productFields,
      relations: {
        maker: {
          one: (context) => db('maker').whereNot('id', context.without ?? 0),
          from: 'maker_id',
          to: 'id',
          list: defineList({ fields: makerFields }),
        },
      },
    })
    const lines = defineList({ fields: { id: 'integer', n: 'integer' }, defaultSize: 100 })
    const linesOf = async (on, list = lines) => (await paginate(on('line'), 'sort=-n', { list })).items

    test('the items of a stream are those of the pages, includes and all', async () => {
      const request = { sort: '-price,added_at', includes: 'maker', filters: ['id', '>', 1] }
      const { items } = await paginate(db('product'), request, { list: products })
      for (const batch of [2, 3, 6, 100])
        expect(
          await all(streamItems(db('product'), { ...request, size: 1 }, { list: inBatchesOf(batch, products) })),
        ).toEqual(items)
      const file = await textOf(
        exportList(db('product'), 'fields=maker.name,id&filters[id][gt]=4', {
          list: inBatchesOf(2, products),
          bom: false,
        }),
      )
      expect(file).toBe('maker.name,id\r\nMoulds & Co,5\r\n,6\r\nAcme,7\r\n')
    })

    test('parseQuery takes a context for the callbacks of its list', async () => {
      const query = await parseQuery({ filters: ['maker.id', '<', 3] }, products, { context: { without: 2 } })
      expect(ids(await applyFilters(db('product'), query).orderBy('id'))).toEqual([1, 2])
    })

    test('the rows are sorted once, however many batches there are', async () => {
      const sent = await statementsOf(db, () => all(streamItems(db('line'), 'sort=n', { list: inBatchesOf(5, lines) })))
      expect(sent.filter(({ sql }) => /order by pw/.test(sql))).toHaveLength(1)
    })

    test("a stream sees its transaction's work, and leaves that usable", async () => {
      const trx = await db.transaction()
      await trx('line').where('id', '>', 20).delete()
      for await (const _ of streamItems(trx('line'), '', { list: inBatchesOf(3, lines) })) break
      const streamed = await all(streamItems(trx('line'), 'sort=-n', { list: inBatchesOf(3, lines) }))
      expect([streamed.length, streamed]).toEqual([20, await linesOf(trx)])
      await trx.rollback()
    })

    test.each(['id', false])(
      'with the key %s, a reader who pauses frees the connection and loses no row',
      async (key) => {
        const list = lines.with({ key, limits: { exportIdle: 1 } })
        const found = []
        const sent = await statementsOf(db, async () => {
          for await (const item of streamItems(db('line'), 'sort=-n', { list: inBatchesOf(10, list) })) {
            if (found.push(item) % 20 > 0) continue
            await new Promise((later) => setTimeout(later, 5))
            await expectIdle(db)
          }
        })
        expect(found).toEqual(await linesOf(db, list))
        expect(sent.filter(({ sql }) => /order by pw/.test(sql)).length).toBeGreaterThan(2)
      },
    )

    test('a list with no key breaks its stream if the rows move during a pause', async () => {
      await createTable(
        db,
        'log',
        { n: 'integer' },
        range(1, 30).map((n) => [n]),
      )
      const list = inBatchesOf(5, defineList({ fields: { n: 'integer' }, key: false, limits: { exportIdle: 1 } }))
      const reading = async () => {
        for await (const { n } of streamItems(db('log'), '', { list })) {
          await db('log').where({ n }).delete()
          await new Promise((later) => setTimeout(later, 2))
        }
      }
      await expect(reading()).rejects.toMatchObject({ code: 'query_failed' })
    })

    testIf(engine === 'sqlite', 'only SQLite exports through a temporary table')(
      'no temporary table is left behind',
      async () => {
        await (await exportList(db('line'), '', { list: inBatchesOf(5, lines) })).body.cancel()
        expect(await db('sqlite_temp_master')).toEqual([])
      },
    )

    testIf(engine !== 'sqlite', 'a second pool cannot reach an in-memory database')(
      'a pool of one connection serves other work between batches',
      async () => {
        const single = connect({ client: db.client.config.client, connection: db.url, pool: { min: 0, max: 1 } })
        const map = async (item) => (await single('line').where('id', item.id))[0]
        expect(await all(streamItems(single('line'), 'sort=-n', { list: inBatchesOf(7, lines), map }))).toEqual(
          await linesOf(db),
        )
        await single.destroy()
      },
    )
  },
)
