import { ConfigError, defineList, describeList, fromArray, paginate } from 'pagewright'
import { buildQuery } from 'pagewright/client'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { createTable, onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { testIf } from '../support/skips.js'

const NAMES = ['what?', "it's?", 'a\\?', 'plain', "x' or '1' = '1"]
const rows = NAMES.map((name, i) => ({ id: i + 1, name, done: i < 2 }))

const listWith = (sql, schema = z.string(), options = {}) =>
  defineList({ fields: { id: 'integer', name: 'string' }, namedFilters: { by: { schema, sql } }, ...options })

const columns = { id: 'integer', name: 'varchar(40)', done: 'boolean' }

await onEachDatabase(
  (db) => createTable(db, 'note', columns, rows),
  (db, engine) => {
    const found = async (sql, by = 'plain', schema = undefined) =>
      ids((await paginate(db('note').whereNot('id', 0), { by }, { list: listWith(sql, schema) })).items)

    test('a value is bound, whatever it holds', async () => {
      for (const { id, name } of rows)
        expect(await found((value, { sql, column }) => sql`${column('name')} = ${value}`, name)).toEqual([id])
      expect(await found((value, { sql }) => sql`done = ${value}`, 'true', z.stringbool())).toEqual([1, 2])
    })

    test('an `or` stays in its brackets, and the context is given', async () => {
      const list = listWith((_, { sql, context }) => sql`id = ${context.id} or id > 3`)
      const page = await paginate(db('note').whereNot('id', 4), 'by=x&filters[id][lt]=5', { list, context: { id: 2 } })
      expect([ids(page.items), page.total]).toEqual([[2], 1])
    })

    test('pieces nest, and a comment ends with its piece', async () => {
      const sql = (name, { sql }) => sql`${sql`id = ${1} -- why? it's ${9}`} /* ) ? */ or name = ${name} -- last?`
      expect(await found(sql)).toEqual([1, 4])
    })

    test('a list fits `in` and `not in`, even when it is empty', async () => {
      const numbers = z.array(z.coerce.number())
      expect(await found((list, { sql }) => sql`id in (${list})`, ['2', '4'], numbers)).toEqual([2, 4])
      expect(await found((_, { sql }) => sql`id in (${[]})`)).toEqual([])
      expect(await found((_, { sql }) => sql`id NOT IN ( ${[]} ) and id < ${3}`)).toEqual([1, 2])
    })

    test('a question mark in a string is text', async () => {
      expect(await found((name, { sql }) => sql`name in ('what?', 'it''s?', ${name})`)).toEqual([1, 2, 4])
      const escapes = engine === 'mariadb'
      const sql = (name, { sql }) => (escapes ? sql`name in ('a\\\\?', ${name})` : sql`name in ('a\\?', ${name})`)
      expect(await found(sql)).toEqual([3, 4])
    })

    testIf(engine === 'postgres', 'only PostgreSQL has jsonb')("jsonb's ? is an operator", async () => {
      expect(await found((key, { sql }) => sql`jsonb_build_object(name, 1) ? ${key}`)).toEqual([4])
    })

    test('a cached total belongs to one value', async () => {
      const above = (id, { sql }) => sql`id > ${id}`
      const cached = listWith(above, z.coerce.number(), { cache: { ttl: 60_000 } })
      expect((await paginate(db('note'), 'by=1&size=1', { list: cached })).total).toBe(4)
      expect((await paginate(db('note'), 'by=3&size=1', { list: cached })).total).toBe(2)
    })

    test.each([
      ['a string', (value) => `name = '${value}'`, /returned "name = /],
      ['a promise', async (_, { sql }) => sql`1 = 1`, /cannot be async/],
      ['no result', () => {}, /returned undefined/],
      ['no text', (_, { sql }) => sql`-- later`, /no condition/],
      ['a call of the tag', (value, { sql }) => sql(value), /on a template/],
      ['a quoted value', (value, { sql }) => sql`name like '%${value}%'`, /between quotes/],
      ['an object', (_, { sql }) => sql`name = ${{ id: 1 }}`, /cannot bind/],
      ['undefined', (_, { sql }) => sql`name = ${undefined}`, /cannot bind undefined/],
      ['a way out of the brackets', (_, { sql }) => sql`1 = 1) or (1 = 1`, /closes a bracket/],
      ['an open bracket', (_, { sql }) => sql`(1 = 1`, /leaves a bracket open/],
      ['a semicolon', (_, { sql }) => sql`1 = 1;`, /stray ;/],
      ['a placeholder', (_, { sql }) => sql`id = ? or id = $1`, /has the placeholder/],
    ])('%s is refused', async (_, sql, message) => {
      const error = await found(sql).catch((error) => error)
      expect(error).toBeInstanceOf(ConfigError)
      expect(error.message).toMatch(/^namedFilters\.by: `sql` /)
      expect(error.message).toMatch(message)
    })
  },
)

const everyRow = (_, { sql }) => sql`1 = 1`

test('its schema checks the request, and describes the param', async () => {
  const list = listWith(everyRow, z.enum(['a', 'b']))
  await expect(paginate(fromArray(rows), buildQuery({ by: 'c' }), { list })).rejects.toMatchObject({ param: 'by' })
  expect(describeList(list).parameters.find(({ name }) => name === 'by').schema.enum).toEqual(['a', 'b'])
})

test('an array cannot run it, and a filter has one form', async () => {
  await expect(paginate(fromArray(rows), 'by=a', { list: listWith(everyRow) })).rejects.toThrow(/in place of `sql`/)
  const by = { schema: z.string(), sql: everyRow, where() {} }
  expect(() => defineList({ fields: { id: 'integer' }, namedFilters: { by } })).toThrow(ConfigError)
})
