// Run it with `node examples/graphql.js`. It prints the reply to one query, and how many statements that took.
import { buildSchema, graphql } from 'graphql'
import knex from 'knex'
import { defineList } from 'pagewright'
import { connection, createPageLoader } from 'pagewright/graphql'

const db = knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true })
await db.raw('create table country (code text primary key, name text, area real)')
await db.raw('create table city (id integer primary key, country_code text, name text, population integer)')
await db.raw(`insert into country values
  ('BR', 'Brazil', 8515767), ('FI', 'Finland', 338424), ('GL', 'Greenland', 2166086),
  ('PL', 'Poland', 312679), ('TH', 'Thailand', 513120)`)
await db.raw(`insert into city (country_code, name, population) values
  ('FI', 'Tampere', 250000), ('FI', 'Espoo', 310000), ('FI', 'Helsinki', 670000), ('GL', 'Sisimiut', 5400),
  ('GL', 'Nuuk', 19000), ('PL', 'Warsaw', 1860000), ('TH', 'Chiang Mai', 120000), ('TH', 'Bangkok', 5500000)`)

const countries = defineList({
  fields: { code: 'string', name: 'string', area: 'number' },
  key: 'code',
  search: ['name'],
  strategy: 'cursor',
  count: 'exact',
})

const cities = defineList({
  fields: { id: 'integer', name: 'string', population: 'integer' },
  search: ['name'],
  strategy: 'cursor',
})

const ARGS = 'first: Int, after: String, last: Int, before: String, sort: String, filters: String, search: String'

const connectionOf = (node) => `
  type ${node}Connection { edges: [${node}Edge!]!, nodes: [${node}!]!, pageInfo: PageInfo!, totalCount: Int }
  type ${node}Edge { cursor: String!, node: ${node}! }`

const schema = buildSchema(`
  type Query { countries(${ARGS}): CountryConnection! }
  type Country { code: ID!, name: String!, area: Float, cities(${ARGS}): CityConnection! }
  type City { id: ID!, name: String!, population: Int! }
  type PageInfo { hasNextPage: Boolean!, hasPreviousPage: Boolean!, startCursor: String, endCursor: String }
  ${connectionOf('Country')}
  ${connectionOf('City')}
`)

const withCities = (country) => ({ ...country, cities: (args, { citiesOf }) => citiesOf.load(country.code, args) })
const rootValue = { countries: (args) => connection(db('country'), args, { list: countries, map: withCities }) }

// A loader lives for one request.
const createContext = () => ({ citiesOf: createPageLoader(db('city'), { list: cities, parentKey: 'country_code' }) })

const source = `{
  countries(first: 3, sort: "-area", search: "land") {
    totalCount
    pageInfo { hasNextPage endCursor }
    nodes {
      name
      cities(first: 2, sort: "-population") { nodes { name population } }
    }
  }
}`

let statements = 0
db.on('query', () => statements++)
const reply = await graphql({ schema, source, rootValue, contextValue: createContext() })
console.log(JSON.stringify({ ...reply, statements }, null, 2))
await db.destroy()
