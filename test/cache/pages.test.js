import { defineList, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { onEachDatabase, statementsOf } from '../support/databases.js'
import { eachRow, withSettings } from '../support/mappers.js'
import { ids } from '../support/numbers.js'
import { createShop, reviewFields } from '../support/shop.js'
import { SECRET } from '../support/walks.js'

/** A store that keeps only what JSON does, as one across the network. */
function jsonStore() {
  const texts = new Map()
  return {
    get: async (key) => JSON.parse(texts.get(key) ?? 'null'),
    set: async (key, value) => texts.set(key, JSON.stringify(value)),
  }
}

await onEachDatabase(createShop, (db, engine) => {
  const listOf = (options, cache) =>
    defineList({
      fields: { id: 'integer', name: 'string', shelf: 'string', price: 'decimal' },
      relations: {
        reviews: {
          many: (context) => db('review').where('stars', '>=', context.least ?? 0),
          from: 'id',
          to: 'product_id',
          list: defineList({ fields: reviewFields }),
        },
      },
      facets: { shelf: true, 'reviews.text': true },
      summary: { worth: ['price', 'sum'] },
      cache: { ttl: 600_000, pages: true, store: jsonStore(), ...cache },
      ...options,
    })
  const countOf = async (work) => (await statementsOf(db, work)).length

  test.each(['offset', 'cursor'])(
    'by %s, a hit runs no statement and gives the very same reply, until it is cleared',
    async (strategy) => {
      const list = listOf({ strategy })
      const base = () =>
        db('product').select('*', db.raw(engine === 'postgres' ? "'\\x01ff'::bytea as bytes" : "x'01ff' as bytes"))
      const page = () => paginate(base(), 'size=2&sort=-price&includes=reviews&facets=shelf&summary=worth', { list })
      const first = await page()
      expect(await countOf(async () => expect(await page()).toEqual(first))).toBe(0)
      expect(await list.with({ maxSize: 5 }).clearCache()).toBe(true)
      expect(await countOf(page)).toBeGreaterThan(3)
    },
  )

  test('without `pages`, totals and figures are kept and rows are read fresh', async () => {
    const list = listOf({}, { pages: false })
    const page = (params) =>
      paginate(db('product'), { size: 2, facets: 'shelf', summary: 'worth', ...params }, { list })
    await page({})
    expect(await countOf(() => page({ page: 1, sort: 'name' }))).toBe(1)
  })

  test("one caller's related rows, scope and mapped values never reach another", async () => {
    const list = listOf({}, { scope: (context) => context.tenant ?? null })
    const page = (context, on = db) =>
      paginate(on('product').queryContext(context), 'size=1&includes=reviews&facets=reviews.text', { list, context })
    const [all, best] = [await page({}), await page({ least: 5 })]
    expect([all, best].map(({ items, facets }) => [ids(items[0].reviews), facets['reviews.text'].length])).toEqual([
      [[1, 2, 3], 4],
      [[1], 3],
    ])
    expect(await countOf(() => page({ tenant: 2 }))).toBe(4)

    const masking = withSettings(db, {
      postProcessResponse: (rows, { masked }) => rows.map((row) => (masked ? { ...row, name: '***' } : row)),
    })
    expect([(await page({ masked: true }, masking)).items[0].name, (await page({}, masking)).items[0].name]).toEqual([
      '***',
      'Tea_pot',
    ])
  })

  test('`map` and `keep` run on every hit, and what they change is not kept', async () => {
    const list = listOf({ strategy: 'cursor', secret: SECRET, facets: undefined, summary: undefined })
    const map = (row) => Object.assign(row, { name: `${row.name}!` })
    const page = (even) =>
      paginate(db('product'), 'size=1', { list, map, keep: (rows) => rows.filter(({ id }) => id % 2 !== Number(even)) })
    const names = []
    for (const even of [false, true, false]) names.push((await page(even)).items[0].name)
    expect(names).toEqual(['Tea_pot!', 'Teaspot!', 'Tea_pot!'])
  })

  test('requests that come together share one statement, but not its rows', async () => {
    const list = listOf({ count: 'none' })
    const counting = withSettings(
      db,
      eachRow((row) => row),
    )
    let pages
    const sent = await statementsOf(counting, async () => {
      pages = await Promise.all([1, 2, 3].map(() => paginate(counting('product'), 'size=1', { list })))
    })
    expect([sent.length, new Set(pages.map(({ items }) => items[0])).size]).toEqual([1, 3])
  })

  test('a transaction with no scope, and a base that is random, are read anew', async () => {
    const list = listOf({ count: 'none' })
    const twice = (base) => countOf(() => paginate(base(), '', { list }).then(() => paginate(base(), '', { list })))
    expect(await twice(() => db('product').whereRaw(`${engine === 'mariadb' ? 'rand' : 'random'}() is not null`))).toBe(
      2,
    )
    expect(await db.transaction((trx) => twice(() => trx('product')))).toBe(2)
  })
})
