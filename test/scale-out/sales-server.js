// One of several servers in front of a sharded table.
import KeyvRedis from '@keyv/redis'
import express from 'express'
import Keyv from 'keyv'
import knex from 'knex'
import { listRoute } from 'pagewright/express'
import { sales } from './sales.js'

const { DATABASE, NAMESPACE, REDIS_URL, SECRET } = process.env
const db = knex({ client: 'pg', connection: DATABASE })
const store = new Keyv({ store: new KeyvRedis(REDIS_URL), namespace: NAMESPACE })
await store.get('connect')

const lists = {
  landmarks: sales.with({ cache: { ttl: 600_000, store } }),
  pages: sales.with({ cache: { ttl: 600_000, store, pages: true } }),
  feed: sales.with({ strategy: 'cursor', secret: SECRET }),
}

// Connections are counted too, since Knex's events do not show every statement.
const work = { statements: [], connections: 0 }
db.on('query', ({ sql, bindings }) => work.statements.push({ sql, bindings }))
db.client.pool.on('acquireRequest', () => work.connections++)

const app = express()
  .get('/work', (_, res) => res.json(work))
  .post('/clear', async (_, res) => res.json(await lists.pages.clearCache()))
for (const [name, list] of Object.entries(lists))
  app.get(
    `/${name}`,
    listRoute(list, () => db('sale')),
  )
const server = app.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`))
