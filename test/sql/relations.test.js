import { applyFilters, ConfigError, dataTables, defineList, fromArray, paginate, parseQuery, select2 } from 'pagewright'
import { expect, test } from 'vitest'
import { createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { createShop, makerFields, productFields, reviewFields } from '../support/shop.js'
import { testIf } from '../support/skips.js'

await onEachDatabase(createShop, (db, engine) => {
  const reviews = defineList({
    fields: { ...reviewFields, product_id: { type: 'integer', hidden: true } },
    defaultSort: '-id',
  })
  const makers = defineList({
    fields: makerFields,
    relations: {
      parent: { one: db('maker'), from: 'parent_id', to: 'id', list: () => makers },
      products: { many: db('product'), from: 'id', to: 'maker_id', list: () => products },
    },
    paths: ['products.reviews'],
  })
  const maker = { one: db('maker'), from: 'maker_id', to: 'id', list: makers }
  const toReviews = { many: db('review'), from: 'id', to: 'product_id', list: reviews }
  const products = defineList({
    fields: productFields,
    relations: { maker, reviews: toReviews },
    paths: ['maker.parent'],
    search: ['name', 'maker.name', 'reviews.text'],
    namedFilters: { stars: ['reviews.stars', '>='] },
  })
  const page = (params, overrides = {}, options = {}) =>
    paginate(db('product'), params, { list: products.with(overrides), ...options })

  // biome-ignore format: a table reads best as rows
  test.each([
    [{ filters: ['maker.name', 'Acme'] }, "maker_id in (select id from maker where name = 'Acme')"],
    [{ filters: ['maker.name', '!=', 'Acme'] }, "maker_id in (select id from maker where name <> 'Acme')"],
    [{ filters: ['maker.parent.name', null] }, 'maker_id is null or maker_id = 1'],
    [{ filters: ['reviews.stars', 'between', [3, 4]] }, 'id in (select product_id from review where stars between 3 and 4)'],
    [{ filters: [['not'], ['reviews.stars', 5]] }, 'id not in (select product_id from review where stars = 5)'],
    [{ filters: ['reviews', 'any', []] }, 'id in (select product_id from review)'],
    [{ filters: ['reviews', 'ANY', [['stars', 5], ['and'], ['text', 'fine']]] }, "id in (select product_id from review where stars = 5 and text = 'fine')"],
    [{ filters: ['reviews', 'all', ['stars', '>', 2]] }, 'id not in (select product_id from review where stars <= 2 or stars is null)'],
    [{ filters: ['maker', 'none', []] }, 'maker_id is null'],
    [{ search: 'zen fine' }, 'id in (1, 2)'],
    [{ stars: 4 }, 'id in (select product_id from review where stars >= 4)'],
  ])('%j matches as plain SQL does, and no parent repeats', async (params, condition) => {
    const expected = await db('product').whereRaw(condition).orderBy('id').pluck('id')
    const { items, total } = await page({ ...params, size: 2 })
    expect({ ids: ids(items), total }).toEqual({ ids: expected.slice(0, 2), total: expected.length })
    expect(await applyFilters(db('product'), await parseQuery(params, products)).orderBy('id').pluck('id')).toEqual(expected)
  })

  test('includes hold declared fields in their JSON forms, in default order, and take a statement each', async () => {
    let reply
    const sent = await statementsOf(db, async () => {
      reply = await paginate(db('maker'), 'includes=Products.REVIEWS,parent&filters=["products.id",1]', {
        list: makers.with({ count: 'none' }),
      })
    })
    expect(sent).toHaveLength(3)
    const [{ parent, products: own }] = reply.items
    expect([parent, ids(own), own[0].added_at, own[0].serial]).toEqual([
      null,
      [1, 2],
      '2024-03-01T10:00:00.000200Z',
      '9007199254740993',
    ])
    expect(own.map((product) => product.reviews)).toEqual([
      [
        { id: 3, stars: 4, text: 'fine' },
        { id: 2, stars: 2, text: '<b>cracked</b>' },
        { id: 1, stars: 5, text: 'pours well' },
      ],
      [{ id: 4, stars: 5, text: 'fine' }],
    ])
  })

  test('limit holds for each parent', async () => {
    const { items } = await page('includes=reviews&size=4', {
      relations: { maker, reviews: { ...toReviews, limit: 1 } },
    })
    expect(items.map((item) => ids(item.reviews))).toEqual([[3], [4], [6], []])
  })

  test('dotted fields imply and narrow their includes', async () => {
    expect((await page('fields=name,maker.parent.name&filters=["id",3]')).items).toEqual([
      { name: '100% wool', maker: { parent: { name: 'Zenith' } } },
    ])
    expect((await page('fields=maker&size=1')).items).toEqual([{ maker: { id: 1, name: 'Zenith', parent_id: null } }])
  })

  test('defaultIncludes hold until a request names its own', async () => {
    const keys = async (params) =>
      Object.keys(
        (await page(`fields=id&${params}`, { defaultIncludes: ['maker'], unknownIncludes: 'ignore' })).items[0],
      )
    expect([await keys(''), await keys('includes=reviews,nothing')]).toEqual([
      ['id', 'maker'],
      ['id', 'reviews'],
    ])
  })

  test("a relation's own conditions hold in every use, from one call of its function", async () => {
    const contexts = []
    const scoped = {
      ...maker,
      one: (context) => contexts.push(context) && db('maker').where('id', context.tenant).orWhere('id', 99),
    }
    const params = { includes: 'maker', sort: 'maker.name', filters: ['maker.name', null], search: 'e' }
    const { items } = await page(
      params,
      { relations: { maker: scoped, reviews: toReviews } },
      { context: { tenant: 1 } },
    )
    expect(items.map((item) => [item.id, item.maker])).toEqual([[5, null]])
    expect(contexts).toEqual([{ tenant: 1 }])
  })

  test("relations run in the base's transaction", async () => {
    const trx = await db.transaction()
    await trx('maker').where('id', 1).update({ name: 'Renamed' })
    const reply = await paginate(trx('product'), 'includes=maker&search=renamed', { list: products }).finally(() =>
      trx.rollback(),
    )
    expect(reply.items.map((item) => item.maker.name)).toEqual(['Renamed', 'Renamed'])
  })

  test('many-to-many goes through a join', async () => {
    await createTable(db, 'supply', { product_id: 'integer', maker_id: 'integer' }, [
      [1, 2],
      [1, 3],
      [2, 3],
    ])
    const many = db('maker').join('supply', 'supply.maker_id', 'maker.id').select('maker.*', 'supply.product_id')
    const overrides = {
      relations: { ...{ maker, reviews: toReviews }, suppliers: { many, from: 'id', to: 'product_id', list: makers } },
    }
    const { items, total } = await page('includes=suppliers&filters=["suppliers.id",">",1]', overrides)
    expect([items.map((item) => ids(item.suppliers)), total]).toEqual([[[2, 3], [3]], 2])
    expect(Object.keys(items[0].suppliers[0])).toEqual(Object.keys(makerFields))
  })

  test('a `one` with several rows takes the first, and repeats no parent', async () => {
    const latest = { one: db('review'), from: 'id', to: 'product_id', list: reviews }
    const { items, total } = await page('sort=latest.text&includes=latest&filters=["id","<",4]', {
      relations: { maker, reviews: toReviews, latest },
    })
    expect([items.map((item) => [item.id, item.latest.id]), total]).toEqual([
      [
        [1, 3],
        [2, 4],
        [3, 6],
      ],
      3,
    ])
  })

  const twin = { many: db('product'), from: 'serial', to: 'serial', list: defineList({ fields: { id: 'integer' } }) }

  test('links are exact beyond 2^53', async () => {
    const { items } = await page('includes=twin', { relations: { maker, reviews: toReviews, twin } })
    expect(items.map((item) => ids(item.twin))).toEqual([[1], [2], [3], [4], [5], [], [7]])
  })

  testIf(engine !== 'postgres', 'no built-in collation ignores case')(
    'links follow a collation that ignores case',
    async () => {
      const code = engine === 'sqlite' ? 'text collate nocase' : 'varchar(9) collate utf8mb4_general_ci'
      await createTable(db, 'aisle', { id: 'integer', code }, [
        [1, 'a'],
        [2, 'A'],
        [3, 'b'],
      ])
      const aisles = { ...twin, many: db('aisle'), from: 'shelf', to: 'code' }
      const found = await page('includes=aisles&size=3', { relations: { maker, reviews: toReviews, aisles } })
      expect(found.items.map((item) => ids(item.aisles))).toEqual([[1, 2], [1, 2], [3]])

      const siblings = async (table, column) => {
        const list = defineList({
          fields: { id: 'integer' },
          relations: { same: { ...twin, many: db(table), from: column, to: column } },
        })
        return (await paginate(db(table), 'includes=same', { list })).items.map((item) => ids(item.same))
      }
      await createTable(db, 'exact', { id: 'integer', code: 'string' }, [
        [1, 'a'],
        [2, 'A'],
        [3, '07'],
        [4, '7'],
      ])
      expect([await siblings('aisle', 'code'), await siblings('exact', 'code')]).toEqual([
        [[1, 2], [1, 2], [3]],
        [[1], [2], [3], [4]],
      ])
    },
  )

  test('more parents than the database takes parameters still need one statement', async () => {
    const count = 70_000
    const wide = defineList({ fields: { id: 'integer' }, relations: { reviews: toReviews }, maxSize: count })
    const parents = fromArray(range(1, count).map((id) => ({ id })))
    let reply
    expect(
      await statementsOf(
        db,
        async () => (reply = await paginate(parents, { size: count, includes: 'reviews' }, { list: wide })),
      ),
    ).toHaveLength(1)
    expect(reply.items.flatMap((item) => item.reviews)).toHaveLength(6)
  })

  test('too many included rows are refused, counting each appearance', async () => {
    await expect(page('includes=maker', { limits: { includedRows: 5 } })).rejects.toMatchObject({
      code: 'limit_exceeded',
      param: 'includes',
    })
    expect((await page('includes=maker', { limits: { includedRows: 6 } })).visible).toBe(7)
  })

  test('a dotted DataTables column implies its include, which is escaped', async () => {
    const columns = [
      { data: 'maker.name', search: { value: 'zen' } },
      { data: 'reviews[, ].text' },
      { data: 'nothing.here' },
    ]
    const { data } = await page({ columns, order: [{ column: 0, dir: 'asc' }] }, { protocol: dataTables() })
    expect([ids(data), data[0].maker.name, data[0].reviews[1].text]).toEqual([
      [1, 2],
      'Zenith',
      '&lt;b&gt;cracked&lt;/b&gt;',
    ])
  })

  test('Select2 can show a related field', async () => {
    expect((await page('ids=5,6', { protocol: select2({ text: 'maker.name' }) })).results).toEqual([
      { id: '5', text: 'Moulds & Co' },
      { id: '6', text: '' },
    ])
  })

  test.each([
    [{ includes: 'makr' }, {}, /Cannot include "makr". Did you mean "maker"/],
    [{ includes: 'maker.products' }, {}, /"maker.products".*Allowed: maker.parent\./],
    [{ filters: ['maker.parent.parent.id', 1] }, {}, /"maker.parent.parent.id"/],
    [{ filters: ['maker', 'any', ['products.id', 1]] }, {}, /"maker.products.id"/],
    [{ filters: ['reviews.product_id', 1] }, {}, /"reviews.product_id". (?!.*product_id)/],
    [{ filters: ['reviews', 'any', ['stars', 'x']] }, {}, /"reviews.stars" takes an integer/],
    [{ sort: 'reviews.stars' }, {}, /"reviews.stars", which has many values/],
    [{ includes: 'maker' }, { include: false }, /Cannot include/],
    [{ fields: 'maker.name' }, { include: false }, /Cannot select/],
    [{ filters: ['maker.id', 1] }, { filter: false }, /Cannot filter/],
    [{ sort: 'maker.id' }, { sort: false }, /Cannot sort/],
  ])('%j under %j is refused by its path', async (params, flags, message) => {
    const refusal = page(params, { relations: { maker: { ...maker, ...flags }, reviews: toReviews } })
    await expect(refusal).rejects.toMatchObject({ status: 400, message: expect.stringMatching(message) })
  })

  test.each([
    [{ to: 'nowhere' }, /relation "maker" has no column "nowhere"/],
    [{ from: 'nowhere' }, /no column "nowhere"/],
    [{ one: async () => db('maker') }, /relations.maker.*not async/],
    [{ many: db('maker') }, /either `one` or `many`/],
    [{ list: undefined }, /`list` must be/],
  ])('set-up mistake %# is a ConfigError in every use', async (change, message) => {
    for (const params of ['includes=maker', 'sort=maker.id', 'filters=["maker.id",1]']) {
      const error = await (async () =>
        page(params, { relations: { maker: { ...maker, ...change }, reviews: toReviews } }))().catch((thrown) => thrown)
      expect(error).toBeInstanceOf(ConfigError)
      expect(error.message).toMatch(message)
    }
  })

  test('a misspelt path in an option is found at start-up', () => {
    expect(() => products.with({ search: ['maker.nme'] })).toThrow(/Did you mean "maker.name"/)
    expect(() => products.with({ paths: ['maker.parnt'] })).toThrow(/paths: .*"maker.parent"/)
    expect(() => products.with({ defaultSort: 'reviews.id' })).toThrow(/many values/)
  })
})
