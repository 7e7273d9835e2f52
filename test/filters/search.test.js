import fc from 'fast-check'
import { agGrid, dataTables, defineList, fromArray, paginate, select2 } from 'pagewright'
import { expect, test } from 'vitest'
import { foldings } from '../../src/text/words.ts'
import { seeded } from '../support/arbitraries.js'
import { createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { testIf } from '../support/skips.js'
import { textIndexFor } from '../support/text-index.js'

const NAMES = [
  'São Tomé',
  'Sao Jose',
  'Göteborg',
  'Go\u0308ttingen',
  'Białystok',
  'Ærøskøbing',
  'The Dalles',
  "Côte-d'Or",
  'İzmir',
  'Ἀθῆναι',
  'Йошкар-Ола',
  '東京 都',
  'a.b@example.com',
  '<b>bold</b>',
  '🥰love',
  'route_66',
  `${'long'.repeat(30)} tail`,
  'Straße',
  '',
]
const places = NAMES.map((name, i) => ({ id: i + 1, name, note: i % 3 ? null : 'on a hill' }))
const named = (...names) => names.map((name) => NAMES.findIndex((one) => one.startsWith(name)) + 1)
const plain = defineList({
  fields: { id: 'integer', name: 'string', note: 'string' },
  search: ['name', 'note'],
  defaultSize: 1000,
})
const unaccented = plain.with({ like: { ignoreAccents: true } })
const indexed = plain.with({ fullText: { table: 'place' } })

const PIECES = [...'aAáeÉiİıkKoøŁlsßσςΣйи1 -_.%!*"[é😀', 'e\u0301', '\u212A', 'the', 'de']
const text = (maxLength) => fc.array(fc.constantFrom(...PIECES), { maxLength }).map((pieces) => pieces.join(''))
const samples = fc.sample(text(5), { seed: 3, numRuns: 500 }).map((name, i) => ({ id: i + 1, name, note: null }))

const run = async (db, statements) => {
  for (const statement of statements) await db.raw(statement)
}

await onEachDatabase(
  async (db) => {
    await createTable(db, 'place', { id: 'integer', name: 'text', note: 'string' }, places)
    await run(db, textIndexFor(db, indexed).up)
    await createTable(db, 'sample', { id: 'integer', name: 'varchar(40)', note: 'string' }, samples)
  },
  (db, engine) => {
    const found = async (params, list, base = db('place')) => ids((await paginate(base, params, { list })).items)

    test.each([
      ['sao', ['São', 'Sao']],
      ['JOSÉ', ['Sao']],
      ['gött', ['Go\u0308']],
      ['bialy', ['Bia']],
      ['rosko', ['Ærø']],
      ['αθην', ['Ἀ']],
    ])('with accents ignored, "%s" finds its places', async (search, names) => {
      for (const base of [db('place'), fromArray(places)])
        expect(await found({ search }, unaccented, base)).toEqual(named(...names))
    })

    test.each([
      ['sao to', ['São']],
      ['ome', []],
      ['GOT', ['Göt', 'Go\u0308']],
      ['the', ['The']],
      ['d or', ['Côte']],
      ['hill bia', []],
      ['a h t', ['São', 'The']],
      ['izm', ['İ']],
      ['иошкар', ['Й']],
      ['都', ['東']],
      ['example', ['a.b']],
      ['bold', ['<b>']],
      ['love', ['🥰']],
      ['66', ['route']],
      ['long'.repeat(29), ['long']],
      ['+sao -jose* "', ['Sao']],
      ['sao OR the', []],
      ["name:' & (the) NEAR", []],
    ])('by full text, "%s" finds the rows in which each word begins one', async (search, names) => {
      for (const base of [db('place'), fromArray(places)])
        expect(await found({ search }, indexed, base)).toEqual(named(...names))
    })

    test('full text serves any base with the key, and the search box of each protocol', async () => {
      const base = db('place').select('id as place_id', 'name as title').where('id', '>', 1)
      const fullText = { table: 'place', key: 'id', columns: ['name', 'note'] }
      const renamed = defineList({
        fields: { place_id: 'integer', title: 'string' },
        key: 'place_id',
        search: ['title'],
        fullText,
      })
      expect(await paginate(base, 'search=sao', { list: renamed })).toMatchObject({
        items: [{ place_id: 2 }],
        total: 1,
      })
      const reply = (params, protocol) => paginate(db('place'), params, { list: indexed.with({ protocol }) })
      expect(ids((await reply('search[value]=tome', dataTables())).data)).toEqual([1])
      expect((await reply('term=tome', select2({ text: 'name' }))).results).toHaveLength(1)
      expect((await reply({ startRow: 0, endRow: 5, search: 'tome' }, agGrid())).rowCount).toBe(1)
    })

    test("the index follows writes, a transaction's own too", async () => {
      const trx = await db.transaction()
      await trx('place').insert({ id: 50, name: 'Ñuñoa' })
      await trx('place').where('id', 1).update({ name: 'Nunavut' })
      await trx('place').where('id', 2).delete()
      const seen = [await found('search=nun', indexed, trx('place')), await found('search=sao', indexed, trx('place'))]
      await trx.rollback()
      expect(seen).toEqual([[1, 50], []])
    })

    test('a missing index is a ConfigError that points to the advisor', () =>
      expect(found('search=a', indexed.with({ search: ['name'] }))).rejects.toMatchObject({
        name: 'ConfigError',
        message: /advisor/,
      }))

    test('the index loses no spelling of any letter, under a key of text', async () => {
      const spellings = foldings().flatMap(([letter, others]) =>
        [letter, ...others].map((one) => ({ letter, name: `x ${one}q` })),
      )
      await createTable(
        db,
        'letter',
        { code: 'varchar(9) primary key', name: 'string' },
        spellings.map(({ name }, i) => [`c${i}`, name]),
      )
      const list = defineList({
        fields: { code: 'string', name: 'string' },
        key: 'code',
        search: ['name'],
        defaultSize: 200,
        fullText: { table: 'letter' },
      })
      await run(db, textIndexFor(db, list).up)
      await db('letter').where('code', 'c0').update({ code: 'moved' })
      for (const [letter] of foldings()) {
        const { items } = await paginate(db('letter'), { search: `${letter}q` }, { list })
        expect(items.map(({ name }) => name).sort()).toEqual(
          spellings
            .filter((one) => one.letter === letter)
            .map(({ name }) => name)
            .sort(),
        )
      }
    })

    test('random searches and starts give the rows that they give in memory', async () => {
      const words = plain.with({ fullText: { table: 'sample' } })
      await run(db, textIndexFor(db, words).up)
      const anyCase = plain.with({
        fields: { id: 'integer', name: { type: 'string', ignoreCase: true }, note: 'string' },
      })
      const start = text(3).map((value) => ({ filters: ['name', 'starts with', value] }))
      const search = text(3).map((value) => ({ search: value }))
      const cases = fc.oneof(
        fc.tuple(
          start,
          fc
            .constantFrom(plain, unaccented, anyCase, plain.with({ like: { caseSensitive: true } }))
            .map((list) => () => list),
        ),
        fc.tuple(
          search,
          fc.constantFrom(
            () => words,
            () => unaccented,
          ),
        ),
      )
      await fc.assert(
        fc.asyncProperty(cases, async ([params, list]) => {
          const expected = await found(params, list(), fromArray(samples))
          expect(await found(params, list(), db('sample'))).toEqual(expected)
          // Only a full page is counted.
          expect((await paginate(db('sample'), { ...params, size: 1 }, { list: list() })).total).toBe(expected.length)
        }),
        seeded(400),
      )
    })

    test('a common word gives the same rows and total as a rare one would', async () => {
      await createTable(
        db,
        'street',
        { id: 'integer', name: 'string' },
        range(1, 12_000).map((id) => [id, `${id % 10 ? 'Main' : 'Domain'} ${id}`]),
      )
      const list = defineList({
        fields: { id: 'integer', name: 'string' },
        search: ['name'],
        fullText: { table: 'street' },
      })
      await run(db, textIndexFor(db, list).up)
      expect(await paginate(db('street'), 'search=main&size=2&sort=-id', { list })).toMatchObject({
        items: [{ id: 11_999 }, { id: 11_998 }],
        total: 10_800,
      })
      expect((await paginate(db('street as s'), 'search=main', { list })).total).toBe(10_800)
      expect(await found('search=main 1199&page=1', list, db('street'))).toEqual([])
    })

    test('the total of a common word heeds the base, the filters and the fields that are searched', async () => {
      const names = ['Main', 'Old Máin', 'Rue-main', 'Domain', 'High']
      const rows = range(1, 12_000).map((id) => ({ id, name: names[id % 5], note: id % 4 ? null : 'mainly' }))
      const fields = { id: 'integer', name: 'string', note: 'string' }
      await createTable(db, 'road', fields, rows)
      const list = defineList({ fields, search: ['name', 'note'], fullText: { table: 'road' } })
      await run(db, textIndexFor(db, list).up)
      const totalOf = async (base, params) => (await paginate(base, { search: 'main', ...params }, { list })).total

      expect(await totalOf(db('road'))).toBe(8400)
      expect(await totalOf(db('road').select('id', 'name', 'note').where('id', '<=', 100))).toBe(70)
      expect(await totalOf(db('road'), { filters: ['name', 'High'] })).toBe(600)
      const byName = list.with({ protocol: dataTables() })
      const columns =
        'columns[0][data]=name&columns[0][searchable]=true&columns[1][data]=note&columns[1][searchable]=false'
      const reply = await paginate(db('road'), `search[value]=main&${columns}`, { list: byName })
      expect(reply.recordsFiltered).toBe(7200)
    })

    testIf(engine === 'sqlite', 'only SQLite rebuilds a table to alter it')(
      'an index whose table was rebuilt is refused until it is made again',
      async () => {
        const fields = { id: 'integer', name: 'string' }
        await createTable(db, 'lane', { ...fields, old: 'string' }, [[1, 'Mill Lane', 'x']])
        const list = defineList({ fields, search: ['name'], fullText: { table: 'lane' } })
        await run(db, textIndexFor(db, list).up)
        await db.schema.alterTable('lane', (table) => table.dropColumn('old'))
        await db('lane').insert({ id: 2, name: 'Mill Row' })
        await expect(found('search=mill', list, db('lane'))).rejects.toThrow(/lost the triggers/)
        await run(db, textIndexFor(db, list).up)
        expect(await found('search=mill', list, db('lane'))).toEqual([1, 2])
      },
    )

    test.each(['string', 'varchar(80)'])(
      '`starts with` reads only ranges of an index on a column of type %s',
      async (type) => {
        await createTable(
          db,
          'word',
          { id: 'integer', name: type },
          range(1, 3000).map((id) => [id, `${String.fromCharCode(65 + (id % 26))}xample${id}`]),
        )
        await db.raw('create index word_name on word (name)')
        await db.raw(engine === 'mariadb' ? 'analyze table word' : 'analyze word')
        const list = defineList({ fields: { id: 'integer', name: 'string' } })
        const [{ sql, bindings }] = await statementsOf(db, () =>
          found({ filters: ['name', 'starts with', 'tXamPle19'], sort: 'name' }, list, db('word')),
        )
        const plan = JSON.stringify(
          await db
            .raw(
              `explain ${{ sqlite: 'query plan ', postgres: '', mariadb: 'format=traditional ' }[engine]}${sql.replace(/\$\d+/g, '?')}`,
              bindings,
            )
            .then((reply) => reply.rows ?? reply),
        )
        expect(plan).toMatch(
          {
            sqlite: /SEARCH word USING (COVERING )?INDEX word_name/,
            postgres: /word_name.*Index Cond/,
            mariadb: /"type":"range"/,
          }[engine],
        )
      },
    )
  },
)

test.each([
  [{ search: [] }, /name the fields/],
  [{ search: ['id'] }, /no text column/],
  [{ key: false }, /needs one/],
  [{ like: { ignoreAccents: true, wrap: 'unaccent' } }, /Remove `wrap`/],
])('%j is a ConfigError', (options, message) => expect(() => indexed.with(options)).toThrow(message))
