// One schema on each line of Drizzle and each of its drivers.
import { createRequire } from 'node:module'
import { afterAll, describe, test } from 'vitest'
import { openDatabase } from './databases.js'
import { hasExtras, lacksExtras } from './extras.js'

const require = createRequire(import.meta.url)
const { ENGINES } = process.env

export const LINES = { 0.45: 'drizzle-orm', ...(hasExtras && { '1.0': 'drizzle1' }) }

const postgresJs = (name) => ({
  engine: 'postgres',
  entry: 'postgres-js',
  lacks: lacksExtras,
  open: (url) => (require(name).default ?? require(name))(url, { max: 2, onnotice() {} }),
})

const DRIVERS = {
  'better-sqlite3': { engine: 'sqlite', open: () => new (require('better-sqlite3'))(':memory:') },
  'node-postgres': { engine: 'postgres', open: (url) => new (require('pg').Pool)({ connectionString: url, max: 2 }) },
  'postgres.js 3': postgresJs('postgres3'),
  'postgres.js 4': postgresJs('postgres'),
  pglite: {
    engine: 'postgres',
    embedded: true,
    lacks: lacksExtras,
    open: () => new (require('@electric-sql/pglite').PGlite)(),
  },
  mysql2: { engine: 'mariadb', open: (uri) => require('mysql2').createPool({ uri, connectionLimit: 2 }) },
}

const TYPES = {
  sqlite: { time: 'integer', json: 'text', big: 'integer' },
  postgres: { time: 'timestamp(3)', json: 'jsonb', big: 'bigint' },
  mariadb: { time: 'datetime(3)', json: 'json', big: 'bigint' },
}

function tablesOf(core, engine, line) {
  const prefix = { sqlite: 'sqlite', postgres: 'pg', mariadb: 'mysql' }[engine]
  const table = line === '1.0' ? core.snakeCase.table : core[`${prefix}Table`]
  const int = core.integer ?? core.int
  const shouted = core.customType({
    dataType: () => 'text',
    toDriver: (text) => text.toLowerCase(),
    fromDriver: (text) => text.toUpperCase(),
  })
  const own =
    engine === 'sqlite'
      ? { live: int({ mode: 'boolean' }), madeAt: int({ mode: 'timestamp_ms' }), meta: core.text({ mode: 'json' }) }
      : {
          live: core.boolean(),
          madeAt: engine === 'postgres' ? core.timestamp({ precision: 3 }) : core.datetime({ fsp: 3 }),
          meta: (core.jsonb ?? core.json)(),
        }
  const plays = (core.bigint ?? core.numeric)({ mode: 'bigint' })
  return {
    album: table('album', { id: int().primaryKey(), name: core.text(), secret: core.text() }),
    track: table('track', {
      id: int().primaryKey(),
      name: core.text(),
      albumId: int(),
      code: shouted(),
      plays,
      ...own,
    }),
  }
}

function relationsOf(orm, { album, track }, line) {
  if (line === '1.0') {
    const link = (r) => ({ album: { tracks: r.many.track({ from: r.album.id, to: r.track.albumId }) } })
    return { relations: orm.defineRelations({ album, track }, link) }
  }
  const ofAlbum = orm.relations(album, ({ many }) => ({ tracks: many(track) }))
  const ofTrack = orm.relations(track, ({ one }) => ({
    album: one(album, { fields: [track.albumId], references: [album.id] }),
  }))
  return { schema: { album, track, ofAlbum, ofTrack }, casing: 'snake_case', mode: 'default' }
}

async function fill({ db, orm, album, track, engine }) {
  const { time, json, big } = TYPES[engine]
  for (const statement of [
    'drop table if exists track',
    'drop table if exists album',
    'create table album (id integer primary key, name text, secret text)',
    `create table track (id integer primary key, name text, album_id integer, code text, plays ${big}, live boolean, made_at ${time}, meta ${json})`,
  ])
    await db[engine === 'sqlite' ? 'run' : 'execute'](orm.sql.raw(statement))
  await db.insert(album).values([
    { id: 1, name: 'Zebra', secret: 'hush' },
    { id: 2, name: 'Apple', secret: 'hush!' },
  ])
  await db.insert(track).values(
    ['echo', 'delta', 'why?', 'bravo', 'alpha'].map((name, i) => ({
      id: i + 1,
      name,
      albumId: [1, 2, null, 1, 2][i],
      code: `C${i}`,
      plays: BigInt(10 - i),
      live: i % 2 === 0,
      madeAt: new Date(Date.UTC(2024, 2, 10 - i, 5, 30, 0, 123)),
      meta: { n: [i] },
    })),
  )
}

/** Declares the same tests for each line of Drizzle on each driver. */
export async function onEachDrizzle(declare) {
  for (const [driver, settings] of Object.entries(DRIVERS)) {
    const { engine, entry = driver, embedded = engine === 'sqlite', lacks, open } = settings
    const isWanted = !lacks && (!ENGINES || ENGINES.includes(engine))
    const knex = isWanted && !embedded ? await openDatabase(engine) : undefined
    if (!isWanted || !(embedded || knex)) {
      describe(driver, () => test.skip(lacks ?? 'needs its server', () => {}))
      continue
    }
    for (const [line, name] of Object.entries(LINES)) {
      const client = open(knex?.url)
      afterAll(() => (client.close ? client.close() : (client.promise?.() ?? client).end()))
      const orm = require(name)
      const core = require(`${name}/${{ sqlite: 'sqlite', postgres: 'pg', mariadb: 'mysql' }[engine]}-core`)
      const tables = tablesOf(core, engine, line)
      const logged = []
      const logger = { logQuery: (text, values) => logged.push({ text, values }) }
      const db = require(`${name}/${entry}`).drizzle({ client, logger, ...relationsOf(orm, tables, line) })
      const setup = { db, orm, core, ...tables, logged, engine, driver, line, knex }
      await fill(setup)
      describe(`Drizzle ${line} on ${driver}`, () => declare(setup))
    }
  }
}
