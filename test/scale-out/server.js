// One of several servers behind a load balancer.
import KeyvRedis from '@keyv/redis'
import express from 'express'
import Keyv from 'keyv'
import knex from 'knex'
import { defineList } from 'pagewright'
import { listRoute } from 'pagewright/express'

const { DATABASE, NAMESPACE, REDIS_URL, SECRET } = process.env
const db = knex({ client: 'better-sqlite3', connection: { filename: DATABASE }, useNullAsDefault: true })
const store = new Keyv({ store: new KeyvRedis(REDIS_URL), namespace: NAMESPACE })
await store.get('connect')
const lines = defineList({
  fields: { id: 'integer' },
  strategy: 'cursor',
  secret: SECRET,
  count: 'exact',
  countCache: { ttl: 60_000, store },
})

const server = express()
  .get(
    '/',
    listRoute(lines, () => db('line')),
  )
  .post('/clear', async (_, res) => res.json(await lines.clearCounts()))
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`))
