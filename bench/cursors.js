import assert from 'node:assert/strict'
import { defineList, encodeCursor, paginate, parseQuery } from 'pagewright'
import { fields, TABLES } from './data.js'
import { race } from './measure.js'
import { SIZE } from './pages.js'

const byOffset = defineList({ fields, count: 'none', defaultSize: SIZE })
const list = byOffset.with({ strategy: 'cursor' })

export const SORTS = {
  plain: 'updated_at',
  nullable: 'score',
  'nullable, descending': '-score',
  'mixed directions': '-owner_id,updated_at',
  'low cardinality': 'status,updated_at',
}

/** The milliseconds of the first page, and of the slowest of five deeper ones. */
export async function raceCursor(db, sort, table = 'item') {
  const read = (after) => paginate(db(table), { sort, after }, { list })
  const contenders = { first: () => read() }
  for (const depth of [0.05, 0.3, 0.5, 0.8, 0.97]) {
    const page = Math.floor((TABLES[table] / SIZE) * depth)
    const [before, expected] = await Promise.all(
      [page - 2, page].map((page) => paginate(db(table), { sort, page }, { list: byOffset })),
    )
    const { next_cursor } = await read(encodeCursor(before.items.at(-1), await parseQuery({ sort }, list)))
    assert.deepEqual((await read(next_cursor)).items, expected.items)
    contenders[depth] = () => read(next_cursor)
  }
  const { first, ...deeper } = await race(contenders, { seconds: 2 })
  return { first, worst: Math.max(...Object.values(deeper)) }
}
