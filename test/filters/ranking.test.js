// Holds the order of a ranked search against its rule, written in plain JavaScript.
import fc from 'fast-check'
import {
  agGrid,
  dataTables,
  decodeCursor,
  defineList,
  encodeCursor,
  exportList,
  fromArray,
  jsonApi,
  jsonServer,
  muiDataGrid,
  paginate,
  parseQuery,
  reactAdmin,
  select2,
  tabulator,
  tanstackTable,
} from 'pagewright'
import { connection, createPageLoader } from 'pagewright/graphql'
import { describe, expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { createTable, onEachDatabase } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { textIndexFor } from '../support/text-index.js'
import { forced } from '../support/thresholds.js'
import { walkBothWays } from '../support/walks.js'

const WORDS = [
  'york',
  'York',
  'yorkton',
  'newyork',
  'new',
  'NEW',
  'évian',
  'Evian',
  'éva',
  "o'er",
  'o’er',
  'bay',
  '5%',
  'a_b',
  '[x]*',
  'a.b',
  '(new)',
  'a\\b',
  'ne!',
]
const words = (most) => fc.array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: most })
const text = fc.tuple(words(3), fc.constantFrom(' ', ' ', '-', '–')).map(([some, between]) => some.join(between))

const TOWN = { id: 'integer', name: 'string', region: 'string', people: 'integer', land: 'integer' }
const TOWNS = fc
  .sample(fc.record({ name: text, region: fc.option(text), people: fc.option(fc.nat(3)) }), { seed: 7, numRuns: 150 })
  .map((town, i) => ({ id: i + 1, ...town, land: i % 2 }))

const towns = defineList({
  fields: { ...TOWN, people: { type: 'integer', nulls: 'last' } },
  search: ['name', 'region'],
  defaultSort: '-people',
  rank: true,
})
const KINDS = {
  quick: towns,
  ignoreAccents: towns.with({ like: { ignoreAccents: true } }),
  fullText: towns.with({ fullText: { table: 'ranked_town' } }),
}

function expectedOrder(terms, kind) {
  const lower = (one) => one.toLowerCase().replaceAll('’', "'")
  const fold = (one) => (kind === 'quick' ? lower(one) : lower(one).normalize('NFD').replace(/\p{M}/gu, ''))
  const startsWord = (held, wanted) =>
    [...held.matchAll(/^|(?<=[^\p{L}\d])/gu)].some(({ index }) => held.startsWith(wanted, index))
  const textsOf = (town) => [town.name, town.region].map((one) => (one === null ? null : fold(one)))
  function placeOf(town, wanted) {
    const passed = textsOf(town).flatMap((held) =>
      held === null ? [false, false, false] : [held === wanted, held.startsWith(wanted), startsWord(held, wanted)],
    )
    return [...passed, true].indexOf(true)
  }
  const whole = fold(terms.join(' '))
  const parts = kind === 'fullText' ? whole.split(/[^\p{L}\d]+/u).filter(Boolean) : terms.map(fold)
  const has = kind === 'fullText' ? startsWord : (held, wanted) => held.includes(wanted)
  const keysOf = (town) => [
    placeOf(town, whole),
    parts.reduce((sum, part) => sum + placeOf(town, part), 0),
    -(town.people ?? -1),
    -town.id,
  ]
  return TOWNS.filter((town) => parts.every((part) => textsOf(town).some((held) => held !== null && has(held, part))))
    .map(keysOf)
    .sort((a, b) => a.map((key, i) => key - b[i]).find(Boolean))
    .map((keys) => -keys.at(-1))
}

