// An export beside one plain select, and facets beside the statements that one would write for them.
import assert from 'node:assert/strict'
import { defineList, exportList, paginate } from 'pagewright'
import { fields, TABLES } from './data.js'
import { race } from './measure.js'

const list = defineList({ fields })

/** Reads a CSV export to its end, calling `each` after every chunk, and gives its number of rows. */
async function download(db, table, sort, each) {
  const { body } = await exportList(db(table), { sort }, { list })
  let lines = 0
  for await (const chunk of body) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++
    each?.()
  }
  return lines - 1
}

export function raceExport(db, sort) {
  const contenders = {
    pagewright: async () => assert.equal(await download(db, 'item', sort), TABLES.item),
    plain: async () => assert.equal((await db('item').orderBy([sort, 'id'])).length, TABLES.item),
  }
  return race(contenders, { seconds: 0, least: 3, warm: false })
}

function liveHeap() {
  globalThis.gc()
  return process.memoryUsage().heapUsed / 2 ** 20
}

/** How many megabytes the live heap grows by during an export, at most. */
export async function exportHeap(db, table) {
  const before = liveHeap()
  let [chunks, most] = [0, before]
  await download(db, table, 'name', () => {
    if (++chunks % 25 === 0) most = Math.max(most, liveHeap())
  })
  return most - before
}

export async function raceFacets(db, engine) {
  const faceted = list.with({
    count: 'none',
    facets: { status: true, score: { ranges: [1000, 25_000] }, updated_at: { by: 'month' } },
    summary: { points: ['score', 'sum'], latest: ['updated_at', 'max'] },
  })
  const month = {
    PostgreSQL: "date_trunc('month', updated_at)",
    MariaDB: "date_format(updated_at, '%Y-%m')",
    MySQL: "date_format(updated_at, '%Y-%m')",
    SQLite: "strftime('%Y-%m', updated_at)",
  }[engine]
  const within = (test, name) => db.raw(`count(case when ${test} then 1 end) as ${name}`)
  const contenders = {
    async pagewright() {
      const request = 'facets=status,score,updated_at&summary=points,latest'
      const { facets, summary } = await paginate(db('item'), request, { list: faceted })
      return [facets.status[0].count, facets.score[1].count, facets.updated_at[0].count, summary.points]
    },
    async plain() {
      const [statuses, [ranges], months, [sums]] = await Promise.all([
        db('item').select('status').count({ n: '*' }).groupBy('status').orderBy('n', 'desc').limit(20),
        db('item').select(
          within('score < 1000', 'low'),
          within('score >= 1000 and score < 25000', 'mid'),
          within('score >= 25000', 'high'),
        ),
        db('item')
          .select(db.raw(`${month} as month`))
          .count({ n: '*' })
          .groupByRaw('1')
          .orderByRaw('1'),
        db('item').sum({ points: 'score' }).max({ latest: 'updated_at' }),
        db('item').orderBy('id').limit(10),
      ])
      return [statuses[0].n, ranges.mid, months[0].n, sums.points].map(Number)
    },
  }
  assert.deepEqual(await contenders.pagewright(), await contenders.plain())
  return race(contenders, { seconds: 0, least: 5, warm: false })
}
