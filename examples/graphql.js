// Run it with `node examples/graphql.js`. It prints the reply to one query, and how many statements that took.
import { buildSchema, graphql } from 'graphql'
import { defineList } from 'pagewright'
import { connection } from 'pagewright/graphql'
import { openWorld } from '../demo/database.js'

const db = await openWorld()

const countries = defineList({
  fields: { code: 'string', name: 'string', area: 'number' },
  key: 'code',
  search: ['name'],
  strategy: 'cursor',
  count: 'exact',
})

const ARGS = 'first: Int, after: String, last: Int, before: String, sort: String, filters: String, search: String'

const schema = buildSchema(`
  type Query { countries(${ARGS}): CountryConnection! }
  type Country { code: ID!, name: String!, area: Float }

  type CountryConnection { edges: [CountryEdge!]!, nodes: [Country!]!, pageInfo: PageInfo!, totalCount: Int }
  type CountryEdge { cursor: String!, node: Country! }
  type PageInfo { hasNextPage: Boolean!, hasPreviousPage: Boolean!, startCursor: String, endCursor: String }
`)

const rootValue = { countries: (args) => connection(db('country'), args, { list: countries }) }

const source = `{
  countries(first: 3, sort: "-area", search: "land") {
    totalCount
    pageInfo { hasNextPage endCursor }
    nodes { name }
  }
}`

let statements = 0
db.on('query', () => statements++)
const reply = await graphql({ schema, source, rootValue })
console.log(JSON.stringify({ ...reply, statements }, null, 2))
await db.destroy()
