import { spawnSync } from 'node:child_process'
import { defineList, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { range } from '../support/numbers.js'
import { recorder } from '../support/recorder.js'

const listOn = (store, count) => defineList({ fields: { id: 'integer' }, count, cache: { ttl: 600_000, store } })
const { db } = recorder('pg', () => [{ id: 1 }, { id: 2 }], { host: 'db.example.test' })
const totalOf = async (list) => (await paginate(db('line'), 'size=1', { list })).total

test.each([
  ['that holds a generation', true],
  ['that is empty', false],
])('clearCache() is false when a store %s drops the write and reports success', async (_, used) => {
  const store = new Map()
  const list = listOn(store)
  if (used) expect(await list.clearCache()).toBe(true)
  store.set = async () => true
  expect(await list.clearCache()).toBe(false)
})

test('clearings that overtake each other are all true', async () => {
  const entries = new Map()
  const later = (work) => new Promise(setImmediate).then(work)
  const store = {
    get: (key) => later(() => entries.get(key)),
    set: (key, value) => later(() => entries.set(key, value)),
  }
  const together = { ...store, set: async (key, value) => entries.set(key, value) }
  for (const each of [store, together])
    expect(await Promise.all(range(1, 10).map(() => listOn(each).clearCache()))).toEqual(Array(10).fill(true))
})

test("a store with a layer in each process's memory hides one process's clearing from another", async () => {
  const shared = new Map()
  function layered() {
    const near = new Map()
    return {
      get: (key) => near.get(key) ?? near.set(key, shared.get(key)).get(key),
      set: (key, value) => near.set(key, value) && shared.set(key, value),
    }
  }
  let total = 10
  const [one, other] = [listOn(layered(), () => total), listOn(layered(), () => total)]
  for (const list of [one, other]) await totalOf(list)
  total = 20
  expect(await one.clearCache()).toBe(true)
  expect({ one: await totalOf(one), other: await totalOf(other) }).toEqual({ one: 20, other: 10 })
})

test.each([
  ['Latin', 'e', 160],
  ['Chinese', '語', 80],
])('the default store fills about 64 MB of heap with %s text', (_, letter, pages) => {
  const script = `
    import knex from 'knex'
    import { defineList, paginate } from 'pagewright'
    const db = knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true })
    await db.raw('create table note as select 1 as id, ? as body', ['${letter}'.repeat(2 ** 19)])
    const list = defineList({ fields: { id: 'integer', body: 'string' }, cache: { ttl: 600000, pages: true } })
    const heap = () => (gc(), process.memoryUsage().heapUsed / 2 ** 20)
    const empty = heap()
    for (let size = 1; size <= ${pages}; size++) await paginate(db('note'), { size }, { list })
    console.log(heap() - empty)
    await Promise.all([list.clearCache(), db.destroy()])`
  const flags = ['--expose-gc', '--input-type=module', '-e', script]
  const { stdout, stderr } = spawnSync(process.execPath, flags, { encoding: 'utf8' })
  expect(stderr).toBe('')
  expect(Number(stdout)).toBeGreaterThan(55)
  expect(Number(stdout)).toBeLessThan(72)
})