function declare(base, kinds) {
  const found = async (params, list = towns) => ids((await paginate(base(), { size: 200, ...params }, { list })).items)
  const best = expectedOrder(['york'], 'quick')

  test.each(kinds)('%s search is in the order of the rule, by number and by cursor', (kind) => {
    const term = fc.oneof(fc.constantFrom(...WORDS), fc.constantFrom('yo', 'e', 'ork', 'É'))
    const searches = fc.array(term, { minLength: 1, maxLength: 3 })
    const property = fc.asyncProperty(searches, fc.constantFrom(0, 1000), async (terms, threshold) => {
      const [search, expected] = [terms.join(' '), expectedOrder(terms, kind)]
      expect(await found({ search }, KINDS[kind])).toEqual(expected)
      const eager = forced(KINDS[kind], { keysOnly: threshold, farEnd: threshold })
      expect(await found({ search, size: 7, page: 1 }, eager)).toEqual(expected.slice(7, 14))
      const walked = await walkBothWays(base, { search, size: 19 }, { list: KINDS[kind].with({ strategy: 'cursor' }) })
      expect(walked).toEqual({ forward: expected, backward: expected })
    })
    return fc.assert(property, seeded(30))
  })

  test.each(kinds)('%s search of many words keeps to the rule', async (kind) => {
    for (const word of ['évian', 'york', "o'er", '(new)', 'a.b']) {
      const terms = range(0, 7).map((i) => word.slice(0, 2 + (i % (word.length - 1))))
      expect(await found({ search: terms.join(' ') }, KINDS[kind])).toEqual(expectedOrder(terms, kind))
    }
  })

  test("a request's own sort wins, and a request with no search is not ranked", async () => {
    expect(await found({ search: 'york', sort: 'id' })).toEqual(best.toSorted((a, b) => a - b))
    expect(await found({})).toEqual(await found({}, towns.with({ rank: false })))
    expect(await found({ search: 'york' }, towns.with({ rank: false }))).not.toEqual(best)
  })

  test('an export has the order, and no item shows the rank', async () => {
    const file = await exportList(base(), { search: 'york' }, { list: towns, format: 'ndjson' })
    const items = (await new Response(file.body).text())
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
    expect(ids(items)).toEqual(best)
    expect(Object.keys(items[0])).toEqual(Object.keys(TOWN))
    expect((await paginate(base(), 'search=york', { list: towns })).items[0]).toEqual(items[0])
  })

  test('the page loader ranks within each parent', async () => {
    const loader = createPageLoader(base(), { list: towns, parentKey: 'land' })
    const pages = await Promise.all([0, 1].map((land) => loader.load(land, { search: 'york', first: 5 })))
    expect(pages.map(({ edges }) => edges.map(({ node }) => node.id))).toEqual(
      [0, 1].map((land) => best.filter((id) => (id - 1) % 2 === land).slice(0, 5)),
    )
  })

  test.each([
    ['Select2', select2({ text: 'name' }), { term: 'york', size: 5 }, 'results'],
    ['DataTables', dataTables(), { draw: 1, start: 0, length: 5, search: { value: 'york' } }, 'data'],
    ['AG Grid', agGrid(), { startRow: 0, endRow: 5, search: 'york' }, 'rowData'],
    [
      'MUI X',
      muiDataGrid(),
      { paginationModel: { page: 0, pageSize: 5 }, filterModel: { items: [], quickFilterValues: ['york'] } },
      'rows',
    ],
    ['Tabulator', tabulator(), { page: 1, size: 5, search: 'york' }, 'data'],
    ['TanStack Table', tanstackTable(), { pagination: { pageIndex: 0, pageSize: 5 }, globalFilter: 'york' }, 'rows'],
    ['JSON:API', jsonApi({ type: 'towns' }), 'filter[q]=york&page[size]=5', 'data'],
    ['react-admin', reactAdmin(), 'filter={"q":"york"}&range=[0,4]&sort=["","ASC"]', undefined],
    ['json-server', jsonServer(), 'q=york&_start=0&_end=5', undefined],
  ])('the search box of %s is ranked', async (_, protocol, request, rows) => {
    const reply = await paginate(base(), request, { list: towns.with({ protocol }) })
    expect(ids(rows ? reply[rows] : reply).map(Number)).toEqual(best.slice(0, 5))
  })

  test.each(kinds)('%s search takes as much as its limits allow, and no more', async (kind) => {
    const [most, long] = [range(1, 20).map((n) => `${n}`.padEnd(49, 'aé')), 'aé'.repeat(kind === 'quick' ? 500 : 100)]
    expect([await found({ search: most.join(' ') }, KINDS[kind]), await found({ search: long }, KINDS[kind])]).toEqual([
      [],
      [],
    ])
    await expect(found({ search: 'a'.repeat(1001) }, KINDS[kind])).rejects.toMatchObject({ code: 'limit_exceeded' })
  })

  test.each(['york', 'o’er'])('the search box of MUI X ranks %s beside a field that is a number', async (word) => {
    const list = towns.with({ protocol: muiDataGrid(), search: ['name', 'region', 'people'] })
    const request = {
      paginationModel: { page: 0, pageSize: 100 },
      filterModel: { items: [], quickFilterValues: [word] },
    }
    expect(ids((await paginate(base(), request, { list })).rows)).toEqual(expectedOrder([word], 'quick').slice(0, 100))
  })

  test.each(['offset', 'cursor'])('a Relay connection by %s is ranked from both ends', async (strategy) => {
    const ask = (args) => connection(base(), { search: 'york', ...args }, { list: towns.with({ strategy }) })
    const [start, end] = [await ask({ first: 4 }), await ask({ last: 4 })]
    const between = await ask({ first: 200, after: start.pageInfo.endCursor, before: end.pageInfo.startCursor })
    expect([start, between, end].flatMap(({ nodes }) => ids(nodes))).toEqual(best)
  })

  test('twenty words over thirty fields fit a statement', async () => {
    const copies = Object.fromEntries(range(1, 30).map((n) => [`name${n}`, { type: 'string', column: 'name' }]))
    const list = KINDS.ignoreAccents.with({
      fields: { ...TOWN, ...copies },
      search: Object.keys(copies),
      strategy: 'cursor',
    })
    const parts = range(0, 6).flatMap((from) => range(from + 1, 7).map((to) => 'yorkton'.slice(from, to)))
    const params = { search: parts.slice(0, 20).join(' '), filters: ['id', '<', 50] }
    const all = await found(params, list)
    const { next_cursor } = await paginate(base(), { ...params, size: 1 }, { list })
    expect([all.length > 1, await found({ ...params, after: next_cursor }, list)]).toEqual([true, all.slice(1)])
  })

  test('an aggregate field ranks as its value does', async () => {
    const list = towns.with({
      fields: { ...TOWN, own: { type: 'string', aggregate: ['same.name', 'max'] } },
      relations: { same: { many: base(), from: 'id', to: 'id', list: towns } },
      search: ['own'],
      defaultSort: 'id',
    })
    const ranked = await found({ search: 'york' }, list)
    expect(ranked).toEqual(await found({ search: 'york' }, list.with({ search: ['name'] })))
    expect(ranked).not.toEqual(await found({ search: 'york', sort: 'id' }, list))
  })

  test("a relation's field ranks by its best row", async () => {
    const relations = { twins: { many: base(), from: 'id', to: 'people', list: towns } }
    const list = towns.with({ relations, search: ['twins.name'], defaultSort: '-id' })
    const [first] = TOWNS.filter(
      ({ name, people }) =>
        people === 1 &&
        !TOWNS.some((other) => other.people > 1 && other.name.toLowerCase() === name.toLowerCase()) &&
        WORDS.includes(name),
    )
    const ranked = await found({ search: first.name }, list)
    expect([ranked[0], ranked.length > 1]).toEqual([1, true])
  })
}

