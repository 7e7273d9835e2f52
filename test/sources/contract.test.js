// What every base promises: on the same rows, Knex's replies and Knex's refusals.
import { defineList, exportList, paginate } from 'pagewright'
import { adviseList } from 'pagewright/advisor'
import { createPageLoader } from 'pagewright/graphql'
import { fromSql } from 'pagewright/sql'
import { expect, onTestFinished, test } from 'vitest'
import { createTable } from '../support/databases.js'
import { gathered, withLandmarks } from '../support/landmarks.js'
import { onEachBase } from '../support/libraries.js'
import { ids, range } from '../support/numbers.js'
import { createShop, makerFields, productFields, reviewFields, uuid } from '../support/shop.js'
import { testIf } from '../support/skips.js'
import { FAST_PATHS, forced } from '../support/thresholds.js'

const lineFields = { id: 'integer', score: 'integer', name: 'string' }
const COLUMNS = { product: productFields, maker: makerFields, review: reviewFields, line: lineFields }

async function prepare(db) {
  await createShop(db)
  const towns = ['São Paulo', 'Saint-Paul', 'Paris', 'Łódź', null]
  const lines = range(1, 60).map((id) => [id, id % 7 ? (id * 5) % 9 : null, towns[id % 5]])
  await createTable(db, 'line', lineFields, lines)
}

/** Every product but one, each with its maker's name. Both tables have an `id` and a `name`. */
const WITH_MAKERS = {
  knex: (db) =>
    db('product')
      .leftJoin('maker', 'maker.id', 'maker_id')
      .whereNot('product.id', 4)
      .select('product.*', 'maker.name as brand'),
  sql: (bind) =>
    `select product.*, maker.name as brand from product left join maker on maker.id = maker_id where product.id <> ${bind(4)}`,
  kysely: (db) =>
    db
      .selectFrom('product')
      .leftJoin('maker', 'maker.id', 'maker_id')
      .where('product.id', '<>', 4)
      .selectAll('product')
      .select('maker.name as brand'),
  drizzle: (db, { product, maker }, { eq, getTableColumns, ne }) =>
    db
      .select({ ...getTableColumns(product), brand: maker.name })
      .from(product)
      .leftJoin(maker, eq(maker.id, product.maker_id))
      .where(ne(product.id, 4)),
}

const BEST_LINES = {
  knex: (db) => db('line').where('score', '>', 2).orderBy('score', 'desc').orderBy('id'),
  sql: (bind) => `select * from line where score > ${bind(2)} order by score desc, id`,
  kysely: (db) => db.selectFrom('line').selectAll().where('score', '>', 2).orderBy('score', 'desc').orderBy('id'),
  drizzle: (db, { line }, { desc, gt }) =>
    db.select().from(line).where(gt(line.score, 2)).orderBy(desc(line.score), line.id),
}

/** The list of products, whose relations are read by `table`. */
function productsOn(table) {
  const declared = (fields, relations) => defineList({ fields, relations, output: 'declared' })
  const makers = declared(makerFields, {
    parent: { one: table('maker'), from: 'parent_id', to: 'id', list: declared(makerFields) },
  })
  return defineList({
    fields: { ...productFields, brand: 'string' },
    output: 'declared',
    search: ['name', 'brand', 'reviews.text'],
    facets: { shelf: true, on_sale: true, 'reviews.stars': true },
    summary: { worth: ['price', 'sum'], latest: ['added_at', 'max'], top: ['serial', 'max'] },
    namedFilters: { stars: ['reviews.stars', '>='] },
    relations: {
      maker: { one: table('maker'), from: 'maker_id', to: 'id', list: makers },
      reviews: { many: table('review'), from: 'id', to: 'product_id', list: declared(reviewFields) },
      peers: { many: table('product'), from: 'shelf', to: 'shelf', list: declared(productFields) },
    },
    paths: ['maker.parent'],
  })
}

const lines = defineList({ fields: lineFields, defaultSize: 7 })

