import { createRequire } from 'node:module'
import { defineList, paginate } from 'pagewright'
import { fieldsOf, fromDrizzle } from 'pagewright/drizzle'
import { describe, expect, test } from 'vitest'
import { LINES } from '../../support/drizzle.js'
import { hasExtras, lacksExtras } from '../../support/extras.js'
import { testIf } from '../../support/skips.js'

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

testIf(hasExtras && Number.parseInt(process.versions.node, 10) >= 24, lacksExtras ?? 'needs Node 24')(
  'Drizzle 1.0 runs on node:sqlite',
  async () => {
    const { sqliteTable, integer } = require('drizzle1/sqlite-core')
    const event = sqliteTable('event', { id: integer().primaryKey(), at: integer({ mode: 'timestamp' }) })
    const db = require('drizzle1/node-sqlite').drizzle(':memory:')
    db.run('create table event as select 1 as id, 5 as at union select 2, 6')
    const list = defineList({ fields: fieldsOf(event, ['id']) })
    const { items } = await paginate(fromDrizzle(db.select().from(event)), 'sort=-id&size=1', { list })
    expect(items).toEqual([{ id: 2, at: new Date(6000) }])
  },
)
