import fastify from 'fastify'
import knex from 'knex'
import { defineList } from 'pagewright'
import { exportRoute, listRoute, pagination } from 'pagewright/fastify'

const db = knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true })
await db.raw('create table planet (id integer primary key, name text, moons integer, rings boolean)')
await db.raw(`insert into planet (name, moons, rings) values
  ('Mercury', 0, 0), ('Venus', 0, 0), ('Earth', 1, 0), ('Mars', 2, 0),
  ('Jupiter', 97, 1), ('Saturn', 274, 1), ('Uranus', 29, 1), ('Neptune', 16, 1)`)

const planets = defineList({
  fields: { id: 'integer', name: 'string', moons: 'integer', rings: 'boolean' },
  namedFilters: { rings: ['rings', '='] },
})

const app = fastify()
await app.register(pagination)
app.get(
  '/planets',
  listRoute(planets, () => db('planet')),
)
app.get(
  '/planets.csv',
  exportRoute(planets, () => db('planet')),
)

const origin = await app.listen({ port: Number(process.env.PORT ?? 3000), host: '127.0.0.1' })
console.log(`Try ${origin}/planets?rings=true&sort=name`)
