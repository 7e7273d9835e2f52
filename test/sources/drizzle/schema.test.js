import { createRequire } from 'node:module'
import { fieldsOf, fromDrizzle } from 'pagewright/drizzle'
import { describe, expect, test } from 'vitest'
import { LINES } from '../../support/drizzle.js'

const require = createRequire(import.meta.url)

describe.each(Object.entries(LINES))('Drizzle %s', (_, name) => {
  const [pg, mysql, sqlite] = ['pg', 'mysql', 'sqlite'].map((dialect) => require(`${name}/${dialect}-core`))
  const fieldOf = (table, column) => fieldsOf(table('t', { column }), ['column']).column

  test('fieldsOf gives each column its type', () => {
    for (const [table, column, field] of [
      [pg.pgTable, pg.serial(), { type: 'integer', nullable: false }],
      [pg.pgTable, pg.bigint({ mode: 'number' }), { type: 'integer' }],
      [pg.pgTable, pg.bigint({ mode: 'bigint' }), { type: 'bigint' }],
      [pg.pgTable, pg.numeric().notNull(), { type: 'decimal', nullable: false }],
      [pg.pgTable, pg.doublePrecision(), { type: 'number' }],
      [pg.pgTable, pg.varchar(), { type: 'string' }],
      [pg.pgTable, pg.uuid(), { type: 'uuid' }],
      [pg.pgTable, pg.date(), { type: 'date' }],
      [pg.pgTable, pg.time(), { type: 'time' }],
      [pg.pgTable, pg.timestamp({ mode: 'string' }), { type: 'datetime' }],
      [pg.pgTable, pg.pgEnum('e', ['a', 'b'])(), { type: 'enum', values: ['a', 'b'] }],
      [pg.pgTable, pg.text().array(), { type: 'array', of: 'string' }],
      [mysql.mysqlTable, mysql.mysqlEnum(['a']), { type: 'enum', values: ['a'] }],
      [mysql.mysqlTable, mysql.varchar({ length: 9 }), { type: 'string' }],
      [mysql.mysqlTable, mysql.tinyint(), { type: 'integer' }],
      [sqlite.sqliteTable, sqlite.integer({ mode: 'timestamp' }), { type: 'datetime', storedAs: 'seconds' }],
    ])
      expect(fieldOf(table, column)).toEqual(field)
  })

  test('fieldsOf refuses what it cannot declare', () => {
    const table = pg.pgTable('t', { name: pg.text(), own: pg.customType({ dataType: () => 'text' })() })
    expect(() => fieldsOf(table, ['own'])).toThrow('Declare it by hand')
    expect(() => fieldOf(pg.pgTable, pg.boolean().array())).toThrow('(Boolean[])')
    expect(() => fieldsOf(table, ['nmae'])).toThrow(/no column "nmae".*name/)
    expect(() => fieldsOf(table)).toThrow('name the columns')
    expect(() => fieldsOf({}, ['id'])).toThrow('0.45 or 1.0')
  })

  test('a query on another driver is refused, with a way forward', () => {
    const db = require(`${name}/pg-proxy`).drizzle(async () => ({ rows: [] }))
    expect(() => fromDrizzle(db.select().from(pg.pgTable('t', { id: pg.integer() })))).toThrow(/PgRemote.*fromSql/)
  })
})
