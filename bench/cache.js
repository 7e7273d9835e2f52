// Numbered pages chosen at random, each asked for once, on a list with a cache.
import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { defineList, paginate } from 'pagewright'
import { fields, sizeOf } from './data.js'
import { race } from './measure.js'
import { SIZE } from './pages.js'

const uncached = defineList({ fields, defaultSize: SIZE })

/** Gives a page at random, never the same one twice. */
function pagesOf(table) {
  const count = sizeOf(table) / SIZE
  let at = 0
  // A prime stride meets every page once, far from the one before.
  return () => (++at * 7_368_787) % count
}

/** Reads a page from a value of the sort that is drawn at random, as an app with cursors of its own would. It has no total. */
async function seeking(db, table, sort) {
  const values = await db(table).whereNotNull(sort).whereRaw('id % 97 = 0').limit(10_000).pluck(sort)
  let at = 0
  return () =>
    db(table)
      .where(sort, '>', values[(++at * 7919) % values.length])
      .orderBy([sort, 'id'])
      .limit(SIZE)
}

export async function raceCache(db, { sort, table = 'item' }) {
  const next = pagesOf(table)
  const page = (list, number) => paginate(db(table), { sort, page: number }, { list })
  const ordered = () => db(table).orderBy([sort, 'id'])

  const store = new Map()
  const list = uncached.with({ cache: { ttl: 3_600_000, store } })
  const began = performance.now()
  await page(list, 500)
  while (![...store.values()].some(({ data }) => data?.includes('"id"'))) await sleep(20)
  const gathered = performance.now() - began
  const number = next()
  const ids = (rows) => rows.map(({ id }) => id)
  assert.deepEqual(
    ids((await page(list, number)).items),
    ids(
      await ordered()
        .limit(SIZE)
        .offset(number * SIZE),
    ),
  )

  const quick = await race(
    { warm: () => page(list, next()), seek: await seeking(db, table, sort) },
    { seconds: 5, most: 5000 },
  )
  const rounds = table === 'item' ? 9 : 3
  const { peer } = await race(
    { peer: () => ordered().paginate({ perPage: SIZE, currentPage: next() + 1, isLengthAware: true }) },
    { seconds: 0, least: rounds, warm: false },
  )

  // Each cold page is the first of a new list, and its gathering is left to end before the next is timed.
  const times = { cold: 0, plain: 0 }
  for (let round = 0; round < rounds; round++) {
    const [own, number] = [new Map(), next()]
    for (const name of round % 2 ? ['cold', 'plain'] : ['plain', 'cold']) {
      const using = uncached.with(name === 'cold' ? { cache: { ttl: 3_600_000, store: own } } : {})
      const started = performance.now()
      await page(using, number)
      times[name] += (performance.now() - started) / rounds
      await sleep(20)
      while ([...own.values()].some(({ data }) => data === '{}')) await sleep(20)
    }
  }
  return { ...quick, ...times, peer, gathered, bytes: JSON.stringify([...store]).length }
}
