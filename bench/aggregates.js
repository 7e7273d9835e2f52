// A page with a count of related rows, beside the forms that one would write by hand. None has a total.
import assert from 'node:assert/strict'
import { defineList, paginate } from 'pagewright'
import { fields } from './data.js'
import { race } from './measure.js'

const SIZE = 20

/** The parents' table, and the column by which a million items refer to them. */
const FEW = { parents: 'owner', to: 'owner_id' }
const MANY = { parents: 'item_100k', to: 'score' }

export const AGGREGATES = [
  ['shown, 1,000 parents', FEW],
  ['shown, 100,000 parents', MANY],
  ['sorted by, 1,000 parents', { ...FEW, sorted: true }],
  ['sorted by, 100,000 parents', { ...MANY, sorted: true }],
]

export async function raceAggregate(db, { parents, to, sorted }) {
  const list = defineList({
    fields: { id: 'integer', name: 'string', items: { type: 'integer', aggregate: ['children', 'count'] } },
    relations: { children: { many: db('item'), from: 'id', to, list: defineList({ fields }) } },
    count: 'none',
  })
  const figures = (rows) => rows.map(({ id, items }) => [id, Number(items)])
  const page = async (query) =>
    figures(
      await query
        .orderBy(
          sorted
            ? [
                { column: 'items', order: 'desc' },
                { column: 'id', order: 'desc' },
              ]
            : 'id',
        )
        .limit(SIZE),
    )
  const parent = () => db({ parent: parents }).select('parent.id', 'parent.name')

  const contenders = {
    async pagewright() {
      const request = `sort=${sorted ? '-items,-id' : 'id'}&size=${SIZE}`
      return figures((await paginate(db(parents).select('id', 'name'), request, { list })).items)
    },
    correlated: () => page(parent().select({ items: db('item').count().where(to, db.ref('parent.id')) })),
  }
  if (sorted) {
    const counts = () => db('item').select(to).count({ n: '*' }).groupBy(to).as('counts')
    contenders.joined = () =>
      page(parent().select(db.raw('coalesce(counts.n, 0) as items')).leftJoin(counts(), `counts.${to}`, 'parent.id'))
  }
  for (const run of Object.values(contenders)) assert.deepEqual(await run(), await contenders.correlated())
  const { pagewright, ...byHand } = await race(contenders, { seconds: 1, least: 5, warm: false })
  return { pagewright, plain: Math.min(...Object.values(byHand)) }
}