describe('arrays', () => declare(() => fromArray(TOWNS), Object.keys(KINDS)))

await onEachDatabase(
  async (db) => {
    await createTable(db, 'ranked_town', TOWN, TOWNS)
    for (const statement of textIndexFor(db, KINDS.fullText).up) await db.raw(statement)
  },
  (db) => {
    declare(() => db('ranked_town'), Object.keys(KINDS))

    test("with no defaultSort, ties follow the base's own order", async () => {
      const list = defineList({ fields: TOWN, search: ['name'], rank: true })
      const { items } = await paginate(db('ranked_town').orderBy('id', 'desc'), 'search=york&size=3', { list })
      expect(ids(items)).toEqual(
        ids(TOWNS.filter(({ name }) => /^york$/i.test(name)))
          .reverse()
          .slice(0, 3),
      )
    })

    test('cached pages and landmarks keep each search apart', async () => {
      const list = forced(towns.with({ cache: { ttl: 60_000, pages: true } }), { landmarkInterval: 10 })
      for (const search of ['york new', 'new york', 'york new']) {
        const pages = []
        for (const page of range(0, 11))
          pages.push(...ids((await paginate(db('ranked_town'), { search, page, size: 6 }, { list })).items))
        expect(pages).toEqual(expectedOrder(search.split(' '), 'quick').slice(0, 72))
      }
    })

    test('a word far into a long text counts', async () => {
      const columns = { id: 'integer', name: { postgres: 'text', mariadb: 'mediumtext', sqlite: 'text' } }
      const prose = 'yé olde '.repeat(12_000)
      await createTable(
        db,
        'long_town',
        columns,
        [`${prose}newyork`, `${prose}york`, 'newyork', `${prose}-york`, `york ${prose}`].map((name, i) => [
          i + 1,
          name,
        ]),
      )
      const list = defineList({ fields: { id: 'integer', name: 'string' }, search: ['name'], rank: true })
      for (const ignoreAccents of [false, true]) {
        const { items } = await paginate(db('long_town'), 'search=york&fields=id', {
          list: list.with({ like: { ignoreAccents } }),
        })
        expect(ids(items)).toEqual([5, 2, 4, 1, 3])
      }
    })

    test('under like.wrap, a word begins after a space', async () => {
      await createTable(
        db,
        'wrapped_town',
        TOWN,
        ['new-york', 'new york', 'yorkton', 'york'].map((name, i) => ({
          id: i + 1,
          name,
          region: null,
          people: 9 - i,
          land: 0,
        })),
      )
      const { items } = await paginate(db('wrapped_town'), 'search=york', {
        list: towns.with({ like: { wrap: 'upper' } }),
      })
      expect(ids(items)).toEqual([4, 3, 2, 1])
    })
  },
)

test('a cursor does not tell the rank, and cannot be made from an item', async () => {
  const list = towns.with({ strategy: 'cursor' })
  const [query, page] = await Promise.all([
    parseQuery('search=york', list),
    paginate(fromArray(TOWNS), 'search=york', { list }),
  ])
  const { people, id } = page.items.at(-1)
  expect(decodeCursor(page.next_cursor, query)).toEqual({ people, id })
  expect(() => encodeCursor(page.items[0], query)).toThrow('does not hold its rank')
})
