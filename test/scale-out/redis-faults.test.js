import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { createClient } from '@keyv/redis'
import { describe, expect, onTestFinished, test } from 'vitest'
import { sample } from '../support/docs.js'
import { hasRedisServer } from '../support/redis-program.js'
import { getJson, launch } from '../support/servers.js'

const PATIENTLY = { timeout: 60_000, interval: 20 }

/** A Redis server for one test, which keeps its data over a restart. */
async function ownRedis() {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  const [url, dir] = [`redis://127.0.0.1:${port}`, mkdtempSync(join(tmpdir(), 'pagewright-'))]
  let server
  async function start() {
    server = spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--dir', dir, '--appendonly', 'yes'])
    let log = ''
    server.stdout.on('data', (chunk) => (log += chunk))
    await expect.poll(() => log, PATIENTLY).toContain('Ready to accept')
  }
  const stop = async () => server.kill() && once(server, 'exit')
  async function configure(name, value) {
    const client = await createClient({ url }).connect()
    await client.configSet(name, value).finally(() => client.destroy())
  }
  onTestFinished(() => stop().then(() => rmSync(dir, { recursive: true })))
  await start()
  return { url, start, stop, configure }
}

/** A process that serves a list with the manual's own store. Each tenant's total says how often it has been counted. */
async function appOn({ url }) {
  const setUp = sample('docs/cache.md', 'KeyvRedis').replace('redis://localhost:6379', url)
  const script = `
    import express from 'express'
    import knex from 'knex'
    import { defineList, paginate } from 'pagewright'
    const db = knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true })
    await db.raw('create table track as select 1 as id')
    const counts = { 100: 100, 200: 200 }
    const tracks = defineList({ fields: { id: 'integer' }, count: (_, tenant) => ++counts[tenant] })
    ${setUp}
    const total = async (tenant) =>
      (await paginate(db('track').where('id', '<', tenant), '', { list: shared, context: tenant })).total
    const server = express()
      .get('/totals', async (_, res) => res.json(await Promise.all([100, 200].map(total))))
      .get('/clear', async (_, res) => res.json(await shared.clearCache()))
      .listen(0, '127.0.0.1', () => console.log('http://127.0.0.1:' + server.address().port))`
  const origin = await launch(['--input-type=module', '-e', script])
  const [totals, clear] = ['totals', 'clear'].map((path) => () => getJson(`${origin}/${path}`))
  const isCaching = async () => isDeepStrictEqual(await totals(), await totals())
  await expect.poll(isCaching, PATIENTLY).toBe(true)
  return { totals, clear, isCaching }
}

describe.skipIf(!hasRedisServer)("the manual's Redis store", () => {
  test('serves every request while Redis is down, and caches again after its restart', async () => {
    const redis = await ownRedis()
    const app = await appOn(redis)
    const before = await app.totals()
    await redis.stop()
    for (const [first, second] of await Promise.all(Array.from({ length: 20 }, app.totals))) {
      expect(first).toBeGreaterThan(before[0])
      expect(first).toBeLessThan(200)
      expect(second).toBeGreaterThan(before[1])
    }
    expect(await app.clear()).toBe(false)
    await redis.start()
    await expect.poll(app.clear, PATIENTLY).toBe(true)
    await expect.poll(app.isCaching, PATIENTLY).toBe(true)
  })

  test('is not reported as cleared while Redis is full', async () => {
    const redis = await ownRedis()
    const app = await appOn(redis)
    await redis.configure('maxmemory', '1')
    expect(await app.clear()).toBe(false)
    await redis.configure('maxmemory', '0')
    const stale = await app.totals()
    await expect.poll(app.clear, PATIENTLY).toBe(true)
    expect(await app.totals()).not.toEqual(stale)
  })
})
