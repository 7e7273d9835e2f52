// A page of groups with its total and grand total, beside the three statements that one would write for them.
import assert from 'node:assert/strict'
import { defineList, paginate } from 'pagewright'
import { fields } from './data.js'
import { race } from './measure.js'

const SIZE = 20
const list = defineList({ fields, groups: { status: true, score: true }, summary: { owners: ['owner_id', 'sum'] } })

/** The column that gives each number of groups. */
export const GROUPS = { '4 groups': 'status', '50,000 groups': 'score' }

export async function raceGroups(db, column, least = 5) {
  const contenders = {
    async pagewright() {
      const request = `group=${column}&summary=owners&sort=-owners&size=${SIZE}`
      const { items, total, summary } = await paginate(db('item'), request, { list })
      return [total, summary.owners, ...items.map(({ owners }) => owners)]
    },
    async plain() {
      const groups = () => db('item').select(column).groupBy(column)
      const [items, [{ total }], [summary]] = await Promise.all([
        groups()
          .count({ count: '*' })
          .sum({ owners: 'owner_id' })
          .orderBy('owners', 'desc')
          .orderBy(column)
          .limit(SIZE),
        db.from(groups().as('counted')).count({ total: '*' }),
        db('item').sum({ owners: 'owner_id' }),
      ])
      return [total, summary.owners, ...items.map(({ owners }) => owners)].map(Number)
    },
  }
  assert.deepEqual(await contenders.pagewright(), await contenders.plain())
  return race(contenders, { seconds: 0, least, warm: false })
}
