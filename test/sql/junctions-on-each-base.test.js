// A junction of a table with itself, and aggregates over it, on every kind of base. Arrays give the expected replies.
import knex from 'knex'
import { knexSnakeCaseMappers } from 'objection'
import { defineList, exportList, fromArray, paginate } from 'pagewright'
import { createPageLoader } from 'pagewright/graphql'
import { expect, onTestFinished, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'
import { onEachBase } from '../support/libraries.js'
import { range } from '../support/numbers.js'

const PERSON = { id: 'integer', name: 'string', code: 'uuid', serial: 'bigint', fee: 'decimal', seen: 'datetime' }
const KEYS = ['id', 'name', 'code', 'serial']
const PEOPLE = range(1, 7).map((id) => ({
  id,
  name: `n${id}`,
  code: `${id}0000000-0000-4000-8000-000000000000`,
  serial: `900719925474099${id}`,
  fee: id === 3 ? null : `${id}.25`,
  seen: `2024-0${id}-03 04:05:06`,
}))
const endsOf = (left, right) =>
  Object.fromEntries(
    KEYS.flatMap((key) => [
      [`a_${key}`, left[key]],
      [`b_${key}`, right[key]],
    ]),
  )
const TIE = { shop: 'integer', ...endsOf(PERSON, PERSON) }
// Some pairs repeat, and the last two people have no friends.
const TIES = range(1, 26).map((n) => ({
  shop: n % 4 ? 1 : 2,
  ...endsOf(PEOPLE[n % 5], PEOPLE[(n * n + (n >> 2)) % 7]),
}))

function listOn(people, ties, key, [from, to] = [`a_${key}`, `b_${key}`]) {
  const through = { query: ({ shop }) => ties(shop), from, to }
  const list = defineList({
    fields: {
      ...PERSON,
      fee: { type: 'decimal', hidden: true },
      known: { type: 'integer', aggregate: ['friends', 'count'] },
      mean: { type: 'number', aggregate: ['friends.fee', 'avg'], nulls: 'last' },
      top: { type: 'bigint', aggregate: ['friends.serial', 'max'], nulls: 'first' },
      first: { type: 'string', aggregate: ['friends.name', 'min'] },
      last_seen: { type: 'datetime', aggregate: ['friends.seen', 'max'] },
      secret: { type: 'integer', aggregate: ['friends.id', 'sum'], hidden: true },
    },
    relations: { friends: { many: people, from: key, to: key, through, list: () => list, limit: 3 } },
    paths: ['friends.friends'],
    defaultSort: '-known',
    search: ['first', 'friends.name'],
    facets: { 'friends.known': true },
    groups: { known: true },
    summary: { ties: ['known', 'sum'] },
    cache: { ttl: 60_000, pages: true },
  })
  return list
}

const REQUESTS = [
  { includes: 'friends.friends', facets: 'friends.known', summary: 'ties' },
  { fields: 'mean,friends.top', sort: 'mean', size: 2, page: 1 },
  { filters: ['friends', 'all', ['known', '>', 2]], sort: '-top' },
  { filters: ['friends.friends', 'none', ['name', 'n2']] },
  { search: 'N3' },
  { group: 'known' },
]

async function repliesOf(people, list, shop) {
  const options = { list, context: { shop } }
  const replies = []
  for (const params of REQUESTS) replies.push(await paginate(people, params, options))
  for (const sort of ['-mean', 'top']) {
    const feed = { ...options, list: list.with({ strategy: 'cursor' }) }
    for (let after; after !== null; ) {
      const page = await paginate(people, { sort, size: 3, after }, feed)
      replies.push(page.items)
      after = page.next_cursor
    }
  }
  replies.push(await (await exportList(people, 'sort=mean', options)).text())
  replies.push((await createPageLoader(people, { ...options, parentKey: 'id' }).load(2, { includes: 'friends' })).nodes)
  return replies
}

function expected(shop) {
  const inShop = (id) => fromArray(TIES.filter((tie) => tie.shop === id))
  return repliesOf(fromArray(PEOPLE), listOn(fromArray(PEOPLE), inShop, 'id'), shop)
}

async function prepare(db) {
  await createTable(db, 'person', PERSON, PEOPLE)
  await createTable(db, 'tie', TIE, TIES)
}

let turn = 0
const [FIRST_SHOP, SECOND_SHOP] = [await expected(1), await expected(2)]
await onEachBase(prepare, { person: PERSON, tie: TIE }, (library) => {
  const people = library.table('person')
  // Each kind of join key has its turn, on one base after another.
  const key = KEYS[turn++ % KEYS.length]

  test(`friends that are joined by their ${key}, for two tenants`, async () => {
    const ties = (shop) =>
      library.base({
        sql: (bind) => `select * from tie where shop = ${bind(shop)} order by b_id`,
        kysely: (db) => db.selectFrom('tie').selectAll().where('shop', '=', shop).orderBy('b_id'),
        drizzle: (db, { tie }, { eq }) => db.select().from(tie).where(eq(tie.shop, shop)).orderBy(tie.b_id),
      })
    const list = listOn(people, ties, key)
    expect(await repliesOf(people, list, 1)).toEqual(FIRST_SHOP)
    expect(await repliesOf(people, list, 2)).toEqual(SECOND_SHOP)
  })

  test('a junction with WITH, a union, a limit and names of its own', async () => {
    const ties = (shop) =>
      library.base({
        sql: (bind) => `with person as (select a_id, b_id from tie where shop = ${bind(shop)})
          select a_id as whose, b_id as who from person union all select a_id, b_id from person order by 1 limit 99`,
        kysely: (db) =>
          db
            .with('person', (own) => own.selectFrom('tie').select(['a_id', 'b_id']).where('shop', '=', shop))
            .selectFrom('person')
            .select(['a_id as whose', 'b_id as who'])
            .unionAll(db.selectFrom('person').select(['a_id', 'b_id']))
            .orderBy('whose')
            .limit(99),
        drizzle(db, { tie }, { eq }) {
          const half = () => db.select().from(tie).where(eq(tie.shop, shop))
          const own = db.$with('person').as(half().unionAll(half()))
          return db.with(own).select({ whose: own.a_id, who: own.b_id }).from(own).orderBy(own.a_id).limit(99)
        },
      })
    expect(await repliesOf(people, listOn(people, ties, 'id', ['whose', 'who']), 2)).toEqual(SECOND_SHOP)
  })
})

await onEachDatabase(prepare, (db, engine) => {
  test("a junction's columns pass Knex's name mappers", async () => {
    const { client, connection, useNullAsDefault } = db.client.config
    const camel = knex({ client, connection: db.url ?? connection, useNullAsDefault, ...knexSnakeCaseMappers() })
    onTestFinished(() => camel.destroy())
    if (engine === 'sqlite') await prepare(camel)
    const list = listOn(camel('person'), (shop) => camel('tie').where({ shop }), 'name', ['aName', 'bName'])
    expect(await repliesOf(camel('person'), list, 1)).toEqual(FIRST_SHOP)
  })

  test("a base's WITH clause hides no table from the aggregate that picks a `one` relation's row", async () => {
    const ranked = listOn(db('person'), (shop) => db('tie').where({ shop }), 'id')
    const anyone = { one: db('person').select('*', db.raw('1 as club')), from: 'club', to: 'club', list: ranked }
    const list = defineList({ fields: { id: 'integer' }, relations: { anyone } })
    const base = db.with('tie', db('person').select('id', db.raw('1 as club'))).from('tie')
    const { items } = await paginate(base, 'sort=anyone.name,id&fields=id', { list, context: { shop: 1 } })
    expect(items).toEqual(PEOPLE.map(({ id }) => ({ id })))
  })
})
