import { serve } from '@hono/node-server'
import { Hono } from 'hono'
import knex from 'knex'
import { defineList } from 'pagewright'
import { listRoute } from 'pagewright/hono'

const db = knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true })
await db.raw('create table planet (id integer primary key, name text, moons integer, rings boolean)')
await db.raw(`insert into planet (name, moons, rings) values
  ('Mercury', 0, 0), ('Venus', 0, 0), ('Earth', 1, 0), ('Mars', 2, 0),
  ('Jupiter', 97, 1), ('Saturn', 274, 1), ('Uranus', 29, 1), ('Neptune', 16, 1)`)

const planets = defineList({
  fields: { id: 'integer', name: 'string', moons: 'integer', rings: 'boolean' },
  search: ['name'],
})
const allPlanets = () => db('planet')

const app = new Hono()
app.get('/planets', listRoute(planets, allPlanets))

serve({ fetch: app.fetch, port: Number(process.env.PORT ?? 3000), hostname: '127.0.0.1' }, ({ port }) => {
  console.log(`Try http://127.0.0.1:${port}/planets?sort=-moons&size=3`)
})
