// Serves one small table twice: through the library, and through a handler with none.
import express from 'express'
import fastify from 'fastify'
import { defineList, paginate } from 'pagewright'
import { listRoute } from 'pagewright/express'
import { pagination } from 'pagewright/fastify'
import { connect, fields } from './data.js'

const [engine, framework] = process.argv.slice(2)
const db = connect(engine)
const list = defineList({ fields })
const base = () => db('item_small')

async function plain({ page, size, sort }) {
  const [{ total }] = await base().count({ total: '*' })
  const items = await base()
    .orderBy([sort, 'id'])
    .limit(Number(size))
    .offset(page * size)
  return { items, page: Number(page), size: Number(size), total: Number(total) }
}

if (framework === 'Express') {
  const server = express()
    .get('/pagewright', listRoute(list, base))
    .get('/plain', async (req, res) => res.json(await plain(req.query)))
    .listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`))
} else {
  const app = await fastify().register(pagination)
  app.get('/pagewright', { config: { pagination: list } }, (request) => paginate(base(), request))
  app.get('/plain', (request) => plain(request.query))
  process.send(await app.listen({ port: 0, host: '127.0.0.1' }))
}
process.on('disconnect', () => process.exit())