const FILTERS = [
  ['name', "It's c:\\tmp?"],
  ['name', 'starts with', 'Tea_'],
  ['name', 'like', '100%'],
  ['brand', 'in', ['Acme', '$1', '?']],
  ['stock', 'between', [-2, 5]],
  ['stock', null],
  ['price', '>=', '12.25'],
  ['weight', 0.30000000000000004],
  ['serial', '>', '9007199254740992'],
  ['on_sale', true],
  ['on_sale', false],
  ['added_at', '>', '2024-03-01T10:00:00.000100Z'],
  ['added_at', '2024-03-01'],
  ['expires', '<', '2025-01-01'],
  ['ref', 'in', [uuid(1), uuid(7)]],
  [['shelf', 'C'], ['or'], ['stock', '>', 5]],
]

const RELATED = [
  { includes: 'maker.parent,reviews,peers' },
  { filters: ['maker.parent.name', 'Zenith'] },
  { filters: ['reviews', 'all', ['stars', '>', 2]] },
  { filters: ['peers.on_sale', false], sort: '-id' },
  { sort: '-maker.name,price' },
  { facets: 'reviews.stars' },
  { search: 'zen fine' },
]

const OTHERS = [
  {},
  { size: 2, page: 1, sort: '-brand,name' },
  { size: 2, page: 9 },
  { page: -1 },
  { fields: 'id,serial,added_at' },
  { stars: 5 },
  { search: 'tmp?' },
  { size: 1, facets: 'shelf,on_sale', summary: 'worth,latest,top', filters: ['shelf', '!=', 'C'] },
]

const BAD_REQUESTS = [
  { sort: 'nme' },
  { size: 'many' },
  { filters: '[["id"' },
  { filters: ['stock', 'near', 1] },
  { filters: ['stock', 'five'] },
  { filters: ['ref', 'no uuid'] },
  { filters: ['added_at', '2024-02-30'] },
  { filters: ['name', 'a\0b'] },
  { includes: 'makers' },
  { facets: 'name' },
]

/** Every page from the first to the last, and then back. */
async function turnPages(base, params, list) {
  const pages = [await paginate(base(), params, { list })]
  const turn = async (cursor) =>
    expect(pages.push(await paginate(base(), { ...params, ...cursor }, { list }))).toBeLessThan(20)
  while (!pages.at(-1).last) await turn({ after: pages.at(-1).next_cursor })
  while (!pages.at(-1).first) await turn({ before: pages.at(-1).prev_cursor })
  return pages
}

const knexReplies = new Map()

