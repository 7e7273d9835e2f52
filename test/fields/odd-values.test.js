import { defineList, fromArray, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { connect, createTable, onEachDatabase } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { testIf } from '../support/skips.js'
import { walkBothWays } from '../support/walks.js'

const listOf = (x, options) => defineList({ fields: { id: 'integer', x }, ...options })

await onEachDatabase(
  () => {},
  (db, engine) => {
    const fill = (type, values, on = db) =>
      createTable(
        on,
        'odd',
        { id: 'integer', x: type },
        values.map((x, i) => [i + 1, x]),
      )
    const shown = async (type, params = {}, on = db) =>
      (await paginate(on('odd'), params, { list: listOf(type) })).items.map(({ x }) => x)
    const after = (statement) =>
      connect({
        client: db.client.config.client,
        connection: db.url,
        pool: { afterCreate: (opened, done) => opened.query(statement, (error) => done(error, opened)) },
      })
    async function expectWalk(type, expected, base = () => db('odd')) {
      const walked = await walkBothWays(base, { sort: 'x', size: 1 }, { list: listOf(type, { strategy: 'cursor' }) })
      expect(walked).toEqual({ forward: expected, backward: expected })
    }

    const found = async (type, filters, options) =>
      ids((await paginate(db('odd'), { filters }, { list: listOf(type, options) })).items)

    test('an element matches exactly, even in the spaces at its end', async () => {
      await fill('json', ['["a"]', '["a "]', '["a", "a "]', '"a"'])
      const tags = { type: 'array', of: 'string', storedAs: 'json' }
      expect(await found(tags, ['x', 'has', 'a'])).toEqual([1, 3])
      expect(await found(tags, [['not'], ['x', 'has', 'a ']])).toEqual([1])
      expect(await found(tags, ['x', 'has all', ['a', 'a ']])).toEqual([3])
    })

    test('like finds only the digits that a decimal in JSON shows', async () => {
      await fill('json', ['{"n":1.5}', '{"n":100}', '{"n":0}'])
      const price = { type: 'decimal', path: 'n' }
      expect(await found(price, ['x', 'ends with', '0'])).toEqual([2, 3])
      expect(await found(price, ['x', 'like', '.'])).toEqual([1])
    })

    test('like sees a Unix time in UTC, in a table as in an array', async () => {
      const [seen, x] = [{ type: 'datetime', storedAs: 'seconds' }, Date.parse('2024-02-29T23:30Z') / 1000]
      const [filters, zone] = [['x', 'like', '02-29 23:30'], { timeZone: 'Europe/Paris' }]
      await fill('integer', [x])
      expect(await found(seen, filters, zone)).toEqual([1])
      expect((await paginate(fromArray([{ id: 1, x }]), { filters }, { list: listOf(seen, zone) })).total).toBe(1)
    })

    testIf(engine === 'postgres', 'only PostgreSQL has array columns')(
      'a filter may name an element that a smallint[] could not hold',
      async () => {
        await fill('smallint[]', ['{1}', '{2}'])
        expect(await found({ type: 'array', of: 'integer' }, ['x', 'has any', [2, 40_000]])).toEqual([2])
      },
    )

    testIf(engine === 'mariadb', 'only MariaDB has GEOMETRY built in')(
      'a geometry declared as text is shown, found and walked as its text',
      async () => {
        await fill('point', [db.raw('point(3, 1)'), db.raw('point(1, 2)'), null])
        expect(await shown('string')).toEqual(['POINT(3 1)', 'POINT(1 2)', null])
        expect(await found('string', ['x', 'POINT(1 2)'])).toEqual([2])
        expect(await found('string', ['x', 'starts with', 'point(3'])).toEqual([1])
        await expectWalk('string', [3, 2, 1])
      },
    )

    test('a number that the base takes from JSON sorts, filters and walks as a number', async () => {
      await fill(
        engine === 'postgres' ? 'jsonb' : 'json',
        [30, 4, 200, 4].map((n) => JSON.stringify({ n })),
      )
      const base = () => db('odd').select('id').jsonExtract('x', '$.n', 'x')
      const { items } = await paginate(base(), { sort: '-x', filters: ['x', '>', 4] }, { list: listOf('integer') })
      expect(items).toEqual([
        { id: 3, x: 200 },
        { id: 1, x: 30 },
      ])
      await expectWalk('integer', [2, 4, 1, 3], base)
    })

    test('a cursor on a random column is a ConfigError', async () => {
      await fill('integer', [1, 2])
      const base = db('odd').select('id', db.raw(`${engine === 'mariadb' ? 'rand' : 'random'}() as x`))
      await expect(paginate(base, 'sort=x', { list: listOf('number', { strategy: 'cursor' }) })).rejects.toThrow(
        /drawn anew/,
      )
    })

    const testOnPostgres = testIf(engine === 'postgres', "needs PostgreSQL's times and type parsers")
    testOnPostgres('times BC, after 9999 and at infinity are shown and walked', async () => {
      const times = ['infinity', '0044-03-15 12:00:00.5 BC', '12024-01-02 03:04:05', '2024-03-01 00:00:00', '-infinity']
      for (const type of ['timestamp', 'timestamptz']) {
        await fill(
          type,
          times.map((time) => time.replace(/(?<=:\d\d(\.5)?)( BC)?$/, '+00$2')),
        )
        expect(await shown('datetime')).toEqual([
          'infinity',
          '-000043-03-15T12:00:00.500Z',
          '+012024-01-02T03:04:05.000Z',
          '2024-03-01T00:00:00.000Z',
          '-infinity',
        ])
        await expectWalk('datetime', [5, 2, 4, 3, 1])
      }
      await fill('date', times)
      expect(await shown('date')).toEqual(['infinity', '-000043-03-15', '+012024-01-02', '2024-03-01', '-infinity'])
      await expectWalk('date', [5, 2, 4, 3, 1])
    })

    testOnPostgres('an estimate is read when the driver leaves every value as text', async () => {
      await fill(
        'boolean',
        range(1, 30).map(() => true),
      )
      await db.raw('analyze odd')
      const types = { getTypeParser: () => String }
      const texts = connect({ client: db.client.config.client, connection: { connectionString: db.url, types } })
      const list = listOf('boolean', { count: 'estimate' })
      const page = await paginate(texts('odd'), 'size=1', {
        list: { ...list, thresholds: { ...list.thresholds, estimate: 5 } },
      })
      expect(page).toMatchObject({ items: [{ id: 1, x: true }], total: 30, total_exact: false })
      await texts.destroy()
    })

    const testOnMariaDb = testIf(engine === 'mariadb', "needs MariaDB's dates and doubles")
    const lax = engine === 'mariadb' && after("set sql_mode = 'ALLOW_INVALID_DATES'")
    const east = engine === 'mariadb' && after("set time_zone = '+09:30'")

    testOnMariaDb('a zero date is null, a partial one is passed on, and both are walked', async () => {
      await fill('date', ['2024-03-00', '0000-00-00', '2024-02-30', '0000-00-00', null], lax)
      expect(await shown('date')).toEqual(['2024-03-00', null, '2024-02-30', null, null])
      await expectWalk('date', [5, 2, 4, 3, 1], () => lax('odd'))
    })

    testOnMariaDb(
      "a TIMESTAMP is its instant in a connection of any zone, and a DATETIME is on the list's clocks",
      async () => {
        const [early, late] = ['2024-03-01T23:00:00.000Z', '2024-03-02T01:00:00.250Z']
        await fill(
          'timestamp(3) null',
          [late, early, late, null].map((time) => time && db.raw('from_unixtime(?)', [Date.parse(time) / 1000])),
        )
        expect(await shown('datetime', {}, east)).toEqual([late, early, late, null])
        expect(await shown('datetime', { filters: ['x', '2024-03-01'] }, east)).toEqual([early])
        expect(
          await shown('datetime', { filters: ['x', 'between', ['1900-01-01', '2999-01-01']], sort: 'x' }, east),
        ).toEqual([early, late, late])
        await expectWalk('datetime', [4, 2, 1, 3], () => east('odd'))
        await fill('datetime', ['2024-03-01 23:00:00'])
        expect(await shown('datetime', { filters: ['x', early] }, east)).toEqual([early])
      },
    )

    testOnMariaDb('small doubles of 17 digits are found and walked', async () => {
      const values = range(1, 12).map((n) => Math.sqrt(n + 1) / 81003)
      await fill(
        'number',
        [...values, ...values].map((x) => db.raw(x.toExponential())),
      )
      await expectWalk(
        'number',
        range(1, 12).flatMap((id) => [id, id + 12]),
      )
      for (const [i, x] of values.entries())
        expect(ids((await paginate(db('odd'), { filters: ['x', x] }, { list: listOf('number') })).items)).toEqual([
          i + 1,
          i + 13,
        ])
    })
  },
)
