import Keyv from 'keyv'
import { defineList, paginate } from 'pagewright'
import { expect, onTestFinished, test, vi } from 'vitest'
import { recorder } from '../support/recorder.js'

/** A list whose total says how often it has counted. */
function counting(store) {
  let counts = 0
  const list = defineList({
    fields: { id: 'integer' },
    count: () => 100 + ++counts,
    countCache: { ttl: 60_000, store },
  })
  async function countsAfterPage(settings) {
    const { db } = recorder('pg', () => [{ id: 1 }, { id: 2 }], { host: 'db.example.test', ...settings })
    return (await paginate(db('line'), 'size=1', { list })).total - 100
  }
  return { list, countsAfterPage }
}

test.each([
  ['a stream', { stream: () => {} }],
  ['a TLS server name', { ssl: { servername: 'other.example.test' } }],
  ['a first statement', { initSql: 'use other' }],
])('one address shares a total, but not with %s', async (_, settings) => {
  const { countsAfterPage } = counting(new Map())
  expect([await countsAfterPage(), await countsAfterPage(), await countsAfterPage(settings)]).toEqual([1, 1, 2])
})

test.each([
  ['plain settings', 1, {}],
  ['a pool.afterCreate hook', 2, { pool: { afterCreate: (connection, done) => done(null, connection) } }],
  ['a connection function', 2, { connection: () => ({ host: 'db.example.test' }) }],
])('two Knex instances with %s count %i times', async (_, counts, config) => {
  const { list } = counting(new Map())
  let total
  for (const _ of ['one', 'other']) {
    const { db } = recorder('pg', () => [{ id: 1 }], { host: 'db.example.test' })
    Object.assign(db.client.config, config)
    total = (await paginate(db('line'), '', { list })).total
  }
  expect(total - 100).toBe(counts)
})

test('a database named by the environment has its own total', async () => {
  const { countsAfterPage } = counting(new Map())
  await countsAfterPage()
  vi.stubEnv('PGDATABASE', 'other')
  onTestFinished(() => vi.unstubAllEnvs())
  expect(await countsAfterPage()).toBe(2)
})

test("a store's default time to live neither undoes a clearing nor shortens a total's life", async () => {
  vi.useFakeTimers({ toFake: ['Date'] })
  onTestFinished(() => vi.useRealTimers())
  const { list, countsAfterPage } = counting(new Keyv({ ttl: 1000 }))
  await countsAfterPage()
  await list.clearCounts()
  for (const _ of ['recounted', 'cached']) {
    vi.advanceTimersByTime(5000)
    expect(await countsAfterPage()).toBe(2)
  }
})

test('a cleared total stays cleared when the store evicts the generation', async () => {
  const store = new Map()
  const { list, countsAfterPage } = counting(store)
  await countsAfterPage()
  await list.clearCounts()
  store.delete([...store.keys()].find((key) => key.endsWith(':generation')))
  expect(await countsAfterPage()).toBe(2)
})
