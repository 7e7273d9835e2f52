import Database from 'better-sqlite3'
import express from 'express'
import { CamelCasePlugin, Kysely, SqliteDialect } from 'kysely'
import { defineList } from 'pagewright'
import { listRoute } from 'pagewright/express'
import { fromKysely } from 'pagewright/kysely'

const database = new Database(':memory:')
database.exec(`create table planet (id integer primary key, name text, moon_count integer);
  insert into planet (name, moon_count) values ('Venus', 0), ('Earth', 1), ('Mars', 2), ('Jupiter', 97)`)
const db = new Kysely({ dialect: new SqliteDialect({ database }), plugins: [new CamelCasePlugin()] })

const planets = defineList({ fields: { id: 'integer', name: 'string', moonCount: 'integer' }, search: ['name'] })
const withMoons = fromKysely(db, (db) => db.selectFrom('planet').selectAll().where('moonCount', '>', 0))

const app = express()
app.get(
  '/planets',
  listRoute(planets, () => withMoons),
)

const server = app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', (error) => {
  if (error) throw error
  console.log(`Try http://127.0.0.1:${server.address().port}/planets?sort=-moonCount`)
})
