// The kinds that SQL alone finds must be those that the driver's own description gives.
import { defineList, paginate } from 'pagewright'
import { adviseList } from 'pagewright/advisor'
import { expect, test } from 'vitest'
import { DIALECTS } from '../../../src/dialects/index.js'
import { describeText, sqlSource } from '../../../src/sources/plain/describe.js'
import { functionDriver } from '../../../src/sources/plain/function-driver.js'
import { Probes } from '../../../src/sql/run/probes.js'
import { columnTypesOf } from '../../support/column-types.js'
import { connect as connectKnex, onEachDatabase } from '../../support/databases.js'
import { testIf } from '../../support/skips.js'

const typesOf = (engine) => [
  ...new Set(columnTypesOf(engine).map(([type]) => type)),
  ...(engine === 'postgres' ? ['cash'] : []),
]

async function prepare(db, engine) {
  if (engine === 'postgres') await db.raw("create type state as enum ('new'); create domain cash as money")
  await db.raw(`create table every (${typesOf(engine).map((type, i) => `c${i} ${type}`)})`)
  if (engine === 'postgres') return
  await db.raw("create table one (id int primary key, x enum('b', 'a'), at timestamp null, f float, n int, j json)")
  await db.raw('create table two (id int primary key, x varchar(9), at datetime, f double)')
  await db.raw('create view means as select x, avg(n) as mean, max(at) as at from one group by x')
}

const QUERIES = [
  'select one.x, two.x as y, two.at, one.at as at2, one.f, two.f as g from one join two on two.id = one.id',
  'select two.*, one.x as y from one as two left join two as one on true',
  'with two as (select x as y, at from one) select * from (select * from two) t',
  'select max(at) as a, min(f) as b, avg(n) as c, avg(f) as d, count(*) as e, max(x) as f, sum(n) / 7 as g from one',
  'select coalesce(at, at) as a, at + interval 1 day as b, date(at) as c, time(at) as d, if(n, at, null) as e from one',
  'select case when n then at end as a, case when n then at else now() end as b, f * 2 as c, n + 1 as d from one',
  "select concat(x, 'a') as a, unhex(x) as b, json_object('a', n) as c, 'a' as d, n > 1 as e, null as f from one",
  'select (select x from one where one.id = two.id) as a, (select max(at) from one) as b, (select f from one) as c from two',
  'select x, at, f, j from one union all select x, at, f, j from one',
  'select x, at, f from one union select x, at, f from two',
  'select * from means',
  'select lag(x) over (order by id) as a, lag(at) over (order by id) as b, coalesce(x, x) as c from one',
]

await onEachDatabase(
  prepare,
  (db, engine) => {
    const dialect = DIALECTS[db.isMySql ? 'mysql' : engine]
    const mysqlTest = testIf(engine === 'mariadb', 'PostgreSQL tells every type')
    const run = async (text, values, on = db) => {
      const result = await on.raw(text.replace(/\$\d+/g, '?'), values)
      return engine === 'postgres' ? result : { rows: result[0], fields: result[1] }
    }
    const rowsOnly = (on) => functionDriver(dialect, db, async (text, values) => (await run(text, values, on)).rows)
    const source = (text, on) => sqlSource(() => describeText({ text, values: [], driver: rowsOnly(on) }))
    const connect = async () => ({ run: ({ text, bindings }) => run(text, bindings), release() {} })

    async function kindsOf(text, driver) {
      const [base, probes] = [describeText({ text, values: [], driver }), new Probes({ columnKinds: new Map() })]
      await probes.askKinds(base, { driver, call: { signals: [] } })
      return Object.fromEntries(probes.kindsOf(base))
    }
    const described = (text) => kindsOf(text, { ...rowsOnly(), connect })

    test('every type of column', async () => {
      const expected = await described('select * from every')
      // Only the driver tells a NUMERIC's precision.
      if (engine === 'postgres') expected[`c${typesOf(engine).indexOf('decimal(12, 4)')}`] = 'long'
      expect(await kindsOf('select * from every', rowsOnly())).toEqual(expected)
    })

    for (const text of QUERIES)
      mysqlTest(text, async () => expect(await kindsOf(text, rowsOnly())).toEqual(await described(text)))

    mysqlTest("a recursive CTE has its first select's types, but an ENUM's depends on MySQL's version", async () => {
      const text =
        'with recursive t as (select id, x, at from one union all select id + 1, x, at from t where id < 3) select * from t'
      expect(await kindsOf(text, rowsOnly())).toEqual({
        ...(await described(text)),
        ...(db.isMySql && { x: 'perhaps ranked' }),
      })
    })

    mysqlTest('a column that cannot be traced is refused only where its type decides the rows', () =>
      db.transaction(async (trx) => {
        await trx.raw("create temporary table brief (id int primary key, x enum('b', 'a'), at timestamp null)")
        await trx.raw("insert into brief values (1, 'a', null), (2, 'b', null)")
        const ids = async (text, fields, strategy) =>
          (await paginate(source(text, trx), 'sort=x', { list: defineList({ fields, strategy }) })).items.map(
            ({ id }) => id,
          )
        const fields = { id: 'integer', x: 'string' }
        expect(await ids('select * from brief', fields)).toEqual([2, 1])
        await expect(ids('select * from brief', { ...fields, at: 'datetime' })).rejects.toThrow(
          /"at" is a TIMESTAMP.*cast/,
        )
        await expect(ids('select * from brief', fields, 'cursor')).rejects.toThrow(/"x" is an ENUM.*cast/)
        expect(await ids('select id, cast(x as char) as x from brief', fields, 'cursor')).toEqual([1, 2])
      }),
    )

    test('two columns of one name are refused with a list, and counted without', async () => {
      const twice = source('select c0, c1 as c0 from every')
      const list = defineList({ fields: { id: { type: 'integer', column: 'c0' } } })
      await expect(paginate(twice, '', { list })).rejects.toThrow(/two columns named "c0"/)
      expect(await paginate(twice, 'page=3')).toMatchObject({ total: 0 })
    })

    test('the advisor knows which columns there are', async () => {
      const list = defineList({ fields: { id: { type: 'integer', column: 'c0' }, absent: 'string' } })
      const { findings } = await adviseList(source('select * from every'), list)
      expect(findings.filter(({ code }) => code === 'missing_column').map(({ field }) => field)).toEqual(['absent'])
    })
  },
  { sqlite: 'its columns have no kinds' },
)

test("a stand-in for Knex's driver, which describes no columns, is not asked about them", async () => {
  const [db, sent] = [connectKnex({ client: 'pg' }), []]
  Object.assign(db.client, {
    acquireConnection: async () => ({}),
    releaseConnection: async () => {},
    async _query(_, statement) {
      sent.push(statement.sql)
      return Object.assign(statement, { response: { command: 'SELECT', rows: [{ id: 1, name: 'a' }] } })
    },
  })
  const { items } = await paginate(db('track'), '', { list: defineList({ fields: { id: 'integer', name: 'string' } }) })
  expect([items, sent.filter((text) => text.includes('left join'))]).toEqual([[{ id: 1, name: 'a' }], []])
})
