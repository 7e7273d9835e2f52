// The soak's own database: 6,000 shops in 60 towns, and their 30,000 sales, made for one run.
import { randomBytes } from 'node:crypto'
import { rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import knex from 'knex'

export const SHOPS = 6000
export const SALES = 30_000
export const WORDS = ['Café', 'Zürich', 'São', 'Łódź', 'tea', '100%', "d'Or", 'Straße', 'mill']
export const KINDS = ['bakery', 'books', 'garden', 'tools']

const SERVERS = {
  PostgreSQL: { client: 'pg', url: process.env.PG_URL, create: '', drop: ' with (force)' },
  MariaDB: { client: 'mysql2', url: process.env.MYSQL_URL, create: ' character set utf8mb4', drop: '' },
}

/** Gives an empty database's Knex settings to `use`, and then removes it. */
export async function withDatabase(engine, use) {
  const name = `pagewright_soak_${randomBytes(6).toString('hex')}`
  if (engine === 'SQLite') {
    const filename = join(tmpdir(), `${name}.sqlite`)
    const settings = { client: 'better-sqlite3', connection: { filename }, useNullAsDefault: true }
    return use(settings).finally(() => rmSync(filename, { force: true }))
  }
  const { client, url, create, drop } = SERVERS[engine]
  const admin = knex({ client, connection: url })
  await admin.raw(`create database ${name}${create}`)
  try {
    return await use({ client, connection: Object.assign(new URL(url), { pathname: name }).href })
  } finally {
    await admin.raw(`drop database ${name}${drop}`).finally(() => admin.destroy())
  }
}

/** Many sales share an amount, so a sort by it has ties wherever an export resumes. */
export const sale = (id) => ({
  id,
  shop_id: 1 + (id % SHOPS),
  amount: (id * 7919) % 13,
  note: `Zürich ${id} `.repeat(30),
})

export async function fill(db) {
  await db.schema.createTable('town', (table) => {
    table.integer('id').primary()
    table.string('name')
  })
  await db.schema.createTable('shop', (table) => {
    table.integer('id').primary()
    table.string('name')
    table.string('kind')
    table.integer('town_id').index()
    table.integer('stars')
    table.decimal('rent', 10, 2)
    table.boolean('open')
    table.datetime('opened_at', { useTz: false })
    table.text('note')
  })
  await db('town').insert(Array.from({ length: 60 }, (_, id) => ({ id, name: `${WORDS[id % WORDS.length]} ${id}` })))
  const shop = (id) => ({
    id,
    name: `${WORDS[id % WORDS.length]} ${(id * 7919) % 997}`,
    kind: KINDS[id % KINDS.length],
    town_id: id % 60,
    stars: id % 7 || null,
    rent: ((id * 31) % 200_000) / 100,
    open: id % 3 > 0,
    opened_at: new Date(Date.UTC(2023, 0, 1, id * 3)).toISOString().slice(0, 19).replace('T', ' '),
    note: 'A long note, so that an export outlasts its first chunk. '.repeat(4),
  })
  await db.batchInsert(
    'shop',
    Array.from({ length: SHOPS }, (_, i) => shop(i + 1)),
    400,
  )
  await db.schema.createTable('sale', (table) => {
    table.integer('id').primary()
    table.integer('shop_id')
    table.integer('amount')
    table.text('note')
  })
  await db.batchInsert(
    'sale',
    Array.from({ length: SALES }, (_, i) => sale(i + 1)),
    400,
  )
}

const LEFTOVERS = {
  pg: (db) =>
    db('pg_stat_activity')
      .whereRaw("datname = current_database() and backend_type = 'client backend'")
      .whereRaw("state <> 'idle' and pid <> pg_backend_pid()")
      .select('state', 'query'),
  // Not by its command: an idle connection shows as "Killed" if a cancellation came just after its statement ended.
  mysql2: (db) =>
    db('information_schema.processlist')
      .whereRaw('db = database() and info is not null and id <> connection_id()')
      .select('command', 'state', 'time', 'info'),
  'better-sqlite3': (db) => db('sqlite_temp_master').pluck('name'),
}

/** What the database itself still holds for us: running statements, open transactions or temporary tables. */
export const leftovers = (db) => LEFTOVERS[db.client.driverName](db)
