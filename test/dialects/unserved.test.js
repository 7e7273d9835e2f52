// No SQL Server or CockroachDB runs in these tests: they hold the SQL to what those databases document.

import knex from 'knex'
import { defineList, encodeCursor, paginate, parseQuery } from 'pagewright'
import { connection } from 'pagewright/graphql'
import { expect, test } from 'vitest'
import { recorder } from '../support/recorder.js'

const list = defineList({
  fields: { id: 'integer', name: 'string', stock: { type: 'integer', nulls: 'last' }, added_at: 'datetime' },
  count: 'none',
})

async function statement(client, base, params, overrides = {}) {
  const { db, sent } = recorder(client)
  await paginate(base(db), { fields: 'id', ...params }, { list: list.with(overrides) })
  return sent[0]
}

const product = (db) => db('product')

test('SQL Server pages with OFFSET and FETCH, and orders NULLs by a CASE', async () => {
  expect((await statement('mssql', product, { sort: 'stock', page: 2 })).sql).toBe(
    'select pw.[id] as pw0 from (select * from [product]) pw order by case when pw.[stock] is null then 1 else 0 end, pw.[stock] asc, pw.[id] asc offset 20 rows fetch next 11 rows only',
  )
})

test('SQL Server gets no WITH or ORDER BY in a subquery', async () => {
  const base = (db) =>
    db
      .with('cheap', db('product').where('price', '<', 5))
      .from('cheap')
      .orderBy('name')
  const { sql, bindings } = await statement('mssql', base, {})
  expect(sql).toMatch(
    /^with \[cheap\] as \(.*\) select .* from \(select \* from \[cheap\]\) pw order by pw\.\[name\] asc, pw\.\[id\] asc/,
  )
  expect(bindings).toEqual([5])
})

test('SQL Server has [ escaped in a like, and times cast', async () => {
  const { sql, bindings } = await statement('mssql', product, {
    filters: [
      ['name', 'like', '[a]%'],
      ['added_at', '>', '2024-03-01T10:00Z'],
    ],
  })
  expect(sql).toContain(
    "collate Latin1_General_100_CI_AS like @p0 escape '!' or pw.[added_at] > cast(@p1 as datetime2(6))",
  )
  expect(bindings).toEqual(['%![a]!%%', '2024-03-01 10:00:00.000000'])
})

test('SQL Server seeks by ORs, skips on keys by a join, and has one parameter for any number of parents', async () => {
  const { db, sent } = recorder('mssql', () => [{ pw0: 1, pw1: '1', pw2: '1' }])
  const feed = list.with({ strategy: 'cursor', fields: { id: 'integer', name: { type: 'string', nullable: false } } })
  const after = encodeCursor({ id: 7, name: 'x' }, await parseQuery('sort=name', feed))
  await paginate(db('product'), { sort: 'name', fields: 'id', after }, { list: feed })
  await paginate(db('product'), { page: 50, fields: 'id' }, { list })
  const twins = {
    many: db('product'),
    from: 'id',
    to: 'twin_id',
    list: defineList({ fields: { id: 'integer' } }),
    limit: 2,
  }
  await paginate(db('product'), 'fields=id&includes=twins', { list: list.with({ relations: { twins } }) })
  expect(sent[0].sql).toContain('where (pw.[name] > @p0 or (pw.[name] = @p1 and pw.[id] > cast(@p2 as bigint)))')
  expect(sent[1].sql).toMatch(
    /offset 500 rows fetch next 11 rows only\) pwk join \(.*\) pw on pw\.\[id\] = pwk\.pwk0 order by/,
  )
  expect(sent.at(-1).sql).toMatch(
    /row_number\(\) over .* in \(select value from openjson\(@p0\)\)\) pwr where pwrank between 1 and 2/,
  )
})

test('CockroachDB sorts NULLs first, unlike PostgreSQL', async () => {
  expect((await statement('cockroachdb', product, { sort: 'stock' })).sql).toBe(
    'select pw."id" as pw0 from (select * from "product") pw order by pw."stock" asc nulls last, pw."id" asc limit 11',
  )
})

test('another database is refused by name', async () => {
  await expect(paginate(knex({ client: 'oracledb' })('product'), '', { list })).rejects.toThrow(
    /"oracledb" is not supported/,
  )
})

test('SQL Server shares a CTE that two queries have, and refuses two of one name that differ', async () => {
  const cheap = (db, most) => db.with('cheap', db('product').where('price', '<', most)).from('cheap')
  const through = (most) => ({
    relations: { twin: { one: cheap(recorder('mssql').db, most), from: 'id', to: 'id', list } },
  })
  const send = (most) => statement('mssql', (db) => cheap(db, 5), { filters: ['twin.name', 'a'] }, through(most))
  expect((await send(5)).sql.match(/\[cheap\] as/g)).toHaveLength(1)
  await expect(send(9)).rejects.toThrow(/different CTEs named "cheap"/)
})

test('SQL Server is never asked for no rows, nor to order a DISTINCT by nothing', async () => {
  const { db, sent } = recorder('mssql')
  await connection(db('product'), { last: 0 }, { list })
  await paginate(db('product').distinct('name'), 'page=2')
  expect(sent.map(({ sql }) => sql).join()).not.toMatch(/next 0 rows|select null/)
  expect(sent[1].sql).toMatch(/^select distinct \[name\] from \[product\] order by 1 offset/)
})

test('a page that holds the row at its own cursor is a ConfigError', async () => {
  const { db } = recorder('cockroachdb', () => [1, 2].map((id) => ({ pw0: id, pw1: String(id) })))
  const feed = list.with({ strategy: 'cursor' })
  const { next_cursor: after } = await paginate(db('product'), 'size=1&fields=id', { list: feed })
  await expect(paginate(db('product'), { after, fields: 'id' }, { list: feed })).rejects.toThrow(/did not move past/)
})
