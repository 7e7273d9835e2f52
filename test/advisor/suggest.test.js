import { defineList, paginate } from 'pagewright'
import { suggestList } from 'pagewright/advisor'
import { expect, test } from 'vitest'
import { createNotes, mistakesIn } from '../support/advice.js'
import { onEachDatabase } from '../support/databases.js'
import { camelCased, withSettings } from '../support/mappers.js'

const UUID = '5b0f1c2e-0000-4000-8000-000000000001'
const BYTES = Buffer.from(UUID.replaceAll('-', ''), 'hex')

// A column's type, a value, and what should be suggested.
const EVERYWHERE = [
  ['bigint', 7, 'bigint'],
  ['decimal(8, 2)', 1.5, 'decimal'],
  ['double precision', 1.5, 'number'],
  ['boolean', true, 'boolean'],
  ['time', '09:30:00', 'time'],
  ['json', '{"a":1}', 'json'],
  ['smallint', 3, 'integer'],
  ['integer', 1_700_000_000, { type: 'datetime', storedAs: 'seconds' }],
]
const COLUMNS = {
  postgres: [
    ['mood', 'low', { type: 'enum', values: ['low', 'high'] }],
    ['uuid', UUID, 'uuid'],
    ['mood[]', '{low}', { type: 'array', of: 'string' }],
    ['uuid[]', `{${UUID}}`, { type: 'array', of: 'string' }],
    ['text[]', '{a}', { type: 'array', of: 'string' }],
    ['jsonb', '[1]', { type: 'array', of: 'integer', storedAs: 'json' }],
    ['money', '2.50', 'decimal'],
    ['interval', '1 day', 'string'],
    ['timestamptz', '2024-03-01T10:00:00Z', 'datetime'],
  ],
  mariadb: [
    ['char(36)', UUID, 'uuid'],
    ["enum('b', 'it''s')", 'b', { type: 'enum', values: ['b', "it's"] }],
    ['json', '["a"]', { type: 'array', of: 'string' }],
    ['tinyint(1)', 2, 'integer'],
    ['year', 2006, 'integer'],
    ['float', 4.7, 'number'],
    ["set('a', 'b')", 'a,b', { type: 'array', of: 'string' }],
    ['binary(16)', BYTES, { type: 'uuid', storedAs: 'binary' }],
    ['timestamp null', '2024-03-01 10:00:00', 'datetime'],
  ],
  sqlite: [
    ['datetime', 1_700_000_000_000, { type: 'datetime', storedAs: 'milliseconds' }],
    ['datetime', '2024-03-01 10:00:00', { type: 'datetime', storedAs: 'text' }],
    ['text', '2024-03-01T10:00:00Z', { type: 'datetime', storedAs: 'iso' }],
    ['uuid', UUID, 'uuid'],
    ['tinyint(1)', 2, 'integer'],
    ['', 3, 'integer'],
  ],
}

await onEachDatabase(createNotes, (db, engine) => {
  async function suggested(table, knex = db) {
    const options = await suggestList(knex, table)
    const list = defineList(options)
    expect(await mistakesIn(knex(table), list)).toEqual([])
    await paginate(knex(table), {}, { list })
    return options
  }

  test('each kind of column gets its type', async () => {
    const columns = [...EVERYWHERE, ...COLUMNS[engine]]
    if (engine === 'mariadb' && !db.isMySql) columns.push(['uuid', UUID, 'uuid'])
    const each = (pick) => Object.fromEntries(columns.map((column, i) => [`c${i}_at`, pick(column)]))
    if (engine === 'postgres') await db.raw("create type mood as enum ('low', 'high')")
    await db.raw(`create table kinds (${columns.map(([type], i) => `c${i}_at ${type}`)})`)
    await db('kinds').insert(each(([, value]) => value))
    expect(await suggested('kinds')).toEqual({ fields: each(([, , field]) => field), key: false })

    const inWrongUnit = defineList({ fields: { c7_at: { type: 'datetime', storedAs: 'milliseconds' } }, key: false })
    expect(await mistakesIn(db('kinds'), inWrongUnit)).toEqual(['wrong_type c7_at'])
  })

  test("Knex's enums get their labels, and secrets are hidden", async () => {
    const state = { type: 'enum', values: ['draft', 'sent, at last'], nullable: false }
    expect((await suggested('note')).fields.state).toEqual(state)
    expect((await suggested('writer')).fields.password_hash).toEqual({ type: 'string', hidden: true })
  })

  test("a view gets its tables' key and nullability", async () => {
    expect(await suggested('signed')).toMatchObject({ key: 'id', fields: { email: { nullable: false } } })
  })

  test('a composite key keeps its order, and a column that no request could name is renamed', async () => {
    await db.schema.createTable('seat', (table) => {
      table.integer('place')
      table.integer('row:no')
      table.primary(['row:no', 'place'])
    })
    expect(await suggested('seat')).toEqual({
      fields: { place: 'integer', row_no: { type: 'integer', column: 'row:no' } },
      key: ['row_no', 'place'],
    })
  })

  test("names are those of the app's mapper", async () => {
    const wrapIdentifier = (name, wrap) => wrap(name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`))
    const { fields } = await suggested('writer', withSettings(db, { ...camelCased, wrapIdentifier }))
    expect(Object.keys(fields)).toEqual(['id', 'email', 'passwordHash'])
  })

  test('a table may be named with its schema, and a missing one is refused', async () => {
    const schema = { postgres: 'public', sqlite: 'main' }[engine] ?? new URL(db.url).pathname.slice(1)
    expect((await suggested(`${schema}.writer`)).key).toBe('id')
    await expect(suggestList(db, 'nope')).rejects.toThrow('no table or view named "nope"')
  })
})
