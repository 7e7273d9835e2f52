import { ConfigError, defineList, paginate, QueryError } from 'pagewright'
import { expect, test } from 'vitest'
import { connect, onEachDatabase, statementsOf } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { createShop, productFields } from '../support/shop.js'
import { testIf } from '../support/skips.js'

const list = defineList({ fields: productFields })
const named = defineList({ fields: { id: 'integer', name: 'string' } })

await onEachDatabase(createShop, (db, engine) => {
  const page = (base, params = '', options = {}) => paginate(base, params, { list: named, ...options })
  const found = async (...args) => {
    const { items, total } = await page(...args)
    return [ids(items), total]
  }
  const joined = () => db('product').join('maker', 'maker.id', 'product.maker_id')

  test('a filter cannot widen the base', async () => {
    const base = db('product').where('id', 1).orWhere('id', 2)
    expect(await found(base, { filters: [['id', 2], ['or'], ['id', 3]] })).toEqual([[2], 1])
  })

  test('a join is filtered and sorted by its aliases', async () => {
    const withMaker = defineList({ fields: { id: 'integer', maker: { type: 'string', column: 'maker_name' } } })
    const base = joined().select('product.id', 'maker.name as maker_name')
    const { items } = await page(
      base,
      { sort: 'maker', size: 2, filters: ['maker', '!=', 'Acme'] },
      { list: withMaker },
    )
    expect(items).toEqual([
      { id: 5, maker: 'Moulds & Co' },
      { id: 1, maker: 'Zenith' },
    ])
  })

  test('groups are counted as groups, and filtered on their aggregates', async () => {
    const shelves = defineList({ fields: { shelf: 'string', n: 'integer' }, key: 'shelf' })
    const base = db('product').select('shelf').count({ n: '*' }).groupBy('shelf')
    const { items, total } = await page(base, { filters: ['n', '<', 3], sort: '-shelf' }, { list: shelves })
    expect({ items, total }).toEqual({
      items: [
        { shelf: 'C', n: 2 },
        { shelf: 'B', n: 2 },
      ],
      total: 2,
    })
  })

  test('DISTINCT, UNION and WITH page and count as their results', async () => {
    expect(await found(joined().distinct('maker.id', 'maker.name'), 'size=2')).toEqual([[1, 2], 3])
    const arm = (id) => db('product').select('id', 'name').where({ id })
    expect(await found(arm(1).union([arm(2), arm(3)]), { filters: ['id', '>', 1] })).toEqual([[2, 3], 2])
    expect(await found(db.with('cheap', db('product').where('price', '<', 5)).from('cheap'))).toEqual([[2, 4], 2])
  })

  test('a base limit bounds the list', async () => {
    expect(await found(db('product').orderBy('id', 'desc').limit(3), 'sort=id&size=2&page=1')).toEqual([[7], 3])
  })

  test('a base order is the default sort, declared or not, and ends in the key', async () => {
    expect((await found(db('product').orderBy('shelf', 'desc')))[0]).toEqual([6, 5, 4, 3, 7, 2, 1])
    expect((await found(db('product').orderBy('shelf', 'desc'), 'sort=id&size=2'))[0]).toEqual([1, 2])
  })

  test.each([
    ['a bound name', () => db('product').orderByRaw('?? desc', ['name'])],
    ['a ref', () => db('product').orderBy(db.ref('name'), 'desc')],
    ['capitals', () => db('product').orderByRaw('NAME DESC')],
    [
      'a raw select list',
      () => joined().select(db.raw('product.*, maker.name as maker')).orderBy('product.name', 'desc'),
    ],
  ])('a base order is honoured with %s', async (_, base) => {
    expect((await found(base()))[0]).toEqual(ids(await base()))
  })

  test('a base may end in a comment', async () => {
    expect(await found(db('product').whereRaw('id < 3 -- the first two'))).toEqual([[1, 2], 2])
  })

  testIf(engine === 'postgres', 'only PostgreSQL has DISTINCT ON')(
    'DISTINCT ON keeps the order that picks its rows',
    async () => {
      const base = db('product').distinct(db.raw('on (shelf) id, name, shelf')).orderBy('shelf').orderBy('id', 'desc')
      expect(await found(base, 'sort=id')).toEqual([[4, 6, 7], 3])
    },
  )

  test.each([
    ['a computed key', (most) => db('product').select('name', db.raw('id + 0 as id'), most)],
    ['a ref for a key', (most) => db('review as r').select('r.text as name', db.ref('r.id').as('id'), most)],
    ['two tables', (most) => db({ p: 'product', m: 'maker' }).whereRaw('m.id = p.maker_id').select('p.*', most)],
    ...(engine === 'mariadb'
      ? [
          [
            'an entry that uses it',
            (most) => db('product').select('id', 'name', most, db.raw('(select most) + 1 as more')),
          ],
        ]
      : []),
  ])('a subquery in the select list works beside %s', async (_, base) => {
    const query = () => base(db('review').max('stars').as('most'))
    expect(await found(query(), 'size=2')).toEqual([[1, 2], (await query()).length])
  })

  test('NULLs go where the field says, in both directions', async () => {
    const last = list.with({ fields: { id: 'integer', stock: { type: 'integer', nulls: 'last' } } })
    expect((await found(db('product'), 'sort=stock', { list: last }))[0]).toEqual([6, 4, 1, 3, 7, 2, 5])
    expect((await found(db('product'), 'sort=-stock', { list: last }))[0]).toEqual([7, 3, 1, 4, 6, 5, 2])
  })

  test("the caller's builder is left as it was", async () => {
    const base = db('product').orderBy('name')
    const before = base.toString()
    await page(base, { filters: ['id', 1], sort: '-id' })
    expect(base.toString()).toBe(before)
  })

  test("every statement runs in the base's transaction", async () => {
    const trx = await db.transaction()
    await trx('product').where('id', '>', 2).delete()
    const seen = await found(trx('product'), 'size=1').finally(() => trx.rollback())
    expect(seen).toEqual([[1], 2])
  })

  test('with no list, pages keep the order of the base', async () => {
    const base = () => db('product').orderByRaw('id * -1')
    const { items, total } = await paginate(base(), 'size=2&page=1')
    expect({ ids: ids(items), total }).toEqual({ ids: [5, 4], total: 7 })
    await expect(paginate(base(), 'sort=id')).rejects.toMatchObject({ code: 'unknown_field' })
  })

  test.each([
    ['a field that the result lacks', () => db('product').select('id'), /no column "name"/],
    ['a duplicate column', joined, /two columns named "(id|name)"/],
    [
      'a to-many join',
      () => db('product').join('review', 'review.product_id', 'product.id').select('product.*'),
      /repeats.*to-many/,
    ],
    ['an order by an expression', () => db('product').orderByRaw('id * 2'), /defaultSort/],
    [
      'an order by what a raw entry hides',
      () => db('product').select('id', db.raw('upper(name) as name')).orderBy('product.name'),
      /defaultSort/,
    ],
    ['first()', () => db('product').first(), /\.first\(\)/],
    ['an awaited builder', () => [], /await/],
    ['a promise', async () => [], /promise/],
  ])('%s is a ConfigError that says the mend', async (_, base, message) => {
    const error = await page(base()).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(ConfigError)
    expect(error.message).toMatch(message)
  })

  test('a database failure tells no SQL', async () => {
    const error = await page(db('nowhere').where('token', 's3cret')).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(QueryError)
    expect(error.message + JSON.stringify(error)).not.toMatch(/nowhere|s3cret|select/)
    expect(error.cause.message).toMatch(/nowhere/)
  })

  test('a refused request runs no SQL', async () => {
    expect(await statementsOf(db, () => expect(page(db('product'), 'sort=price')).rejects.toThrow(/price/))).toEqual([])
  })

  const camel =
    db.url &&
    connect({
      client: db.client.driverName,
      connection: db.url,
      wrapIdentifier: (name, wrap, context) =>
        wrap(name === 'things' ? context.table : name.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`)),
      postProcessResponse: (rows) =>
        rows.map((row) =>
          Object.fromEntries(
            Object.entries(row).map(([name, value]) => [name.replace(/_(.)/g, (_, c) => c.toUpperCase()), value]),
          ),
        ),
    })
  testIf(engine !== 'sqlite', 'a second Knex cannot reach an in-memory database')(
    'name mappers and the query context hold',
    async () => {
      const mapped = defineList({ fields: { id: 'integer', addedAt: 'datetime' }, output: 'declared' })
      const base = camel('things').queryContext({ table: 'product' })
      const { items, total } = await page(
        base,
        { filters: ['addedAt', '<', '2024-03-01'], sort: 'addedAt', size: 1 },
        { list: mapped },
      )
      expect({ items, total }).toEqual({ items: [{ id: 7, addedAt: '2023-12-31T23:30:00.000Z' }], total: 2 })

      const secretive = defineList({
        fields: { id: 'integer', makerId: { type: 'integer', hidden: true } },
        strategy: 'cursor',
      })
      await expect(page(camel('product').orderBy('maker_id'), '', { list: secretive })).rejects.toThrow(
        /would show "makerId"/,
      )
    },
  )
})
