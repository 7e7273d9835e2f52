import { defineList, exportList, paginate } from 'pagewright'
import { adviseList } from 'pagewright/advisor'
import { fieldsOf, fromDrizzle } from 'pagewright/drizzle'
import { expect, onTestFinished, test } from 'vitest'
import { onEachDrizzle } from '../../support/drizzle.js'
import { testIf } from '../../support/skips.js'

const byId = defineList({ fields: { id: 'integer' } })
const page = (query, request, list, options) => paginate(fromDrizzle(query), request, { list, ...options })
const itemsOf = async (...args) => (await page(...args)).items
const idsOf = async (...args) => (await itemsOf(...args)).map(({ id }) => id)

await onEachDrizzle(({ db, orm, album, track, logged, engine, driver, knex }) => {
  const { eq, desc, sql } = orm
  const joined = (fields) => db.select(fields).from(track).leftJoin(album, eq(album.id, track.albumId))
  const nested = () => joined({ id: track.id, album: { id: album.id, name: album.name, secret: album.secret } })

  test('groups rows under their TypeScript keys', async () => {
    const list = defineList({
      fields: { id: 'integer', albumId: 'integer', live: 'boolean', plays: 'bigint' },
      groups: { albumId: true, live: true },
      summary: { played: ['plays', 'sum'] },
    })
    const request = 'group=albumId,live&summary=played&sort=-played&size=2'
    expect(await page(db.select().from(track), request, list)).toMatchObject({
      items: [
        { albumId: 1, live: true, count: 1, played: '10' },
        { albumId: 2, live: false, count: 1, played: '9' },
      ],
      total: 5,
      summary: { played: '40' },
    })
    const file = await exportList(fromDrizzle(db.select().from(track)), 'group=albumId', { list })
    expect(await file.text()).toBe('albumId,count\r\n1,2\r\n2,2\r\n,1\r\n')
  })

  test.each(
    Object.entries({
      'a whole table': () => db.select().from(track).orderBy(desc(track.id)),
      'repeated names': () => joined({ id: track.id, name: album.name, a: album.id, b: track.name }).orderBy(track.id),
      'a left join with NULL objects': () => nested().orderBy(desc(track.id)),
      'expressions with no alias': () =>
        db
          .select({ id: track.id, a: sql`${track.id} + 1`, b: sql`upper(${track.name})`, c: sql`2`.mapWith(String) })
          .from(track)
          .orderBy(track.id),
      'an alias that a column has too': () =>
        joined({ id: track.id, name: track.name, other: sql`0 - ${track.id}`.as('name') }).orderBy(track.id),
      groups: () =>
        db
          .select({ id: track.albumId, n: orm.count(), last: orm.max(track.madeAt) })
          .from(track)
          .where(orm.isNotNull(track.albumId))
          .groupBy(track.albumId)
          .orderBy(track.albumId),
      'a union': () =>
        db
          .select({ id: track.id, name: track.name, again: track.name })
          .from(track)
          .where(orm.gt(track.id, 2))
          .unionAll(db.select({ id: album.id, name: album.name, again: album.name }).from(album))
          .orderBy(sql`id desc`),
      'a CTE': () => {
        const live = db
          .$with('live')
          .as(db.select({ id: track.id, at: track.madeAt }).from(track).where(eq(track.live, true)))
        return db.with(live).select().from(live).orderBy(live.id)
      },
      'a dynamic query with bounds, and values that Drizzle encodes': () =>
        db
          .select()
          .from(track)
          .$dynamic()
          .where(orm.and(orm.ne(track.code, 'C1'), orm.gt(track.madeAt, new Date(0)), orm.gt(track.plays, 1n)))
          .orderBy(track.madeAt)
          .limit(3)
          .offset(1),
    }),
  )("items are the query's own rows, for %s", async (_, query) => {
    const rows = await query()
    for (const list of [undefined, byId])
      expect(await page(query(), '', list)).toMatchObject({ items: rows, total: rows.length })
    expect(await itemsOf(query(), '', byId)).toEqual(rows)
  })

  testIf(engine !== 'mariadb' || knex.isMySql, "Drizzle's SQL for `with` fails on MariaDB")(
    'findMany keeps its related rows',
    async () => {
      const query = () => db.query.album.findMany({ with: { tracks: true }, orderBy: (one) => desc(one.name) })
      const list = defineList({ fields: fieldsOf(album, ['id', 'name']) })
      expect(await itemsOf(query(), '', list)).toEqual(await query())
      expect(await itemsOf(query(), 'filters[name]=Apple', list)).toEqual((await query()).slice(1))
    },
  )

  testIf(engine === 'postgres', 'only PostgreSQL compares JSON values')(
    'a JSON value is bound as Drizzle binds it',
    async () => {
      expect(
        await idsOf(
          db
            .select()
            .from(track)
            .where(eq(track.meta, { n: [1] })),
          '',
          byId,
        ),
      ).toEqual([2])
    },
  )

  test('whole tables of a join are fields by their paths', async () => {
    const list = defineList({
      fields: { id: { type: 'integer', column: 'track.id' }, plays: { type: 'bigint', column: 'track.plays' } },
    })
    const [row] = await joined().where(eq(track.id, 5))
    expect(await itemsOf(joined().orderBy(album.name), 'filters=["plays","<",8]&size=1', list)).toEqual([
      { ...row, id: 5, plays: '6', track: { ...row.track, plays: '6' } },
    ])
  })

  test('a bigint sorts and compares as a number, in a union too', async () => {
    const list = defineList({ fields: fieldsOf(track, ['id', 'plays']) })
    const where = (test) => db.select({ id: track.id, plays: track.plays }).from(track).where(test(track.id, 3))
    for (const query of [db.select().from(track), where(orm.gte).unionAll(where(orm.lt))])
      expect(await idsOf(query, 'sort=-plays&filters=["plays",">",7]', list)).toEqual([1, 2, 3])
  })

  test('an undeclared bigint keeps every digit', async () => {
    await db.insert(track).values({ id: 6, plays: 2n ** 53n + 1n })
    onTestFinished(() => db.delete(track).where(eq(track.id, 6)))
    const query = () => db.select().from(track).where(eq(track.id, 6))
    expect(await itemsOf(query(), '', byId)).toEqual(await query())
  })

  test("a key that is another column's name in the database does not take its order", async () => {
    const query = () => joined({ id: track.id, title: track.name, name: album.name }).where(orm.ne(track.id, 3))
    const list = defineList({ fields: { id: 'integer', title: 'string', name: 'string' } })
    expect(await idsOf(query().orderBy(track.name), '', list)).toEqual([5, 4, 2, 1])
    expect(await idsOf(query().orderBy(album.name), '', list)).toEqual([2, 5, 1, 4])
    await expect(page(query().orderBy(track.code), '', list)).rejects.toThrow('not a column of its result')
  })

  test('a hidden column leaves its nested object, in a spread, an include and a CSV file too', async () => {
    const fields = { id: 'integer', word: { type: 'string', column: 'album.secret', hidden: true } }
    const list = defineList({ fields, cache: { ttl: 60_000, pages: true } })
    const first = { id: 1, album: { id: 1, name: 'Zebra' } }
    expect(await itemsOf(nested(), 'size=1', list)).toStrictEqual([first])
    const map = (row) => ({ ...row, album: { ...row.album }, length: row.word.length })
    expect(await itemsOf(nested(), 'size=1', list, { map })).toStrictEqual([{ ...first, length: 4 }])
    const csv = await (await exportList(fromDrizzle(nested()), '', { list })).text()
    expect([csv.trim().split('\n').length, csv.includes('hush')]).toEqual([6, false])
    const relations = { same: { one: fromDrizzle(nested()), from: 'id', to: 'id', list } }
    const host = defineList({ fields: { id: 'integer' }, relations })
    expect(await itemsOf(db.select({ id: track.id }).from(track), 'size=1&includes=same', host)).toEqual([
      { id: 1, same: { id: 1 } },
    ])
  })

  test("a field that names no key of the rows is refused, though the database's column has that name", async () => {
    const list = defineList({ fields: { id: 'integer', album_id: { type: 'integer', hidden: true } } })
    await expect(page(db.select().from(track), '', list)).rejects.toThrow('has no column "album_id"')
  })

  test('the fields of a table filter, sort and seek under their TypeScript keys', async () => {
    const fields = { ...fieldsOf(track, ['id', 'albumId', 'live', 'madeAt', 'plays', 'meta']), code: 'string' }
    const list = defineList({ fields, output: 'declared', strategy: 'cursor' })
    const request = 'filters[live]=true&filters[code][ne]=c2&sort=madeAt&size=1'
    const { items, next_cursor } = await page(db.select().from(track), request, list)
    expect(items).toEqual([
      { id: 5, albumId: 2, live: true, madeAt: '2024-03-06T05:30:00.123Z', plays: '6', meta: { n: [4] }, code: 'C4' },
    ])
    expect(await idsOf(db.select().from(track), `${request}&after=${next_cursor}`, list)).toEqual([1])
  })

  test("the logger is told of a page's statements, and of no probe", async () => {
    logged.length = 0
    await page(
      db.select().from(track).where(orm.ne(track.name, 'x')),
      'size=2',
      defineList({ fields: { id: 'integer' } }),
    )
    expect(logged.length).toBeGreaterThan(0)
    for (const { text, values } of logged) {
      expect(text).toMatch(engine === 'postgres' ? /<> \$1/ : /<> \?/)
      expect([text.includes('limit 0'), values[0]]).toEqual([false, 'x'])
    }
  })

  testIf(driver !== 'better-sqlite3', 'its transactions cannot wait')(
    "a transaction's own rows are seen, and are not cached for others",
    async () => {
      const list = defineList({ fields: { id: 'integer' }, cache: { ttl: 60_000, pages: true } })
      const undo = new Error('undo')
      const work = db.transaction(async (tx) => {
        await tx.insert(album).values({ id: 9 })
        expect(await idsOf(tx.select().from(album), '', list)).toEqual([1, 2, 9])
        throw undo
      })
      await expect(work).rejects.toBe(undo)
      expect(await idsOf(db.select().from(album), '', list)).toEqual([1, 2])
    },
  )

  test("two tenants' pages stay apart under load, though they share a builder and a cache", async () => {
    const list = defineList({ fields: { id: 'integer' }, cache: { ttl: 60_000, pages: true } })
    const shared = db.select().from(track).$dynamic()
    const tenants = Array.from({ length: 20 }, (_, i) => (i % 2) + 1)
    const pages = await Promise.all(tenants.map((id) => idsOf(shared.where(eq(track.albumId, id)), '', list)))
    expect(pages).toEqual(tenants.map((id) => [id, id + 3]))
  })

  testIf(Boolean(knex), 'an embedded database cannot be interrupted')('a time-out frees its connection', async () => {
    const asleep = sql.raw(engine === 'postgres' ? 'pg_sleep(600) is not null' : 'sleep(600) = 0')
    const list = defineList({ fields: { id: 'integer' }, timeout: 100 })
    for (let i = 0; i < 3; i++)
      await expect(page(db.select().from(album).where(asleep), '', list)).rejects.toMatchObject({
        code: 'query_timeout',
      })
    expect(await idsOf(db.select().from(album), '', byId)).toEqual([1, 2])
  })

  testIf(Boolean(knex), 'Knex cannot share an embedded database')("it serves as a Knex base's relation", async () => {
    const list = defineList({ fields: fieldsOf(track, ['id', 'madeAt']) })
    const relations = { tracks: { many: fromDrizzle(db.select().from(track)), from: 'id', to: 'albumId', list } }
    const host = defineList({ fields: { id: 'integer' }, relations })
    const { items } = await paginate(knex('album'), 'includes=tracks&size=1', { list: host })
    expect(items[0].tracks[0]).toEqual({ id: 1, madeAt: '2024-03-10T05:30:00.123Z' })
  })

  test('the advisor follows a renamed column to its table', async () => {
    const list = defineList({
      fields: { id: 'integer', albumKey: { type: 'integer', column: 'album.id', nullable: false } },
    })
    const { findings } = await adviseList(fromDrizzle(nested()), list)
    expect(findings).toContainEqual(
      expect.objectContaining({ field: 'albumKey', message: expect.stringMatching(/NULL/) }),
    )
  })

  test('what cannot be paged is a ConfigError that says why', async () => {
    expect(() => fromDrizzle(db.query.album.findFirst())).toThrow('Use findMany')
    const open = db
      .select()
      .from(track)
      .where(eq(track.id, sql.placeholder('id')))
    expect(() => fromDrizzle(open)).toThrow('sql.placeholder()')
    for (const wrong of [undefined, [], track, db.select(), db.delete(track), db.select().from(track).prepare('p')])
      expect(() => fromDrizzle(wrong)).toThrow('drizzle-orm 0.45 or 1.0')
    await expect(page(db.select({ id: sql`1, 2` }).from(track), '')).rejects.toThrow('2 columns under 1 keys')
  })
})
