// Numbered pages, beside knex-paginate and the quicker of two forms of SQL by hand.
import assert from 'node:assert/strict'
import { attachPaginate } from 'knex-paginate'
import { defineList, paginate } from 'pagewright'
import { fields, TABLES } from './data.js'
import { race } from './measure.js'

attachPaginate()

export const SIZE = 20
const list = defineList({ fields })

const BASES = {
  plain: (db, table) => db(table),
  joined: (db, table) =>
    db(table).join('owner', 'owner.id', `${table}.owner_id`).select(`${table}.*`, 'owner.name as owner'),
  subquery: (db, table) =>
    db(table).select(
      `${table}.*`,
      db('owner')
        .select('name')
        .where('owner.id', db.ref(`${table}.owner_id`))
        .as('owner'),
    ),
}

/** `at` is the page's depth, from 0 to 1. */
export const SCENARIOS = [
  { name: 'a table of 1,000 rows', at: 0.05, table: 'item_small', sort: 'id' },
  { name: 'first page', at: 0, sort: 'id' },
  { name: 'middle page', at: 0.5, sort: 'id' },
  { name: 'last page', at: 1, sort: 'id' },
  { name: 'middle page, indexed sort', at: 0.5 },
  { name: 'last page, indexed sort', at: 1 },
]

export const OTHER_SCENARIOS = [
  { name: 'first, unindexed sort', at: 0, sort: 'name' },
  { name: 'first, capped total', at: 0, options: { count: { upTo: 10_000 } } },
  { name: 'first, cached total', at: 0, options: { countCache: { ttl: 600_000 } } },
  { name: '80% deep, no total', at: 0.8, options: { count: 'none' } },
  { name: 'middle, wide rows', at: 0.5, table: 'item_wide' },
  // On a million rows MariaDB takes half a minute over this join, whoever asks.
  { name: 'middle, a join', at: 0.5, base: 'joined', table: 'item_100k' },
  { name: 'middle, a subquery', at: 0.5, base: 'subquery' },
]

export async function racePage(
  db,
  { at, options = {}, base = 'plain', sort = 'updated_at', table = 'item' },
  alone = false,
) {
  const page = Math.min(Math.floor((TABLES[table] / SIZE) * at), TABLES[table] / SIZE - 1)
  const counts = options.count !== 'none'
  const query = () => BASES[base](db, table)
  const ordered = () => query().orderBy([...new Set([`${table}.${sort}`, `${table}.id`])])
  const using = list.with(options)

  async function byHand(select) {
    const [rows, [counted]] = await Promise.all([select, counts ? query().clearSelect().count({ total: '*' }) : []])
    return { rows, total: counted && Number(counted.total) }
  }

  const contenders = {
    pagewright: async () => {
      const { items, total } = await paginate(query(), `sort=${sort}&size=${SIZE}&page=${page}`, { list: using })
      return { rows: items, total }
    },
    peer: async () => {
      const { data, pagination } = await ordered().paginate({
        perPage: SIZE,
        currentPage: page + 1,
        isLengthAware: counts,
      })
      return { rows: data, total: pagination.total }
    },
    plain: () =>
      byHand(
        ordered()
          .limit(SIZE)
          .offset(page * SIZE),
      ),
  }
  // A deferred join skips rows on their keys alone.
  const keys = () =>
    db(table)
      .select('id as wanted')
      .orderBy([...new Set([sort, 'id'])])
      .limit(SIZE)
      .offset(page * SIZE)
  if (page * SIZE >= 1000)
    contenders.deferred = () => byHand(ordered().join(keys().as('page'), 'wanted', `${table}.id`))
  if (alone) return race({ pagewright: contenders.pagewright }, { seconds: 1 })

  const essence = ({ rows, total }) => [
    rows.map(({ id, name, owner }) => [id, name, owner]),
    options.count ? null : total,
  ]
  const expected = essence(await contenders.plain())
  assert.equal(expected[0].length, SIZE)
  for (const name of Object.keys(contenders))
    assert.deepEqual(essence(await contenders[name]()), expected, `${name} gave other rows`)
  // A running server's code is compiled.
  if (TABLES[table] <= 1000) await race(contenders, { seconds: 4, most: 5000 })
  const { pagewright, peer, plain, deferred = plain } = await race(contenders, { least: 5, settle: true, warm: false })
  return { pagewright, peer, plain: Math.min(plain, deferred) }
}
