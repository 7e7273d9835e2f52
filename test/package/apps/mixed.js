// An app that loads the package by both `import` and `require`. It is for Node's own test runner and loaders.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { after, describe, test } from 'node:test'
import express from 'express'
import fastify from 'fastify'
import knex from 'knex'
import request from 'supertest'

const require = createRequire(import.meta.url)
const LOADERS = { import: (entry) => import(entry), require }

const db = knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true })
await db.raw('create table book (id integer primary key, shelf integer not null)')
await db('book').insert([7, 7, 8].map((shelf) => ({ shelf })))
after(() => db.destroy())

const fields = { id: 'integer', shelf: 'integer' }

for (const path of Object.keys(require('pagewright/package.json').exports)) {
  if (path === './package.json') continue
  const entry = `pagewright${path.slice(1)}`
  test(`${entry} has the same exports either way`, async () => {
    const [imported, required] = [await import(entry), require(entry)]
    assert.deepEqual(Object.keys(imported), Object.keys(required).sort())
    if (path !== './client') for (const name in required) assert.equal(imported[name], required[name])
  })
}

for (const [one, other] of [Object.keys(LOADERS), Object.keys(LOADERS).reverse()]) {
  const [load, loadOther] = [LOADERS[one], LOADERS[other]]
  const [core, otherCore] = [await load('pagewright'), await loadOther('pagewright')]
  const list = core.defineList({ fields })

  describe(`what is made by ${one} and used by ${other}`, () => {
    test('a request that Express mounted is served in its protocol, or refused', async () => {
      const { pagination } = await load('pagewright/express')
      const app = express().get('/', pagination(list.with({ protocol: otherCore.limitOffset() })), async (req, res) =>
        res.json(await otherCore.paginate(db('book'), req)),
      )
      assert.match((await request(app).get('/?limit=1&offset=2').expect(200)).text, /\[\{"id":3,"shelf":8\}\]/)
      await request(app).get('/?limit=many').expect(400)
    })

    test("Fastify's plugin registers as a whole module, by default and by name", async () => {
      const adapter = await load('pagewright/fastify')
      for (const plugin of [adapter, adapter.default, adapter.pagination]) {
        const app = await fastify().register(plugin)
        app.get('/', { config: { pagination: list } }, (request) => otherCore.paginate(db('book'), request))
        assert.equal((await app.inject('/')).json().total, 3)
      }
    })

    test('a list serves an array, a page loader and the advisor', async () => {
      const { createPageLoader } = await loadOther('pagewright/graphql')
      const { adviseList } = await loadOther('pagewright/advisor')
      assert.equal((await otherCore.paginate(core.fromArray([{ id: 1, shelf: 7 }]), '', { list })).total, 1)
      const { nodes } = await createPageLoader(db('book'), { list, parentKey: 'shelf' }).load(8)
      assert.deepEqual(nodes, [{ id: 3, shelf: 8 }])
      assert.match((await adviseList(db('book'), list, { sorts: ['shelf'] })).up.join(), /shelf/)
    })

    test('an error is an instance of its class', async () => {
      await assert.rejects(core.paginate(db('book'), 'sort=title', { list }), otherCore.RequestError)
      assert.throws(() => core.defineList({ fields: { id: 'whole' } }), otherCore.ConfigError)
      await assert.rejects(core.paginate(db('missing'), '', { list }), otherCore.QueryError)
    })

    test("a walk's error is a WalkError, and not of an app's subclass", async () => {
      const { fetchAll } = await load('pagewright/client')
      const { WalkError } = await loadOther('pagewright/client')
      class SyncError extends WalkError {}
      const fetch = async () => new Response('', { status: 404 })
      const error = await fetchAll('http://127.0.0.1/books', { fetch }).catch((error) => error)
      const values = [error, new SyncError(error, error.resume), new Error(), null, 'WalkError']
      const instancesOf = (type) => values.map((value) => value instanceof type)
      assert.deepEqual(instancesOf(WalkError), [true, true, false, false, false])
      assert.deepEqual(instancesOf(SyncError), [false, true, false, false, false])
    })
  })
}
