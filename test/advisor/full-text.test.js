import { defineList, paginate } from 'pagewright'
import { adviseList } from 'pagewright/advisor'
import { expect, test } from 'vitest'
import { createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { testIf } from '../support/skips.js'

const listOn = (table, search = ['name']) =>
  defineList({
    fields: { id: 'integer', ...Object.fromEntries(search.map((name) => [name, 'string'])) },
    search,
    fullText: { table },
  })

const NO_INDEX = { name: 'ConfigError', message: expect.stringContaining('advisor') }

await onEachDatabase(
  () => {},
  (db, engine) => {
    const run = async (statements) => {
      for (const statement of statements) await db.raw(statement)
    }
    const longText = engine === 'mariadb' ? 'longtext' : 'text'
    const advise = (list) => adviseList(db(list.fullText.table), list)
    const codes = async (list) => (await advise(list)).findings.map(({ code }) => code)
    const page = (list, params, on = db) => paginate(on(list.fullText.table), params, { list })
    const found = async (list, search, on) => ids((await page(list, { search, fields: 'id' }, on)).items)

    async function indexed(table, type = 'string') {
      await createTable(db, table, { id: 'integer', name: type }, [[1, 'Paris']])
      const list = listOn(table)
      const advice = await advise(list)
      await run(advice.up)
      return { list, ...advice, name: /\w+_words_v\d_[0-9a-f]{8}/.exec(advice.up[0])[0] }
    }

    /** A search and the advisor must both notice the fault, and the advice must mend it and be undone. */
    async function expectMended(list, rows) {
      await expect(found(list, 'par')).rejects.toMatchObject(NO_INDEX)
      const { findings, up, down } = await advise(list)
      expect(findings).toMatchObject([{ code: 'unindexed_search', message: expect.stringContaining('every search') }])
      await run(up)
      expect([await found(list, 'par'), await codes(list)]).toEqual([rows, []])
      await run(down)
      expect(await codes(list)).toEqual(['unindexed_search'])
    }

    test('a table whose name starts with a digit gets an index', async () => {
      await createTable(db, '2024_sale', { id: 'integer', name: 'string' }, [[1, 'Paris']])
      await expectMended(listOn('2024_sale'), [1])
    })

    test('an index that left with a renamed table is not trusted', async () => {
      const { list } = await indexed('city')
      expect(await found(list, 'par')).toEqual([1])
      await db.schema.renameTable('city', 'city_old')
      await db.raw('create table city (id integer not null, name varchar(80), constraint city_key primary key (id))')
      await db('city').insert({ id: 2, name: 'Parma' })
      await expectMended(list, [2])
    })

    test('an index that is invalid, hidden or short of a trigger is not trusted', async () => {
      const { list, name } = await indexed('town')
      await db.raw(
        {
          sqlite: `drop trigger ${name}_update`,
          postgres: `drop index ${name}`,
          mariadb: `alter table town alter index ${name} ${db.isMySql ? 'invisible' : 'ignored'}`,
        }[engine],
      )
      // A concurrent build that fails leaves an invalid index.
      if (engine === 'postgres')
        await expect(db.raw(`create index concurrently ${name} on town ((1 / (id - id)))`)).rejects.toThrow('by zero')
      await expectMended(list, [1])
    })

    testIf(engine === 'mariadb', 'its catalogue is asked by every search')(
      'an index is remembered, and its loss and return are noticed at once',
      async () => {
        const { list, down } = await indexed('hamlet')
        expect(await found(list, 'par')).toEqual([1])
        const sent = await statementsOf(db, () => found(list, 'pa'))
        expect(sent.filter(({ sql }) => sql.includes('information_schema'))).toEqual([])
        await run(down)
        await expectMended(list, [1])
      },
    )

    testIf(engine === 'mariadb', 'its index needs no column')(
      'a migration that stopped halfway is finished',
      async () => {
        const { list, name } = await indexed('village')
        await db.raw(`drop index ${name} on village`)
        await expectMended(list, [1])
      },
    )

    testIf(engine !== 'sqlite', 'it has no enums')('a native enum is searched beside text', async () => {
      if (engine === 'postgres') await db.raw("create type sort as enum ('sea port', 'spa')")
      const kind = engine === 'postgres' ? 'sort' : "enum('sea port', 'spa')"
      await createTable(db, 'resort', { id: 'integer', name: 'string', kind }, [[1, 'Bath', 'spa']])
      const list = listOn('resort', ['name', 'kind'])
      const { up, findings } = await advise(list)
      await run(up)
      await db('resort').insert({ id: 2, name: 'Bari', kind: 'sea port' })
      expect([await found(list, 'ba spa'), await found(list, 'port')]).toEqual([[1], [2]])
      expect(findings.some(({ message }) => /rename a label of the enum "kind"/.test(message))).toBe(
        engine === 'postgres',
      )
    })

    test('a word is found wherever it stands in a long text, and only by its start', async () => {
      const { list } = await indexed('novel', longText)
      // MySQL reads a text in parts that start 20,000 characters apart.
      const starts = range(19_994, 20_002)
      const rows = starts.map((id) => ({ id, name: `${'-'.repeat(id)}Zèbre`.padEnd(70_000) }))
      await db('novel').insert(rows)
      expect([await found(list, 'zebre'), await found(list, 'ebre'), await found(list, 'bre')]).toEqual([
        starts,
        [],
        [],
      ])
    })

    test('a text of any length is written and found', async () => {
      const { list, findings } = await indexed('essay', longText)
      expect(/every search will read that row/.test(findings[0].message)).toBe(engine !== 'sqlite')
      const filled = (piece, bytes) => `${piece.repeat((bytes - 7) / Buffer.byteLength(piece))} Zèbre`
      // The first have the most matches for a regular expression, within the bytes that MySQL's index takes.
      const texts = [
        ...['a ', ' ', 'é', 'я ', 'z\u0301', 'z', 'z ', `${'w'.repeat(41)} `].map((piece) => filled(piece, 65_535)),
        filled('Été à Zürich, ', 300_000),
        `${range(1, 110_000).map((i) => `w${String(i).padStart(9, '0')}`)} zebre`,
      ]
      for (const [i, name] of texts.entries()) await db('essay').insert({ id: i + 2, name })
      const all = range(2, texts.length + 1)

      expect(await found(list, 'zebr')).toEqual(all)
      expect(await found(list, 'zebr w000054321')).toEqual(all.slice(-1))
      expect([await found(list, 'paris'), await found(list, 'ebre')]).toEqual([[1], []])
      expect(await db.transaction((trx) => found(list, 'zebr', trx))).toEqual(all)
      // A common word is counted in another way.
      const common = range(100, 140).map((id) => ({ id, name: 'zebre' }))
      await db('essay').insert([...common, { id: 99, name: 'a '.repeat(600_000) }])
      expect((await page(list, 'search=zebr&size=1&fields=id')).total).toBe(all.length + common.length)
    }, 120_000)
  },
)
