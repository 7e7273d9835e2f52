import { serve } from '@hono/node-server'
import { drizzle } from 'drizzle-orm/better-sqlite3'
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core'
import { Hono } from 'hono'
import { defineList } from 'pagewright'
import { fieldsOf, fromDrizzle } from 'pagewright/drizzle'
import { exportRoute, listRoute } from 'pagewright/hono'

const planet = sqliteTable('planet', {
  id: integer().primaryKey(),
  name: text().notNull(),
  moons: integer().notNull(),
  rings: integer({ mode: 'boolean' }).notNull(),
})

const db = drizzle(':memory:')
db.run('create table planet (id integer primary key, name text, moons integer, rings integer)')
db.run(`insert into planet (name, moons, rings) values
  ('Mercury', 0, 0), ('Venus', 0, 0), ('Earth', 1, 0), ('Mars', 2, 0),
  ('Jupiter', 97, 1), ('Saturn', 274, 1), ('Uranus', 29, 1), ('Neptune', 16, 1)`)

const planets = defineList({
  fields: fieldsOf(planet, ['id', 'name', 'moons', 'rings']),
  search: ['name'],
  facets: { rings: true },
})
const allPlanets = () => fromDrizzle(db.select().from(planet))

const app = new Hono()
app.get('/planets', listRoute(planets, allPlanets))
app.get('/planets.csv', exportRoute(planets, allPlanets))

serve({ fetch: app.fetch, port: Number(process.env.PORT ?? 3000), hostname: '127.0.0.1' }, ({ port }) => {
  console.log(`Try http://127.0.0.1:${port}/planets?sort=-moons&size=3&facets=rings`)
})
