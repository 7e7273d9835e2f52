import { randomUUID } from 'node:crypto'
import KeyvRedis from '@keyv/redis'
import Keyv from 'keyv'
import { paginate } from 'pagewright'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { statementsOf } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { postgresPrograms } from '../support/postgres-programs.js'
import { getJson, launch } from '../support/servers.js'
import { queryString } from '../support/shop.js'
import { SECRET } from '../support/walks.js'
import { sales } from './sales.js'
import { shardWork, startShards } from './shards.js'

const { REDIS_URL } = process.env
const ROWS = 5000
const sale = (id) => ({ id, shop_id: id % 40, amount: (id * 7919) % 1201, rating: id % 6 || null })

describe.skipIf(!REDIS_URL || !postgresPrograms)('a table on two PostgreSQL servers', () => {
  let [front, shards, store, one, two] = []

  beforeAll(async () => {
    const started = await startShards()
    const env = { DATABASE: started.url, NAMESPACE: randomUUID(), SECRET }
    ;({ front, shards } = started)
    store = new Keyv({ store: new KeyvRedis(REDIS_URL), namespace: env.NAMESPACE })
    ;[one, two] = await Promise.all([1, 2].map(() => launch('test/scale-out/sales-server.js', env)))
    await front('sale').insert(range(1, ROWS).map(sale))
    await Promise.all([front, ...shards].map((db) => db.raw('analyze sale')))
  })
  afterAll(() => store?.clear().then(() => store.disconnect()))

  const get = (origin, list, params) => getJson(`${origin}/${list}?${queryString(params)}`)
  const clear = (origin) => getJson(`${origin}/clear`, { method: 'POST' })

  /** The rows in a sort's order, read from each shard by itself. NULLs are the largest, as on PostgreSQL. */
  async function expected(sort) {
    const [name, sign] = sort.startsWith('-') ? [sort.slice(1), -1] : [sort, 1]
    const rows = (await Promise.all(shards.map((shard) => shard('sale')))).flat()
    return rows.sort((a, b) => sign * ((a[name] ?? 1e9) - (b[name] ?? 1e9) || a.id - b.id))
  }

  /** Reads every page, from the two processes in turn. */
  async function walk(list, sort) {
    const pages = []
    while (!pages.at(-1)?.last) {
      const place = list === 'feed' ? { after: pages.at(-1)?.next_cursor ?? '' } : { page: pages.length }
      pages.push(await get([one, two][pages.length % 2], list, { sort, size: 450, ...place }))
      expect(pages.at(-1).items).not.toHaveLength(0)
    }
    return pages
  }
  const itemsOf = (pages) => pages.flatMap((page) => page.items)

  /** A reply, with the statements that it took and the connections that it asked for. */
  async function watched(origin, list, params) {
    const before = await getJson(`${origin}/work`)
    const reply = await get(origin, list, params)
    const { statements, connections } = await getJson(`${origin}/work`)
    return {
      reply,
      statements: statements.slice(before.statements.length),
      connections: connections - before.connections,
    }
  }

  /** What Redis says of each order's landmarks: their id, or `{}` while a process gathers them. */
  async function heads() {
    const found = []
    for await (const [key, entry] of store.iterator()) if (key.includes('landmarks-head')) found.push(entry.data)
    return found
  }
  const pollHeads = () => expect.poll(heads, { timeout: 20_000 })

  async function gatherIn(origin, sort) {
    await get(origin, 'landmarks', { sort, page: 250 })
    await pollHeads().toEqual([expect.stringContaining('"id"')])
  }

  describe('behind two processes that share Redis', () => {
    beforeEach(async () => {
      await pollHeads().not.toContain('{}')
      await store.clear()
    })

    test('each server holds a part of the rows', async () => {
      const parts = await Promise.all(shards.map((shard) => shard('sale').pluck('id')))
      expect(Math.min(...parts.map((part) => part.length))).toBeGreaterThan(ROWS / 3)
      expect(parts.flat().sort((a, b) => a - b)).toEqual(range(1, ROWS))
    })

    test('one process seeks from the landmarks that the other gathered, and neither counts nor gathers', async () => {
      await gatherIn(one, 'amount')
      const [gathered, rows] = [await heads(), await expected('amount')]

      const earlier = (await getJson(`${two}/work`)).statements.length
      const { reply, statements } = await watched(two, 'landmarks', { sort: 'amount', page: 350 })
      expect(reply).toMatchObject({ items: rows.slice(3500, 3510), total: ROWS })
      const landmark = [rows[2999].amount, rows[2999].id].map(String)
      expect(statements).toHaveLength(1)
      expect(statements[0].bindings.map(String)).toEqual(expect.arrayContaining(landmark))

      // Gathering would begin after the first reply, so it would show by the end of the next.
      await get(two, 'landmarks', { sort: 'amount', page: 351 })
      expect((await getJson(`${two}/work`)).statements).toHaveLength(earlier + 2)
      expect(await heads()).toEqual(gathered)
    })

    test('a page that one process has served costs the other no connection', async () => {
      const params = { sort: '-rating', page: 7, facets: 'rating', summary: 'revenue' }
      const [first, rows] = [await watched(one, 'pages', params), await expected('-rating')]
      expect(first.connections).toBeGreaterThan(0)
      expect(first.reply).toMatchObject({ items: rows.slice(70, 80), total: ROWS })
      expect(Number(first.reply.summary.revenue)).toBe(rows.reduce((sum, row) => sum + row.amount, 0))
      expect(first.reply.facets.rating).toContainEqual({ value: null, count: Math.floor(ROWS / 6) })
      expect(await watched(two, 'pages', params)).toEqual({ reply: first.reply, statements: [], connections: 0 })
    })

    test('clearing in one process drops the pages, totals and landmarks of the other', async () => {
      await gatherIn(one, 'amount')
      const params = { sort: 'amount', page: 310 }
      const kept = await get(one, 'pages', params)
      await front('sale').insert(range(ROWS + 1, ROWS + 8).map((id) => ({ ...sale(id), amount: -1 })))
      expect(await get(one, 'pages', params)).toEqual(kept)

      expect(await clear(two)).toBe(true)
      const items = (await expected('amount')).slice(3100, 3110)
      expect(ids(items)).not.toEqual(ids(kept.items))
      expect(await get(one, 'pages', params)).toMatchObject({ items, total: ROWS + 8 })
      await front('sale').where('id', '>', ROWS).delete()
    })

    test.each(['amount', '-rating'])('walks by %s meet each row once, before and after writes', async (sort) => {
      await gatherIn(two, sort)
      const before = await expected(sort)
      for (const list of ['landmarks', 'pages', 'feed']) expect(itemsOf(await walk(list, sort))).toEqual(before)

      await front('sale').whereRaw('id % 97 = 0').delete()
      await front('sale').whereRaw('id % 89 = 0').update({ amount: 3, rating: null })
      await front('sale').insert(range(ROWS + 1, ROWS + 30).map(sale))
      const after = await expected(sort)
      // Nothing has been cleared, so the first of these walks starts with landmarks that are out of date.
      for (const list of ['landmarks', 'feed']) expect(itemsOf(await walk(list, sort))).toEqual(after)

      await clear(one)
      const pages = await walk('pages', sort)
      expect(itemsOf(pages)).toEqual(after)
      expect(new Set(pages.map((page) => page.total))).toEqual(new Set([after.length]))

      await Promise.all(shards.map((shard) => shard('sale').truncate()))
      await front('sale').insert(before)
    })

    test('a cursor from one process leads back in the other', async () => {
      const pages = await walk('feed', '-rating')
      for (const [i, page] of pages.slice(1).entries()) {
        const back = await get([one, two][i % 2], 'feed', { sort: '-rating', size: 450, before: page.prev_cursor })
        expect(back.items).toEqual(pages[i].items)
      }
    })
  })

  describe('sends to the shards what the manual says:', () => {
    const uncounted = sales.with({ count: 'none' })
    const rowsIn = (scans) => scans.reduce((sum, scan) => sum + scan.rows, 0)
    const asked = (...patterns) => patterns.map((pattern) => ({ sql: expect.stringMatching(pattern) }))

    /** The shards' work for the one statement of a request that matches `pattern`. */
    async function workOf(params, list, pattern = /limit/) {
      const statements = await statementsOf(front, () => paginate(front('sale'), params, { list }))
      return shardWork(
        front,
        statements.find(({ sql }) => pattern.test(sql)),
      )
    }

    test('each sorts for a first page, and only its first rows are read', async () => {
      const scans = await workOf({ sort: 'amount' }, uncounted)
      expect(scans).toMatchObject(asked(/ORDER BY amount/, /ORDER BY amount/))
      expect(rowsIn(scans)).toBeLessThan(20)
    })

    test('an exact count fetches every row, and a capped one stops at its cap', async () => {
      expect(rowsIn(await workOf({}, sales, /count/))).toBe(ROWS)
      expect(rowsIn(await workOf({}, sales.with({ count: { upTo: 100 } }), /count/))).toBe(101)
    })

    test('a filter on the partition key reaches one shard', async () => {
      expect(await workOf({ filters: ['shop_id', 3] }, sales, /count/)).toMatchObject(asked(/WHERE .*shop_id = 3/))
    })

    test('each seeks for a cursor in the order of the key', async () => {
      const feed = sales.with({ strategy: 'cursor' })
      const { next_cursor } = await paginate(front('sale'), { size: 1000 }, { list: feed })
      const scans = await workOf({ after: next_cursor }, feed)
      expect(scans).toMatchObject(asked(/WHERE .*id > 1000/, /WHERE .*id > 1000/))
      expect(rowsIn(scans)).toBeLessThan(20)
    })

    test('each counts a facet on the partition key, and sends its rows for any other', async () => {
      expect(await workOf({ facets: 'shop_id' }, uncounted, /group by/)).toMatchObject(asked(/GROUP BY/, /GROUP BY/))
      expect(rowsIn(await workOf({ facets: 'rating' }, uncounted, /group by/))).toBe(ROWS)
    })
  })
})
