// Offset pages, beside knex-paginate and a handler with no library.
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
  { name: 'first page, exact total', at: 0 },
  { name: 'first page, capped total', at: 0, options: { count: { upTo: 10_000 } } },
  { name: 'first page, cached total', at: 0, options: { countCache: { ttl: 600_000 } } },
  { name: 'middle page, exact total', at: 0.5 },
  { name: 'last page, exact total', at: 1 },
  { name: '80% deep, no total', at: 0.8, options: { count: 'none' } },
]

export const OTHER_SCENARIOS = [
  { name: 'wide rows, middle page', at: 0.5, table: 'item_wide' },
  { name: 'wide rows, last page', at: 1, table: 'item_wide' },
  // On a million rows MariaDB takes half a minute over this join, whoever asks.
  { name: 'joined base of 100,000 rows, first page', at: 0, base: 'joined', table: 'item_100k' },
  { name: 'joined base of 100,000 rows, middle page', at: 0.5, base: 'joined', table: 'item_100k' },
  { name: 'subquery in the select list, first page', at: 0, base: 'subquery' },
  { name: 'subquery in the select list, middle page', at: 0.5, base: 'subquery' },
  { name: 'sorted without an index, first page', at: 0, sort: 'name' },
  { name: 'sorted by the primary key, middle page', at: 0.5, sort: 'id' },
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
    plain: async () => {
      const [counted] = counts ? await query().clearSelect().count({ total: '*' }) : []
      return {
        rows: await ordered()
          .limit(SIZE)
          .offset(page * SIZE),
        total: counted && Number(counted.total),
      }
    },
  }
  if (alone) return race({ pagewright: contenders.pagewright }, { seconds: 1 })

  const essence = ({ rows, total }) => [
    rows.map(({ id, name, owner }) => [id, name, owner]),
    options.count ? null : total,
  ]
  const expected = essence(await contenders.plain())
  assert.equal(expected[0].length, SIZE)
  for (const name of ['pagewright', 'peer'])
    assert.deepEqual(essence(await contenders[name]()), expected, `${name} gave other rows`)
  return race(contenders, { least: 5, settle: true })
}
