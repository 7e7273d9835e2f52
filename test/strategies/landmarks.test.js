import { spawnSync } from 'node:child_process'
import fc from 'fast-check'
import { defineList, paginate } from 'pagewright'
import { fetchAll } from 'pagewright/client'
import { expect, onTestFinished, test, vi } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { createTable, offsetOf, onEachDatabase, statementsOf } from '../support/databases.js'
import { gathered, withLandmarks } from '../support/landmarks.js'
import { ids, range } from '../support/numbers.js'

const fields = { id: 'integer', score: 'integer', name: 'string' }
const rowOf = (id) => ({ id, score: id % 4 ? (id * 7) % 11 : null, name: `n${id % 5}` })
const plain = defineList({ fields })

async function walk(base, params, list, between) {
  const seen = []
  for (let page = 0; ; page++) {
    const { items, last } = await paginate(base(), { ...params, page }, { list })
    seen.push(...ids(items))
    if (last) return seen
    expect(items).toHaveLength(params.size)
    await between?.(page)
  }
}

await onEachDatabase(
  () => {},
  (db) => {
    const fill = (count = 80) => createTable(db, 'entry', fields, range(1, count).map(rowOf))
    const base = () => db('entry')
    const every = async (params, list = plain) =>
      ids((await paginate(base(), { ...params, size: 1000 }, { list })).items)
    async function warmed(params, store = new Map(), list = plain) {
      const cached = withLandmarks(list, store)
      await paginate(base(), { ...params, size: 5, page: 5 }, { list: cached })
      await gathered(store)
      return cached
    }

    test('a deep page is one statement that seeks and skips less than a stretch, and its rows are fresh', async () => {
      await fill()
      const list = await warmed({ sort: 'score' })
      await db('entry').update({ name: 'new' })
      let page
      const sent = await statementsOf(db, async () => {
        page = await paginate(base(), 'sort=score&size=4&page=11', { list })
      })
      expect([ids(page.items), page.items[0].name, page.total]).toEqual([
        (await every({ sort: 'score' })).slice(44, 48),
        'new',
        80,
      ])
      expect(sent.map(offsetOf)).toEqual([4])
    })

    test('after a write, a client that fetches pages side by side gets every row once', async () => {
      await fill(200)
      const store = new Map()
      const list = withLandmarks(plain, store, { pagesAtOnce: 4 })
      await paginate(base(), 'size=2&page=30', { list })
      await gathered(store)
      await db('entry').whereIn('id', [22, 23, 24]).delete()
      // Of the pages that are under way, the earliest is answered last.
      let waiting = []
      const timer = setInterval(async () => {
        const turn = waiting.reverse()
        waiting = []
        for (const answer of turn) await answer()
      }, 2)
      onTestFinished(() => clearInterval(timer))
      const fetch = (url) =>
        new Promise((resolve) =>
          waiting.push(async () => resolve(Response.json(await paginate(base(), String(url), { list })))),
        )
      const items = await fetchAll('http://shop.test/?size=2&page={page}', { fetch, firstPage: 0, concurrency: 4 })
      expect(ids(items)).toEqual(await every({}))
    })

    test.each([
      [2, 'size=2&page={page}'],
      [8, 'size=2&page={page}'],
      [20, 'size=2&page={page}'],
      [20, 'size=2'],
    ])('at concurrency %i, the client loses no row of ?%s when one page is delayed', async (concurrency, params) => {
      await fill(130)
      const store = new Map()
      const list = withLandmarks(plain, store, { landmarkInterval: 40, pagesAtOnce: plain.thresholds.pagesAtOnce })
      await paginate(base(), 'size=2&page=50', { list })
      await gathered(store)
      await db('entry').whereIn('id', [42, 43, 44]).delete()
      // Page 39 ends at the first stale landmark. It waits until the client has gone as far as it will without it.
      let [answered, running, furthest] = [false, 0, 0]
      async function fetch(url) {
        const page = Number(new URL(url).searchParams.get('page'))
        if (!answered) furthest = Math.max(furthest, page)
        if (page === 39) {
          do await new Promise(setImmediate)
          while (running > 0)
        }
        running++
        const reply = await paginate(base(), String(url), { list }).finally(() => running--)
        answered ||= page === 39
        return Response.json(reply)
      }
      const firstPage = params.includes('{page}') ? 0 : undefined
      const items = await fetchAll(`http://shop.test/?${params}`, { fetch, firstPage, concurrency })
      expect(ids(items)).toEqual(await every({}))
      expect(furthest).toBe(38 + Math.min(concurrency, 8))
    })

    test('after a clearing, pages give every row once in whatever order they are asked for', async () => {
      await fill()
      const store = new Map()
      const list = await warmed({}, store)
      await db('entry').whereIn('id', [2, 3, 4]).delete()
      await list.clearCache()
      const seen = []
      for (const page of range(0, 25).reverse())
        seen.unshift(...ids((await paginate(base(), { size: 3, page }, { list })).items))
      expect(seen).toEqual(await every({}))
      await gathered(store)
    })

    const write = fc.oneof(
      fc.record({ insert: fc.integer({ min: 1, max: 12 }) }),
      fc.record({ remove: fc.integer({ min: 1, max: 80 }), count: fc.integer({ min: 1, max: 12 }) }),
      fc.record({ move: fc.integer({ min: 1, max: 80 }), score: fc.option(fc.nat(11)) }),
    )
    const walks = fc.record({
      sort: fc.constantFrom('id', '-id', 'score', '-score', 'name,-score'),
      filters: fc.constantFrom(undefined, ['name', '!=', 'n1']),
      nulls: fc.constantFrom(undefined, 'first', 'last'),
      rounds: fc.array(
        fc.record({ writes: fc.array(write, { maxLength: 3 }), size: fc.integer({ min: 2, max: 23 }) }),
        { minLength: 2, maxLength: 2 },
      ),
      /** The pages during which the store is down. */
      outage: fc.option(fc.tuple(fc.nat(6), fc.nat(6)), { freq: 2 }),
    })

    test('a walk gives every row once, whatever was written before it began and whenever the store is down', async () => {
      const warnings = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
      const property = fc.asyncProperty(walks, async ({ nulls, rounds, outage, ...params }) => {
        await fill()
        const declared = plain.with({ fields: { ...fields, score: { type: 'integer', nulls } } })
        const store = new Map()
        const list = await warmed(params, store, declared)
        let lastId = 80
        for (const { writes, size } of rounds) {
          for (const { insert, remove, count, move, score } of writes) {
            if (insert) await db('entry').insert(range(1, insert).map(() => rowOf(++lastId)))
            else if (remove)
              await db('entry')
                .whereBetween('id', [remove, remove + count])
                .delete()
            else await db('entry').where('id', move).update({ score })
          }
          const between = (page) => {
            const isDown = outage && page >= outage[0] && page <= outage[0] + outage[1]
            store.get = isDown ? () => Promise.reject(new Error('down')) : Map.prototype.get
          }
          expect(await walk(base, { ...params, size }, list, between)).toEqual(await every(params, declared))
          store.get = Map.prototype.get
          await gathered(store, false)
        }
      })
      await fc.assert(property, seeded(30)).finally(() => warnings.mockRestore())
    })

    test('a store that holds rubbish, or that will not forget, costs only time', async () => {
      await fill()
      for (const spoil of [
        (entry) => ({ ...entry, data: entry.data?.replace(/\[\d/g, '[1') }),
        () => 'rubbish',
        (entry, others) => ({ ...others.find((other) => other.data && other !== entry), generation: entry.generation }),
      ]) {
        const store = new Map()
        await warmed({ sort: 'id' }, store)
        const entries = [...store].filter(([key]) => key.includes('landmarks'))
        for (const [key, entry] of entries)
          store.set(
            key,
            spoil(
              entry,
              entries.map(([, other]) => other),
            ),
          )
        const { items } = await paginate(base(), 'sort=id&size=5&page=9', { list: withLandmarks(plain, store) })
        expect(ids(items)).toEqual(range(46, 50))
        await gathered(store)
      }
      const store = new Map()
      const list = await warmed({ sort: 'id' }, store)
      store.set = () => {}
      await db('entry').where('id', 3).delete()
      expect(await walk(base, { sort: 'id', size: 6 }, list)).toEqual(await every({}))
    })

    test('shallow pages gather nothing, and a client that varies its filters gathers only a few times', async () => {
      await fill()
      const store = new Map()
      const list = withLandmarks(plain, store)
      const heads = () => [...store.keys()].filter((key) => key.includes('landmarks-head')).length
      for (const page of [0, 1, 2]) await paginate(base(), { size: 5, page }, { list })
      expect(heads()).toBe(0)
      for (const n of range(1, 40)) {
        await paginate(base(), { size: 5, page: 6, filters: ['id', '!=', n] }, { list })
        await gathered(store, false)
      }
      expect(heads()).toBeGreaterThan(0)
      expect(heads()).toBeLessThan(10)
    })

    test('gathering stops on a sort whose hops are slow, and later pages are still right', async () => {
      await fill()
      const store = new Map()
      const list = withLandmarks(plain, store, { slowSeekMs: -1 })
      await paginate(base(), 'size=5&page=5', { list })
      await gathered(store)
      expect([...store].find(([key]) => key.includes(':landmarks:'))[1].data.split('\n')).toHaveLength(3)
      expect(await walk(base, { size: 7 }, list)).toEqual(range(1, 80))
    })

    test('a field that wrongly promises no NULL loses no row to a landmark', async () => {
      await fill()
      const promising = plain.with({ fields: { ...fields, score: { type: 'integer', nullable: false } } })
      for (const sort of ['score', '-score'])
        expect(await walk(base, { sort, size: 7 }, await warmed({ sort }, new Map(), promising))).toEqual(
          await every({ sort }),
        )
    })

    test('another base, or a transaction, does not use them', async () => {
      await fill()
      const list = await warmed({})
      expect(ids((await paginate(base().where('id', '>', 7), 'size=2&page=7', { list })).items)).toEqual([22, 23])
      await db.transaction(async (trx) => {
        await trx('entry').where('id', '<', 4).delete()
        expect(ids((await paginate(trx('entry'), 'size=2&page=22', { list })).items)).toEqual([48, 49])
      })
    })
  },
)

test('gathering does not keep a process from ending', () => {
  const script = `
    import knex from 'knex'
    import { defineList, paginate } from 'pagewright'
    const db = knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true })
    await db.raw('create table n (id integer primary key)')
    await db.raw('with recursive c(i) as (select 1 union all select i + 1 from c where i < 300000) insert into n select i from c')
    const store = new Map()
    await paginate(db('n'), 'page=900', { list: defineList({ fields: { id: 'integer' }, cache: { ttl: 600000, store } }) })
    await db.destroy()
    process.on('exit', () => console.log([...store.keys()].map((key) => key.split(':')[1]).sort().join()))`
  const { stdout, stderr, status } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
    timeout: 60_000,
  })
  expect({ stdout, stderr, status }).toEqual({ stdout: 'count,count,landmarks-head\n', stderr: '', status: 0 })
})
