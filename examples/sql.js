import Database from 'better-sqlite3'
import express from 'express'
import { defineList } from 'pagewright'
import { listRoute } from 'pagewright/express'
import { fromSql } from 'pagewright/sql'

const db = new Database(':memory:')
db.exec(`create table planet (id integer primary key, name text, moons integer);
  insert into planet (name, moons) values ('Venus', 0), ('Earth', 1), ('Mars', 2), ('Jupiter', 97)`)

const planets = defineList({ fields: { id: 'integer', name: 'string', moons: 'integer' }, search: ['name'] })
const withMoons = fromSql(db, 'select * from planet where moons >= :least order by name', { least: 1 })

const app = express()
app.get(
  '/planets',
  listRoute(planets, () => withMoons),
)

const server = app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', (error) => {
  if (error) throw error
  console.log(`Try http://127.0.0.1:${server.address().port}/planets?sort=-moons`)
})
