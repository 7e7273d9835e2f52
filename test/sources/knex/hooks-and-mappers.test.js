// Hooks, mappers, locks and ORMs: the list must show what `await base` would.
import { Model, snakeCaseMappers } from 'objection'
import { applyFilters, defineList, paginate, parseQuery } from 'pagewright'
import { connection, createPageLoader } from 'pagewright/graphql'
import { expect, test } from 'vitest'
import { createTable, onEachDatabase, statementsOf } from '../../support/databases.js'
import { camelCased, eachRow, withSettings } from '../../support/mappers.js'
import { ids, range } from '../../support/numbers.js'
import { createShop } from '../../support/shop.js'
import { testIf } from '../../support/skips.js'

const list = defineList({ fields: { id: 'integer', name: 'string' } })
const reviews = defineList({ fields: { id: 'integer', stars: 'integer' } })
const found = ({ items, total }) => [ids(items), total]
const asJson = (value) => JSON.parse(JSON.stringify(value))

await onEachDatabase(createShop, (db, engine) => {
  test("onPage reports each statement as Knex's query event does", async () => {
    let reported
    const watched = list.with({ onPage: ({ statements }) => (reported = statements) })
    const sent = await statementsOf(db, () => paginate(db('product').where('id', '>', 1), 'size=2', { list: watched }))
    expect(sent).toHaveLength(2)
    expect(reported.map(({ sql, bindings }) => ({ sql, bindings }))).toEqual(expect.arrayContaining(sent))
  })

  test('a condition from the start event holds for rows, totals, relations and applyFilters', async () => {
    const scoped = withSettings(db, {})
    scoped.on('start', (builder) => builder.where('id', '<', builder._single.table === 'review' ? 3 : 5))
    const related = list.with({
      relations: { reviews: { many: scoped('review'), from: 'id', to: 'product_id', list: reviews } },
    })
    const base = scoped('product')
    const before = base.toString()
    const page = await paginate(base, 'size=2&includes=reviews', { list: related })
    expect([...found(page), page.items.map((item) => ids(item.reviews))]).toEqual([[1, 2], 4, [[1, 2], []]])
    expect(found(await paginate(base, { filters: ['reviews.stars', 5] }, { list: related }))).toEqual([[1], 1])
    expect(found(await paginate(base, 'size=3&page=1'))).toEqual([[4], 4])
    expect(applyFilters(base, await parseQuery('', list)).toString()).toMatch(/< 5\) pw/)
    expect(base.toString()).toBe(before)
  })

  test("a builder's own start listener holds, and leaves the builder as it was", async () => {
    const base = db('product')
    base.on('start', () => base.where('shelf', 'A'))
    expect(found(await paginate(base, 'size=2', { list }))).toEqual([[1, 2], 3])
    expect(base.toString()).not.toContain('shelf')
  })

  test('a field follows its column through a mapper that renames results only', async () => {
    const fields = {
      id: 'integer',
      added: { type: 'datetime', column: 'added_at' },
      maker_id: { type: 'integer', hidden: true },
    }
    const base = withSettings(db, camelCased)('product').select('id', 'added_at', 'maker_id', 'shelf as shelf_name')
    const { items } = await paginate(base, 'sort=-id&size=1', { list: defineList({ fields }) })
    expect(items).toEqual([{ id: 7, added: '2023-12-31T23:30:00.000Z', shelfName: 'A' }])
  })

  test('`fields` cannot get round a mapper that masks a column', async () => {
    const masked = withSettings(
      db,
      eachRow((row) => ({ ...row, name: '***' })),
    )
    expect((await paginate(masked('product'), 'fields=name&size=1', { list })).items).toEqual([{ name: '***' }])
  })

  test('a mapper that drops rows is a ConfigError', async () => {
    const dropping = withSettings(db, { postProcessResponse: (rows) => rows.slice(1) })
    await expect(paginate(dropping('product'), '', { list })).rejects.toThrow(/one row for each/)
  })

  test('with no list, a bounded base with two columns of one name pages as Knex gives it', async () => {
    const base = () =>
      db('review')
        .join('product', 'product.id', 'product_id')
        .distinct('review.id', 'text', 'product.id', 'review.id as own')
        .orderBy('own')
        .offset(1)
        .limit(4)
    const { items, total } = await paginate(base(), 'size=3&page=1')
    expect({ items, total }).toEqual({ items: (await base()).slice(3), total: 4 })
  })

  test("an order by another table's column is not taken for the namesake in the result", async () => {
    const base = db({ p: 'product', m: 'maker' }).whereRaw('m.id = p.maker_id').select('p.*').orderBy('m.name')
    await expect(paginate(base, '', { list })).rejects.toThrow(/ordered by "m.name"/)
  })

  testIf(engine !== 'sqlite', 'SQLite has no row locks')(
    'forUpdate().skipLocked() gives two workers different pages',
    async () => {
      const take = async (trx) =>
        ids((await paginate(trx('product').forUpdate().skipLocked(), 'size=2', { list })).items)
      await db.transaction(async (one) => {
        expect(await take(one)).toEqual([1, 2])
        // The row after a page is read, and so locked, to tell whether the page is the last.
        expect(await db.transaction(take)).toEqual([4, 5])
      })
    },
  )

  testIf(engine === 'mariadb', "nestTables is an option of MySQL's drivers")(
    'nestTables nests the rows of no list, and is refused with one',
    async () => {
      const base = () => db('maker').select('id', 'name').orderBy('id').options({ nestTables: true })
      expect(await paginate(base(), 'size=1')).toMatchObject({
        items: [{ maker: { id: 1, name: 'Zenith' } }],
        total: 4,
      })
      await expect(paginate(base(), '', { list })).rejects.toThrow(/nestTables/)
    },
  )

  test('an include matches links as the database compares them', async () => {
    if (engine === 'postgres')
      await db.raw("create collation blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false)")
    const code = {
      postgres: 'text collate blind',
      mariadb: 'varchar(9) collate utf8mb4_general_ci',
      sqlite: 'text collate nocase',
    }[engine]
    await createTable(db, 'voucher', { id: 'integer', code }, [
      [1, 'cafe'],
      [2, 'tea'],
    ])
    await createTable(
      db,
      'sale',
      { id: 'integer', code },
      ['cafe', 'CAFE', 'café', 'Tea', 'x'].map((one, i) => [i + 1, one]),
    )
    const coded = defineList({ fields: { id: 'integer', code: 'string' }, search: ['code'] })
    const sales = coded.with({ relations: { voucher: { one: db('voucher'), from: 'code', to: 'code', list: coded } } })
    const { items } = await paginate(db('sale'), 'includes=voucher', { list: sales })
    const joined = await db('sale')
      .leftJoin('voucher', 'voucher.code', 'sale.code')
      .orderBy('sale.id')
      .select('voucher.id')
    expect(items.map(({ voucher }) => voucher?.id ?? null)).toEqual(ids(joined))
    expect(found(await paginate(db('sale'), 'search=afe', { list: sales }))).toEqual([[1, 2], 2])
  })

  test('a relation from text to an integer includes, and filters or names the mend', async () => {
    await createTable(db, 'label', { id: 'integer', ref: 'string' }, [
      [1, '2'],
      [2, 'none'],
      [3, null],
    ])
    const labels = defineList({
      fields: { id: 'integer' },
      relations: { maker: { one: db('maker'), from: 'ref', to: 'id', list } },
    })
    const { items } = await paginate(db('label'), 'includes=maker', { list: labels })
    expect(items.map(({ maker }) => maker?.name)).toEqual(['Acme', undefined, undefined])
    const filtering = paginate(db('label'), { filters: ['maker.name', 'Acme'] }, { list: labels })
    if (engine === 'postgres') await expect(filtering).rejects.toThrow(/cannot compare.*"maker".*Cast/)
    else expect(found(await filtering)).toEqual([[1], 1])
  })

  class Review extends Model {
    static tableName = 'review'
  }
  class Product extends Model {
    static tableName = 'product'
    static columnNameMappers = snakeCaseMappers()
    static relationMappings = {
      reviews: {
        relation: Model.HasManyRelation,
        modelClass: Review,
        join: { from: 'product.id', to: 'review.product_id' },
      },
    }
    $afterFind(context) {
      context.seen?.push(this.id)
      this.label = `#${this.id}`
    }
    $formatJson(json) {
      const { shelf: _, ...shown } = super.$formatJson(json)
      return shown
    }
  }
  const models = () => Product.query(db).select('id', 'name', 'shelf', 'maker_id')

  test("an Objection query's graph, hooks and JSON rules apply to the page's rows", async () => {
    const seen = []
    const base = () =>
      models()
        .withGraphFetched('reviews')
        .modifyGraph('reviews', (query) => query.orderBy('id'))
    const declared = list.with({
      fields: { id: 'integer', shelf: 'string', makerId: { type: 'integer', column: 'maker_id' } },
    })
    const { items, total } = await paginate(
      base().context({ seen }),
      { filters: ['shelf', 'A'], size: 2 },
      { list: declared },
    )
    expect([asJson(items), total, seen]).toEqual([asJson(await base().whereIn('id', [1, 2]).orderBy('id')), 3, [1, 2]])
  })

  test('a scope that an Objection hook adds holds in every kind of call', async () => {
    const base = () =>
      models().runBefore(async (_, query) => {
        await Promise.resolve()
        query.where('id', '>', 4)
      })
    expect(found(await paginate(base().orderBy('id'), 'size=2'))).toEqual([[5, 6], 3])
    expect(ids((await connection(base(), { last: 2 }, { list })).nodes)).toEqual([6, 7])
    expect(ids((await createPageLoader(base(), { list, parentKey: 'maker_id' }).load(2)).nodes)).toEqual([7])
  })

  test.each([
    ['first()', () => models().first(), /no plain find/],
    ['a to-many withGraphJoined', () => Product.query(db).withGraphJoined('reviews'), /repeats|withGraphFetched/],
  ])('an Objection query with %s is a ConfigError', (_, base, message) =>
    expect(paginate(base(), '', { list })).rejects.toThrow(message),
  )

  test('a deep page and a cursor reach the rows whose composite key holds NULL', async () => {
    await createTable(
      db,
      'stock',
      { item: 'integer', variant: 'integer' },
      range(1, 150).flatMap((item) => [
        [item, 1],
        [item, null],
      ]),
    )
    const stock = defineList({ fields: { item: 'integer', variant: 'integer' }, key: ['item', 'variant'] })
    const all = await db('stock').orderBy(['item', 'variant'])
    expect((await paginate(db('stock'), 'size=4&page=60', { list: stock })).items).toEqual(all.slice(240, 244))
    const feed = stock.with({ strategy: 'cursor' })
    const { next_cursor: after } = await paginate(db('stock'), 'size=1', { list: feed })
    expect((await paginate(db('stock'), { size: 3, after }, { list: feed })).items).toEqual(all.slice(1, 4))
  })
})
