import { tmpdir } from 'node:os'
import { join } from 'node:path'
import knex from 'knex'

const NAME = 'pagewright_bench'

const MYSQL = {
  client: 'mysql2',
  timeType: 'datetime',
  time: (seconds) => `timestamp '2020-01-01 00:00:00' + interval (${seconds}) second`,
  analyze: (table) => `analyze table ${table}`,
}

const ENGINES = {
  PostgreSQL: {
    client: 'pg',
    url: process.env.PG_URL,
    timeType: 'timestamp',
    time: (seconds) => `timestamp '2020-01-01' + (${seconds}) * interval '1 second'`,
    analyze: (table) => `vacuum analyze ${table}`,
  },
  MariaDB: { ...MYSQL, url: process.env.MYSQL_URL },
  MySQL: { ...MYSQL, url: process.env.MYSQL8_URL },
  SQLite: {
    client: 'better-sqlite3',
    timeType: 'datetime',
    time: (seconds) => `datetime('2020-01-01', '+' || (${seconds}) || ' seconds')`,
    analyze: (table) => `analyze ${table}`,
  },
}

export const engines = Object.keys(ENGINES).filter((engine) => engine === 'SQLite' || ENGINES[engine].url)

export const missingEngines = Object.keys(ENGINES).filter((engine) => !engines.includes(engine))

/** The statement that refreshes a table's statistics. */
export const analyzeSql = (engine, table) => ENGINES[engine].analyze(table)

export const TABLES = { item: 1_000_000, item_wide: 1_000_000, item_100k: 100_000, item_small: 1000 }

const LARGE = 10_000_000

export const sizeOf = (table) => TABLES[table] ?? LARGE

export const fields = {
  id: 'integer',
  name: 'string',
  status: { type: 'integer', nullable: false },
  score: 'integer',
  owner_id: { type: 'integer', nullable: false },
  updated_at: { type: 'datetime', nullable: false },
  note: 'string',
}

export function connect(engine) {
  const { client, url } = ENGINES[engine]
  if (url) return knex({ client, connection: Object.assign(new URL(url), { pathname: NAME }).href })
  return knex({ client, connection: { filename: join(tmpdir(), `${NAME}.sqlite`) }, useNullAsDefault: true })
}

/** Builds the tables, in a database of their own, unless an earlier run has. */
export async function prepare(engine) {
  const { client, url } = ENGINES[engine]
  if (url) {
    const admin = knex({ client, connection: url })
    const present =
      client === 'pg'
        ? admin('pg_database').where({ datname: NAME })
        : admin('information_schema.schemata').where({ schema_name: NAME })
    if ((await present).length === 0) await admin.raw(`create database ${NAME}`)
    await admin.destroy()
  }
  const db = connect(engine)
  if (await db.schema.hasTable('complete')) return db
  console.error(`Building the tables on ${engine}…`)
  for (const table of ['owner', ...Object.keys(TABLES)]) await db.schema.dropTableIfExists(table)
  await db.raw('create table owner (id integer primary key, name varchar(40) not null)')
  await db('owner').insert(Array.from({ length: 500 }, (_, id) => ({ id, name: `Owner ${id}` })))
  await db.raw('insert into owner select id + 500, name from owner')
  await db.raw(ENGINES[engine].analyze('owner'))
  for (const [table, rows] of Object.entries(TABLES)) await build(db, ENGINES[engine], table, rows)
  await db.raw('create table complete (id integer)')
  return db
}

/** Ten million rows, on PostgreSQL. */
export async function prepareLarge(db) {
  if (await db.schema.hasTable('item_10m')) return
  console.error('Building ten million rows…')
  await db.transaction(async (trx) => {
    await trx.raw(`create table item_10m as
      select (n + 1)::integer as id, concat('Item ', n) as name, (n % 4)::integer as status,
        (case when n % 10 > 0 then n * 31 % 500029 end)::integer as score, (n * 7 % 1000)::integer as owner_id,
        ${ENGINES.PostgreSQL.time(`(n * 1999 % ${LARGE}) * 6`)} as updated_at, concat('${'x'.repeat(80)}', n) as note
      from generate_series(0::bigint, ${LARGE - 1}) n`)
    await trx.raw("set local maintenance_work_mem = '1GB'")
    await trx.raw('alter table item_10m add primary key (id)')
    for (const column of ['updated_at', 'score']) await trx.raw(`create index on item_10m (${column}, id)`)
  })
  await db.raw(ENGINES.PostgreSQL.analyze('item_10m'))
}

// `updated_at` is scattered over the table, as a name or a time of last change is. A tenth of the scores are NULL.
async function build(db, { timeType, time, analyze }, table, rows) {
  const wide = table === 'item_wide'
  await db.raw(`create table ${table} (
    id integer primary key, name varchar(40) not null, status integer not null, score integer,
    owner_id integer not null, updated_at ${timeType} not null, note ${wide ? 'text' : 'varchar(120)'} not null)`)
  await db.raw(`insert into ${table}
    select n + 1, concat('Item ', n), n % 4, case when n % 10 > 0 then n * 31 % 50021 end, n * 7 % 1000,
      ${time(`(n * 1999 % ${rows}) * 60`)}, concat('${'x'.repeat(wide ? 400 : 80)}', n)
    from (select a.id * 1000 + b.id as n from owner a, owner b where a.id < ${rows / 1000}) numbers order by n`)
  const indexes = ['updated_at, id', 'score, id', 'status, updated_at, id', 'owner_id desc, updated_at, id']
  for (const [i, columns] of indexes.slice(0, wide ? 1 : undefined).entries())
    await db.raw(`create index ${table}_${i} on ${table} (${columns})`)
  await db.raw(analyze(table))
}