await onEachBase(prepare, COLUMNS, (library, db, engine) => {
  const knex = { base: (forms) => forms.knex(db), table: (name) => db(name) }
  const [ours, knexs] = [library, knex].map((one) => ({
    ...one,
    products: () => one.base(WITH_MAKERS),
    list: productsOn(one.table),
  }))

  /** Holds that `ask` gives the same on this library as on Knex, which is asked once for each `question`. */
  async function expectAlike(question, ask, asked = ours) {
    const key = JSON.stringify([engine, question])
    if (!knexReplies.has(key)) knexReplies.set(key, await ask(knexs))
    const reply = await ask(asked)
    expect(reply, JSON.stringify(question)).toEqual(knexReplies.get(key))
    return reply
  }
  const expectPageAlike = (params, asked) =>
    expectAlike(params, ({ products, list }) => paginate(products(), params, { list }), asked)

  test('filters on each type', async () => {
    for (const filters of FILTERS) expect((await expectPageAlike({ filters })).total).toBeGreaterThan(0)
  })

  test('pages, sorts, fields, search, facets and summaries', async () => {
    for (const params of OTHERS) await expectPageAlike(params)
  })

  test('includes, filters and sorts through relations', async () => {
    for (const params of RELATED) await expectPageAlike(params)
  })

  test('relations from another library than their base', async () => {
    const neverRun = { dialect: db.isMySql ? 'mysql' : engine, query: () => expect.unreachable() }
    const mixes = [
      { ...ours, list: knexs.list },
      { ...knexs, list: ours.list },
      { ...ours, list: productsOn((name) => fromSql(neverRun, `select * from ${name}`)) },
    ]
    for (const mix of mixes) for (const params of RELATED) await expectPageAlike(params, mix)
  })

  test('cursors on each type, both ways', async () => {
    for (const sort of ['-added_at', 'on_sale,-serial', 'weight', '-price,expires', 'ref', 'brand,-name']) {
      const pages = await expectAlike(['walk', sort], ({ products, list }) =>
        turnPages(products, { sort, size: 2 }, list.with({ strategy: 'cursor' })),
      )
      expect(pages).toHaveLength(5)
    }
  })

  test('a ranked search, by number and by cursor', async () => {
    const ranked = lines.with({ search: ['name'], rank: true, like: { ignoreAccents: true }, defaultSort: '-id' })
    for (const [search, first] of [
      ['pa', 57],
      ['sa paul', 60],
    ]) {
      const { items } = await expectAlike(['ranked', search], ({ table }) =>
        paginate(table('line'), { search }, { list: ranked }),
      )
      expect(items[0].id).toBe(first)
      await expectAlike(['ranked walk', search], ({ table }) =>
        turnPages(() => table('line'), { search }, ranked.with({ strategy: 'cursor' })),
      )
    }
    for (const search of ['ze', 'it’s acme'])
      await expectAlike(['ranked join', search], async ({ products, list }) => {
        const pages = await turnPages(products, { search, size: 1 }, list.with({ rank: true, strategy: 'cursor' }))
        expect(pages[0].items).toHaveLength(1)
        return pages
      })
  })

  test('deep pages on each fast path', async () => {
    for (const thresholds of FAST_PATHS)
      for (const page of [3, 8])
        await expectAlike(['deep', page], ({ table }) =>
          paginate(table('line'), { page, sort: '-score' }, { list: forced(lines, thresholds) }),
        )
  })

  test('capped, estimated and absent totals', async () => {
    for (const count of [{ upTo: 20 }, 'none'])
      await expectAlike(['count', count], ({ table }) => paginate(table('line'), '', { list: lines.with({ count }) }))
    const { items, total } = await paginate(library.table('line'), '', { list: lines.with({ count: 'estimate' }) })
    expect([ids(items), total > 7]).toEqual([range(1, 7), true])
  })

  test("the base's own order, with a list and without", async () => {
    for (const list of [lines, undefined])
      await expectAlike(['order', !list], ({ base }) => paginate(base(BEST_LINES), 'page=1&size=5', { list }))
  })

  test('exports', async () => {
    for (const params of ['sort=-price', 'format=ndjson&sort=added_at&includes=reviews']) {
      const text = await expectAlike(['export', params], async ({ products, list }) =>
        (await exportList(products(), params, { list })).text(),
      )
      expect(text).toContain('9007199254740993')
    }
  })

  test('the page loader', async () => {
    for (const strategy of ['offset', 'cursor']) {
      const pages = await expectAlike(['loader', strategy], ({ products, list }) => {
        const loader = createPageLoader(products(), {
          list: list.with({ strategy, count: 'exact' }),
          parentKey: 'maker_id',
        })
        return Promise.all([1, 2, 4].map((maker) => loader.load(maker, { first: 1, sort: '-added_at' })))
      })
      expect(pages.map(({ nodes }) => ids(nodes))).toEqual([[1], [3], []])
    }
  })

  test('bad input gets the same 400', async () => {
    const refusal = (params, strategy) =>
      expectAlike(['refusal', params], ({ products, list }) =>
        paginate(products(), params, { list: list.with({ strategy }) }).catch((error) => ({
          ...error,
          message: error.message,
        })),
      )
    for (const params of BAD_REQUESTS)
      expect((await refusal(params, 'offset')).status, JSON.stringify(params)).toBe(400)
    expect((await refusal({ after: 'AQID' }, 'cursor')).status).toBe(400)
  })

  test('a value that its column cannot hold is treated alike', async () => {
    for (const filters of [
      ['stock', '<', 2 ** 40],
      ['price', '<', '1'.repeat(30)],
      ['name', '😀'.repeat(90)],
    ])
      await expectPageAlike({ filters })
  })

  test("the advisor's full-text index serves a search", async () => {
    const list = lines.with({ search: ['name'], fullText: { table: 'line' } })
    const search = () => paginate(library.table('line'), 'search=sao+pau&size=3', { list })
    await expect(search()).rejects.toMatchObject({ name: 'ConfigError', message: expect.stringContaining('advisor') })
    const advice = await expectAlike('advice', ({ table }) => adviseList(table('line'), list))
    for (const statement of advice.up) await library.run(statement)
    onTestFinished(async () => {
      for (const statement of advice.down) await library.run(statement)
    })
    const { items, total } = await search()
    expect([ids(items), total]).toEqual([[5, 10, 15], 12])
  })

  const cachedPerTenant = () => lines.with({ cache: { ttl: 600_000, pages: true, scope: ({ tenant }) => tenant } })
  const summaryOf = async (on, list, tenant) => {
    const { items, total } = await paginate(on.table('line'), '', { list, context: { tenant } })
    return [items[0].id, total]
  }
  /** The page of a transaction in which the same SQL shows other rows, as it does under row-level security. */
  const startingAt = (id, list, tenant) =>
    library.rolledBack(async (inside) => {
      await inside.run(`delete from line where id < ${id}`)
      return summaryOf(inside, list, tenant)
    })

  test('the cache keeps two tenants apart, and serves each', async () => {
    const list = cachedPerTenant()
    expect(await startingAt(11, list, 'a')).toEqual([11, 50])
    expect(await startingAt(21, list, 'b')).toEqual([21, 40])
    const twice = await library.rolledBack(async (inside) => {
      const first = await summaryOf(inside, list, 'c')
      await inside.run('delete from line where id < 31')
      return [first, await summaryOf(inside, list, 'c'), await summaryOf(inside, list, 'd')]
    })
    expect(twice).toEqual([
      [1, 60],
      [1, 60],
      [31, 30],
    ])
  })

  test('with no scope, a transaction neither fills the cache nor reads it', async () => {
    const list = cachedPerTenant()
    expect(await startingAt(11, list, null)).toEqual([11, 50])
    expect(await summaryOf(library, list, null)).toEqual([1, 60])
    expect(await startingAt(21, list, null)).toEqual([21, 40])
  })

  test("a base's values are part of its cache key", async () => {
    const list = cachedPerTenant()
    const upTo = (id) =>
      library.base({
        sql: (bind) => `select * from line where id <= ${bind(id)}`,
        kysely: (on) => on.selectFrom('line').selectAll().where('id', '<=', id),
        drizzle: (on, { line }, { lte }) => on.select().from(line).where(lte(line.id, id)),
      })
    for (const id of [20, 30]) expect((await paginate(upTo(id), '', { list, context: { tenant: 'a' } })).total).toBe(id)
  })

  testIf(!library.isPinned, 'it may be in a transaction')(
    'landmarks are gathered, and give the same pages',
    async () => {
      const store = new Map()
      const list = withLandmarks(lines, store)
      const turnTo = (page) => paginate(library.table('line'), { page, sort: 'score' }, { list })
      await turnTo(4)
      await gathered(store)
      for (const page of [3, 5])
        expect(await turnTo(page)).toEqual(await paginate(db('line'), { page, sort: 'score' }, { list: lines }))
    },
  )

  testIf(library.sharesDatabase, 'needs a server')('a time-out is a 504, and the next page works', async () => {
    const isPg = engine === 'postgres'
    const waiting = () =>
      isPg
        ? db('pg_stat_activity').whereRaw("datname = current_database() and wait_event_type = 'Lock'").pluck('pid')
        : db('information_schema.processlist').whereRaw("db = database() and state like 'Waiting%lock'").pluck('id')
    const page = (timeout) => paginate(library.table('line'), '', { list: lines.with({ timeout }) })
    const locker = await db.transaction()
    try {
      await locker.raw(isPg ? 'lock table line' : 'lock tables line write')
      await expect(page(50)).rejects.toMatchObject({ name: 'QueryError', status: 504, code: 'query_timeout' })
      if (library.cancels) await expect.poll(waiting, { timeout: 20_000 }).toEqual([])
    } finally {
      if (!isPg) await locker.raw('unlock tables')
      await locker.rollback()
    }
    expect((await page(60_000)).total).toBe(60)
  })
})
