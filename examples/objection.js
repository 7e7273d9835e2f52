import express from 'express'
import knex from 'knex'
import { Model } from 'objection'
import { defineList } from 'pagewright'
import { listRoute } from 'pagewright/express'

const db = knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true })
await db.raw('create table planet (id integer primary key, name text)')
await db.raw('create table moon (id integer primary key, planet_id integer, name text, radius integer)')
await db.raw("insert into planet (name) values ('Earth'), ('Mars'), ('Jupiter')")
await db.raw(`insert into moon (planet_id, name, radius) values
  (1, 'Moon', 1737), (2, 'Phobos', 11), (2, 'Deimos', 6),
  (3, 'Io', 1822), (3, 'Europa', 1561), (3, 'Ganymede', 2634), (3, 'Callisto', 2410)`)
Model.knex(db)

class Moon extends Model {
  static tableName = 'moon'
  static virtualAttributes = ['diameter']

  get diameter() {
    return this.radius * 2
  }
}

class Planet extends Model {
  static tableName = 'planet'
  static relationMappings = {
    moons: { relation: Model.HasManyRelation, modelClass: Moon, join: { from: 'planet.id', to: 'moon.planet_id' } },
  }
}

const planets = defineList({ fields: { id: 'integer', name: 'string' }, search: ['name'] })
const moons = defineList({ fields: { id: 'integer', name: 'string', radius: 'integer' } })

// Items are the models' JSON, and the graph is fetched for the page's rows only.
const app = express()
app.get(
  '/planets',
  listRoute(planets, () => Planet.query().withGraphFetched('moons')),
)
app.get(
  '/planets/:id/moons',
  listRoute(moons, (req) => Planet.relatedQuery('moons').for(req.params.id)),
)

const server = app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', (error) => {
  if (error) throw error
  console.log(`Try http://127.0.0.1:${server.address().port}/planets/3/moons?sort=-radius`)
})
