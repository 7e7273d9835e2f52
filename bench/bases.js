// Pages on Drizzle, Kysely and a bare driver, each beside a count and a select written by hand in the same library.
import assert from 'node:assert/strict'
import Database from 'better-sqlite3'
import { count } from 'drizzle-orm'
import { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } from 'kysely'
import mysql from 'mysql2/promise'
import { defineList, paginate } from 'pagewright'
import { fromDrizzle } from 'pagewright/drizzle'
import { fromKysely } from 'pagewright/kysely'
import { fromSql } from 'pagewright/sql'
import pg from 'pg'
import { fields, sizeOf } from './data.js'
import { race } from './measure.js'

const list = defineList({ fields })
const SIZE = 20

/** For each of Knex's clients: the same driver with no Knex, and what Kysely and Drizzle need to run on it. */
const DRIVERS = {
  pg(settings) {
    const client = new pg.Pool(settings)
    const query = async (text) => (await client.query(text)).rows
    return { client, query, dialect: new PostgresDialect({ pool: client }), entry: 'node-postgres', prefix: 'pg' }
  },
  mysql2(settings) {
    const client = mysql.createPool(settings)
    const query = async (text) => (await client.query(text))[0]
    return { client, query, dialect: new MysqlDialect({ pool: client.pool }), entry: 'mysql2', prefix: 'mysql' }
  },
  'better-sqlite3'({ filename }) {
    const client = new Database(filename)
    const query = async (text) => client.prepare(text).all()
    return {
      client,
      query,
      dialect: new SqliteDialect({ database: client }),
      entry: 'better-sqlite3',
      prefix: 'sqlite',
    }
  },
}

/** Each gives the table as a base, and the two statements by hand. */
const LIBRARIES = {
  Knex: (table, _, db) => ({
    base: () => db(table),
    count: () => db(table).count({ total: '*' }),
    select: (offset) => db(table).orderBy(['updated_at', 'id']).limit(SIZE).offset(offset),
  }),

  async Drizzle(table, { client, entry, prefix }) {
    const db = (await import(`drizzle-orm/${entry}`)).drizzle({ client })
    const core = await import(`drizzle-orm/${prefix}-core`)
    const [integer, time] = [core.integer ?? core.int, core.datetime ?? core.timestamp ?? core.text]
    const item = core[`${prefix}Table`](table, {
      id: integer().primaryKey(),
      name: core.text(),
      status: integer(),
      score: integer(),
      owner_id: integer(),
      updated_at: time(),
      note: core.text(),
    })
    return {
      base: () => fromDrizzle(db.select().from(item)),
      count: () => db.select({ total: count() }).from(item),
      select: (offset) => db.select().from(item).orderBy(item.updated_at, item.id).limit(SIZE).offset(offset),
    }
  },

  Kysely(table, { dialect }) {
    const db = new Kysely({ dialect })
    return {
      base: () => fromKysely(db, (own) => own.selectFrom(table).selectAll()),
      count: () => db.selectFrom(table).select(db.fn.countAll().as('total')).execute(),
      select: (offset) =>
        db.selectFrom(table).selectAll().orderBy('updated_at').orderBy('id').limit(SIZE).offset(offset).execute(),
    }
  },

  'plain SQL': (table, { client, query }) => ({
    base: () => fromSql(client, `select * from ${table}`),
    count: () => query(`select count(*) as total from ${table}`),
    select: (offset) => query(`select * from ${table} order by updated_at, id limit ${SIZE} offset ${offset}`),
  }),
}

export const libraries = Object.keys(LIBRARIES)

/** Gives `{ pagewright, plain }` for each library, all from one race. `at` is the page's depth, and a turn is `calls` calls. */
export async function raceBases(db, { table, at, calls = 1 }) {
  const { connection } = db.client.config
  const driver = DRIVERS[db.client.driverName]({ ...connection, password: connection.password })
  const page = Math.floor((sizeOf(table) / SIZE - 1) * at)
  const essence = ({ items, total }) => [items.map(({ id }) => id), total]
  const repeated = (call) => async () => {
    for (let i = 0; i < calls; i++) await call()
  }
  try {
    const contenders = {}
    for (const name of libraries) {
      const { base, count, select } = await LIBRARIES[name](table, driver, db)
      const pagewright = () =>
        paginate(base(), { page: String(page), size: String(SIZE), sort: 'updated_at' }, { list })
      const plain = async () => ({ total: Number((await count())[0].total), items: await select(page * SIZE) })
      assert.deepEqual(essence(await pagewright()), essence(await plain()), `${name} gave other rows`)
      Object.assign(contenders, { [name]: repeated(pagewright), [`${name} by hand`]: repeated(plain) })
    }
    if (calls > 1) await race(contenders, { seconds: 3 })
    const times = await race(contenders, { seconds: 4, least: 5, settle: calls === 1 })
    return Object.fromEntries(
      libraries.map((name) => [name, { pagewright: times[name] / calls, plain: times[`${name} by hand`] / calls }]),
    )
  } finally {
    await (driver.client.end?.() ?? driver.client.close())
  }
}
