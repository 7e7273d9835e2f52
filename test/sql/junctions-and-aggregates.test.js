// Holds relations through a junction, and fields that aggregate a relation, against plain JavaScript.
import fc from 'fast-check'
import knex from 'knex'
import { applyFilters, defineList, encodeCursor, exportList, fromArray, paginate, parseQuery } from 'pagewright'
import { adviseList } from 'pagewright/advisor'
import { createPageLoader } from 'pagewright/graphql'
import { describe, expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { createTable, onEachDatabase } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { forced } from '../support/thresholds.js'

const pick = (values, n) => values[n % values.length]
const FILM = { id: 'integer', title: 'string', sequel_id: 'integer' }
const ACTOR = { id: 'integer', name: 'string', age: 'integer', fee: 'decimal', born: 'datetime' }
const ROLE = { film_id: 'integer', actor_id: 'integer', shop: 'integer' }
const FILMS = range(1, 14).map((id) => ({ id, title: `film ${id}`, sequel_id: id % 3 ? null : id + 1 }))
const ACTORS = range(1, 9).map((id) => ({
  id,
  name: pick(['Ida', 'Jon', 'Kay', 'Lou'], id),
  age: id === 4 ? null : 20 + ((id * 7) % 11),
  fee: pick(['0.10', '0.20', '0.30', null, '1234.56'], id),
  born: `199${id}-02-03 04:05:06`,
}))
// Some pairs repeat, some lead to no actor, and films 12 to 14 have none.
const ROLES = range(1, 50).map((n) => ({
  film_id: 1 + (n % 11),
  actor_id: pick([1, 2, 2, 3, 4, 5, 6, 7, 8, 99, null, 1, 9], n * 3 + (n >> 3)),
  shop: n % 7 ? 1 : 2,
}))
ROLES.push(...ROLES.slice(0, 12))

const castOf = (film, shop = 1) =>
  ACTORS.filter(
    ({ id }) => id !== 9 && ROLES.some((role) => role.shop === shop && role.film_id === film && role.actor_id === id),
  )
const present = (rows, name) => rows.map((row) => row[name]).filter((value) => value !== null)
const ifAny = (values, work) => (values.length > 0 ? work(values) : null)
const sum = (values) => values.reduce((total, value) => total + value, 0)

/** Each aggregate field's declaration, and its value for a cast. */
const AGGREGATES = {
  cast: [{ type: 'integer', aggregate: ['actors', 'count'] }, (cast) => cast.length],
  aged: [{ type: 'integer', aggregate: ['actors.age', 'count'] }, (cast) => present(cast, 'age').length],
  years: [{ type: 'integer', aggregate: ['actors.age', 'sum'] }, (cast) => ifAny(present(cast, 'age'), sum)],
  mean: [
    { type: 'number', aggregate: ['actors.age', 'avg'] },
    (cast) => ifAny(present(cast, 'age'), (all) => sum(all) / all.length),
  ],
  fees: [
    { type: 'decimal', aggregate: ['actors.fee', 'sum'] },
    (cast) => ifAny(present(cast, 'fee'), (all) => sum(all.map((fee) => Math.round(fee * 100))) / 100),
  ],
  first: [
    { type: 'string', aggregate: ['actors.name', 'min'] },
    (cast) => ifAny(present(cast, 'name'), (all) => all.sort()[0]),
  ],
  youngest: [
    { type: 'datetime', aggregate: ['actors.born', 'max'] },
    (cast) => ifAny(present(cast, 'born'), (all) => `${all.sort().at(-1).replace(' ', 'T')}.000Z`),
  ],
}
const EXPECTED = FILMS.map((film) => ({
  ...film,
  ...Object.fromEntries(Object.entries(AGGREGATES).map(([name, [, work]]) => [name, work(castOf(film.id))])),
}))
const comparable = (item) => ({ ...item, fees: item.fees === null ? null : Number(item.fees) })

function listsOn({ films, actors, roles }) {
  const through = { query: (context) => roles(context.shop ?? 1), from: 'film_id', to: 'actor_id' }
  const relations = {
    actors: { many: actors, from: 'id', to: 'id', through, list: defineList({ fields: ACTOR, defaultSort: '-id' }) },
    sequel: { one: films, from: 'sequel_id', to: 'id', list: () => figures },
  }
  const fields = Object.fromEntries(
    Object.entries(AGGREGATES).map(([name, [field]]) => [name, { ...field, nulls: 'last' }]),
  )
  const figures = defineList({ fields: { ...FILM, ...fields }, relations })
  return { plain: defineList({ fields: FILM, relations }), figures }
}

function declare(sources) {
  const { plain, figures } = listsOn(sources)
  const ask = (params, list, context = {}) => paginate(sources.films, { size: 20, ...params }, { list, context })
  const filmsWhere = (test) => ids(FILMS.filter(({ id }) => test(castOf(id))))

  test('an include has each pair once, in its order, and no column of the junction', async () => {
    const { items } = await ask({ includes: 'actors' }, plain)
    expect(items.map(({ actors }) => ids(actors))).toEqual(FILMS.map(({ id }) => ids(castOf(id)).reverse()))
    expect(Object.keys(items[0].actors[0])).toEqual(Object.keys(ACTOR))
  })

  test("a relation's limit bounds its includes and not its aggregates", async () => {
    const through = { query: sources.roles(1), from: 'film_id', to: 'actor_id' }
    const actors = {
      many: sources.actors,
      from: 'id',
      to: 'id',
      through,
      list: defineList({ fields: ACTOR }),
      limit: 2,
    }
    const list = defineList({ fields: { ...FILM, cast: AGGREGATES.cast[0] }, relations: { actors } })
    const { items } = await ask({ includes: 'actors' }, list)
    expect(items.map(({ actors, cast }) => [ids(actors), cast])).toEqual(
      FILMS.map(({ id }) => [ids(castOf(id)).slice(0, 2), castOf(id).length]),
    )
  })

  test.each([
    ['any', (cast) => cast.some(({ name }) => name === 'Kay')],
    ['none', (cast) => !cast.some(({ name }) => name === 'Kay')],
    ['all', (cast) => cast.every(({ name }) => name === 'Kay')],
  ])('a filter asks for %s of the rows beyond a junction', async (quantifier, holds) => {
    expect(ids((await ask({ filters: ['actors', quantifier, ['name', 'Kay']] }, plain)).items)).toEqual(
      filmsWhere(holds),
    )
  })

  test('a search and a facet go through a junction', async () => {
    const list = plain.with({ search: ['actors.name'], facets: { 'actors.name': true } })
    const having = (name) => filmsWhere((cast) => cast.some((actor) => actor.name === name))
    expect(ids((await ask({ search: 'lou' }, list)).items)).toEqual(having('Lou'))
    const counts = (await ask({ facets: 'actors.name' }, list)).facets['actors.name']
    expect(Object.fromEntries(counts.map(({ value, count }) => [value, count]))).toEqual(
      Object.fromEntries(['Ida', 'Jon', 'Kay', 'Lou'].map((name) => [name, having(name).length])),
    )
  })

  test('the page loader includes through a junction, and shows aggregates', async () => {
    const loader = createPageLoader(sources.films, { list: figures, parentKey: 'sequel_id', context: {} })
    const { nodes } = await loader.load(4, { includes: 'actors' })
    expect(nodes.map(({ id, cast, actors }) => [id, cast, actors.length])).toEqual([
      [3, castOf(3).length, castOf(3).length],
    ])
  })

  test('two tenants share no cached include, figure or total', async () => {
    const list = figures.with({ cache: { ttl: 60_000, pages: true } })
    for (const shop of [1, 2, 1]) {
      const { items, total } = await ask({ includes: 'actors', filters: ['cast', '>', 0], size: 3 }, list, { shop })
      const casts = FILMS.map(({ id }) => castOf(id, shop).length).filter(Boolean)
      expect(items.map(({ cast, actors }) => [cast, actors.length])).toEqual(casts.slice(0, 3).map((n) => [n, n]))
      expect(total).toBe(casts.length)
    }
  })

  const SIGNS = { '=': (a, b) => a === b, '>': (a, b) => a > b, '<=': (a, b) => a <= b }
  const names = fc.constantFrom(...Object.keys(AGGREGATES))
  const requests = fc.record({
    sorted: names,
    descending: fc.boolean(),
    tested: fc.option(names),
    sign: fc.constantFrom(...Object.keys(SIGNS)),
    like: fc.nat(10),
    keysOnly: fc.constantFrom(0, 1000),
  })

  test('aggregates are shown, filtered, sorted and walked both ways as JavaScript has them', () => {
    const property = fc.asyncProperty(requests, async ({ sorted, descending, tested, sign, like, keysOnly }) => {
      const value = tested && EXPECTED[like][tested]
      const order = (a, b) => (a < b ? -1 : a > b ? 1 : 0) * (descending ? -1 : 1)
      const expected = EXPECTED.filter(
        (film) => value === null || (film[tested] !== null && SIGNS[sign](film[tested], value)),
      ).sort(
        (a, b) =>
          Number(a[sorted] === null) - Number(b[sorted] === null) || order(a[sorted], b[sorted]) || order(a.id, b.id),
      )
      const params = {
        sort: `${descending ? '-' : ''}${sorted}`,
        filters: value === null ? undefined : [tested, sign, value],
        size: 4,
      }
      const page = await ask({ ...params, page: 1 }, forced(figures, { keysOnly }))
      expect({ items: page.items.map(comparable), total: page.total }).toEqual({
        items: expected.slice(4, 8),
        total: expected.length,
      })

      const feed = figures.with({ strategy: 'cursor' })
      const pages = [await ask(params, feed)]
      while (pages.at(-1).next_cursor) pages.push(await ask({ ...params, after: pages.at(-1).next_cursor }, feed))
      expect(pages.flatMap(({ items }) => ids(items))).toEqual(ids(expected))
      const before = pages.at(-1).prev_cursor
      if (before) expect((await ask({ ...params, before }, feed)).items).toEqual(pages.at(-2).items)
    })
    return fc.assert(property, seeded(25))
  })

  test('aggregates are exported, summed, faceted and grouped by', async () => {
    const list = figures.with({ summary: { parts: ['cast', 'sum'] }, facets: { cast: true }, groups: { cast: true } })
    const sizes = [...new Set(EXPECTED.map(({ cast }) => cast))].sort()
    const counts = sizes.map((cast) => ({ cast, count: EXPECTED.filter((film) => film.cast === cast).length }))
    const { summary, facets } = await ask({ summary: 'parts', facets: 'cast' }, list)
    expect(summary.parts).toBe(sum(EXPECTED.map(({ cast }) => cast)))
    expect(facets.cast.toSorted((a, b) => a.value - b.value)).toEqual(
      counts.map(({ cast, count }) => ({ value: cast, count })),
    )
    expect((await ask({ group: 'cast' }, list)).items).toEqual(counts)
    const file = await exportList(sources.films, 'fields=id,cast', { list, context: {}, bom: false })
    expect(await file.text()).toBe(['id,cast', ...EXPECTED.map(({ id, cast }) => `${id},${cast}`), ''].join('\r\n'))
  })

  test("a related list's aggregates are included, filtered and sorted on, and a missing row's are NULL", async () => {
    const castOfSequel = ({ sequel_id }) => sequel_id && castOf(sequel_id).length
    const { items } = await ask({ includes: 'sequel', sort: '-sequel.cast,id' }, figures)
    const expected = FILMS.toSorted((a, b) => (castOfSequel(b) ?? -1) - (castOfSequel(a) ?? -1))
    expect(items.map(({ id, sequel }) => [id, sequel?.cast ?? null])).toEqual(
      expected.map((film) => [film.id, castOfSequel(film)]),
    )
    expect(ids((await ask({ filters: ['sequel.cast', 0] }, figures)).items)).toEqual([12])
  })
}

describe('arrays', () =>
  declare({
    films: fromArray(FILMS),
    actors: fromArray(ACTORS.filter(({ id }) => id !== 9)),
    roles: (shop) => fromArray(ROLES.filter((role) => role.shop === shop)),
  }))

await onEachDatabase(
  async (db) => {
    await createTable(db, 'film', FILM, FILMS)
    await createTable(db, 'actor', ACTOR, ACTORS)
    await createTable(db, 'part', ROLE, ROLES)
  },
  (db) => {
    const sources = {
      films: db('film'),
      actors: db('actor').whereNot('id', 9),
      roles: (shop) => db('part').where({ shop }),
    }
    declare(sources)

    test("the advisor indexes a junction's two sides, and finds no fault in an aggregate", async () => {
      const advise = () => adviseList(db('film'), listsOn(sources).figures, { context: {} })
      const { findings, up, down } = await advise()
      expect(findings.filter(({ code }) => code !== 'unindexed_sort').map(({ message }) => message)).toEqual([
        expect.stringContaining('junction\'s rows by "film_id"'),
        expect.stringContaining('junction\'s rows by "actor_id"'),
      ])
      for (const statement of up) await db.raw(statement)
      expect((await advise()).findings).toEqual([])
      for (const statement of down) await db.raw(statement)
    })

    test.each([
      ['junction', { roles: () => db('part').select('film_id') }, 'actor_id'],
      ['query', { actors: db('actor').select('name') }, 'id'],
    ])("a join column that the relation's %s lacks is named", async (_, wrong, column) => {
      const { plain, figures } = listsOn({ ...sources, ...wrong })
      for (const [params, list] of [
        ['includes=actors', plain],
        ['filters=["actors","any",[]]', plain],
        ['fields=cast', figures],
      ]) {
        await expect(paginate(db('film'), params, { list, context: {} })).rejects.toMatchObject({
          name: 'ConfigError',
          message: expect.stringMatching(new RegExp(`relation "actors".* no column "${column}"`)),
        })
      }
    })

    test("an error in a junction's query names the relation", async () => {
      const { plain } = listsOn({ ...sources, roles: () => db('nowhere') })
      await expect(paginate(db('film'), 'includes=actors', { list: plain })).rejects.toThrow('the relation "actors"')
    })
  },
)

test("on SQL Server, a junction's WITH clause moves to the top with the others", async () => {
  const db = knex({ client: 'mssql' })
  const roles = (shop) => db.with('part', db('dbo.part').where({ shop })).from('part')
  const { figures } = listsOn({ films: db('film'), actors: db('actor'), roles })
  for (const filters of [
    ['cast', 1],
    ['actors.age', 1],
  ]) {
    const query = await parseQuery({ filters }, figures, { context: { shop: 7 } })
    expect(applyFilters(db('film'), query).toString()).toMatch(/^with \[part\] as \(select .* \[shop\] = 7\) select/)
  }
})

test("an array's rows keep their getters beyond a junction", async () => {
  class Actor {
    #id = 1
    get id() {
      return this.#id
    }
  }
  const through = { query: fromArray([{ a: 5, b: 1 }]), from: 'a', to: 'b' }
  const bare = defineList({ fields: { id: 'integer' } })
  const list = bare.with({
    relations: { actors: { many: fromArray([new Actor()]), from: 'id', to: 'id', through, list: bare } },
  })
  expect((await paginate(fromArray([{ id: 5 }]), 'includes=actors', { list })).items).toEqual([
    { id: 5, actors: [{ id: 1 }] },
  ])
})

test('encodeCursor refuses an item that lacks the aggregate of its order', async () => {
  const none = fromArray([])
  const { figures } = listsOn({ films: none, actors: none, roles: () => none })
  const query = await parseQuery('sort=cast', figures.with({ strategy: 'cursor' }))
  expect(() => encodeCursor({ id: 3 }, query)).toThrow('the item has no "cast"')
})

describe('a wrong declaration is a ConfigError', () => {
  const [rows, list] = [fromArray([]), defineList({ fields: ACTOR })]
  const relation = { from: 'id', to: 'id', list }
  const relations = { actors: { ...relation, many: rows }, lead: { ...relation, one: rows } }

  test.each([
    [{ type: 'integer', aggregate: ['lead', 'count'] }, 'no `many` relation'],
    [{ type: 'integer', aggregate: ['actors', 'sum'] }, 'needs a field'],
    [{ type: 'integer', aggregate: ['actors.agee', 'sum'] }, 'Did you mean "age"?'],
    [{ type: 'integer', aggregate: ['actors.fee', 'sum'] }, "Declare it 'decimal' or 'number'"],
    [{ type: 'integer', aggregate: ['actors.name', 'sum'] }, "a 'string' field has no 'sum'"],
    [{ type: 'decimal', aggregate: ['actors.age', 'avg'] }, "Declare it 'number'"],
    [{ type: 'datetime', storedAs: 'seconds', aggregate: ['actors.born', 'min'] }, 'another `storedAs`'],
    [{ type: 'integer', column: 'n', aggregate: ['actors', 'count'] }, 'no `column`'],
  ])('for the field %j', (figure, message) => {
    expect(() => defineList({ fields: { id: 'integer', figure }, relations })).toThrow(message)
  })

  test.each([
    [{ one: rows, through: { query: rows, from: 'a', to: 'b' } }, '`through` is for `many`'],
    [{ many: rows, through: { from: 'a', to: 'b' } }, 'relations.actors.through is undefined'],
    [{ many: rows, from: ['a', 'b'] }, 'not on a composite key'],
  ])('for the relation %#', (options, message) => {
    expect(() => defineList({ fields: FILM, relations: { actors: { ...relation, ...options } } })).toThrow(message)
  })
})

test('includes=none does without the default includes, unless a relation has that name', async () => {
  const relation = {
    one: fromArray([{ id: 1 }]),
    from: 'id',
    to: 'id',
    list: defineList({ fields: { id: 'integer' } }),
  }
  const list = defineList({ fields: { id: 'integer' }, relations: { twin: relation }, defaultIncludes: 'twin' })
  const first = async (on) => (await paginate(fromArray([{ id: 1 }]), 'includes=none', { list: on })).items[0]
  expect(await first(list)).toEqual({ id: 1 })
  expect(await first(list.with({ relations: { twin: relation, none: relation } }))).toEqual({ id: 1, none: { id: 1 } })
})
