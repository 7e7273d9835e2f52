// Good requests of every kind. Each function takes a source of chance, and gives a route and its params.
import { KINDS, SHOPS, WORDS } from './database.js'

const FIELDS = ['id', 'name', 'stars', 'rent']
const FACETS = ['kind', 'town.name', 'rent', 'opened_at', 'kind,rent']

const sort = ({ pick }) => pick(['', '-']) + pick(FIELDS)
const direction = ({ pick }) => pick(['asc', 'desc'])
const condition = ({ pick, below }) =>
  pick([
    ['id', '>', below(SHOPS)],
    ['rent', 'between', [below(900), 900 + below(900)]],
    ['kind', 'in', [pick(KINDS), pick(KINDS)]],
    ['name', pick(['like', 'starts with']), pick(WORDS)],
    ['opened_at', '<', `2024-0${1 + below(9)}-15`],
    ['open', '=', true],
    ['town.name', 'like', pick(WORDS)],
  ])
const filters = (chance) => [condition(chance), [chance.pick(['and', 'or', 'and not'])], condition(chance)]
const search = ({ pick, below }) => `${pick([...WORDS, 'cafe', 'zurich', 'lodz', '"sao"'])} ${below(99)}`

const STANDARD = [
  (chance) => ['shops', { page: chance.below(650), sort: sort(chance) }],
  (chance) => ['shops', { filters: filters(chance), includes: 'town', fields: 'id,name' }],
  (chance) => ['shops', { filters: { stars: { gte: chance.below(7) }, kind: chance.pick(KINDS) } }],
  (chance) => ['shops', { facets: chance.pick(FACETS), summary: 'rents,rating,towns', filters: condition(chance) }],
  ({ pick, below }) => [
    'shops',
    { min_stars: below(7), kinds: 'books,tools', cheap: pick(['yes', 'no']), near: below(60) },
  ],
  (chance) => ['accents', { search: search(chance) }],
  (chance) => ['fullText', { search: search(chance), sort: sort(chance), facets: 'kind' }],
  ({ pick, below }) => ['fieldParams', { kind: pick(KINDS), 'rent[lt]': below(2000), 'name[like]': pick(WORDS) }],
  (chance) => ['totals', { filters: ['id', '>', chance.below(200)] }],
  (chance) => ['landmarks', { page: chance.below(600), sort: chance.pick(['name', '-stars']) }],
  (chance) => [
    'landmarks',
    { page: 200 + chance.below(200), sort: sort(chance), filters: ['id', '>', chance.below(2000)] },
  ],
  (chance) => ['pages', { page: chance.below(3) * 250, sort: 'rent', facets: chance.pick(FACETS), summary: 'rents' }],
  (chance) => ['pages', { page: chance.below(400), filters: filters(chance), includes: 'town' }],
  ({ pick }, cursor) => ['feed', { sort: '-stars', [pick(['after', 'after', 'before'])]: cursor }],
]

const PROTOCOLS = {
  agGrid: (chance, start) => ({
    startRow: start,
    endRow: start + 20,
    sortModel: [{ colId: chance.pick(FIELDS), sort: direction(chance) }],
    filterModel: {
      name: { filterType: 'text', type: 'contains', filter: chance.pick(WORDS) },
      rent: { filterType: 'number', type: 'inRange', filter: 10, filterTo: 11 + chance.below(2000) },
      opened_at: { filterType: 'date', type: 'greaterThan', dateFrom: '2023-03-01 00:00:00' },
    },
  }),
  dataEnvelope: (chance, start) => ({ page: 1 + start, per_page: 5, sort: sort(chance) }),
  dataTables: (chance, start) => ({
    draw: start,
    start,
    length: 10,
    columns: FIELDS.map((data) => ({ data, search: { value: data === 'name' ? chance.pick(WORDS) : '' } })),
    order: [{ column: chance.below(FIELDS.length), dir: direction(chance) }],
    search: { value: String(chance.below(99)) },
  }),
  jsonApi: (chance, start) => ({
    page: { number: 1 + start, size: 5 },
    sort: sort(chance),
    filter: { rent: { gte: chance.below(2000) } },
    include: 'town',
  }),
  jsonServer: (chance, start) => ({
    _start: start,
    _end: start + 10,
    _sort: chance.pick(FIELDS),
    _order: direction(chance),
    name_like: chance.pick(WORDS),
    rent_gte: chance.below(2000),
  }),
  limitOffset: (chance, start) => ({ offset: start, limit: 15, filters: filters(chance) }),
  muiDataGrid: (chance, start) => ({
    paginationModel: { page: start % 9, pageSize: 25 },
    sortModel: [{ field: chance.pick(FIELDS), sort: direction(chance) }],
    filterModel: {
      items: [
        { field: 'name', operator: chance.pick(['contains', 'equals']), value: chance.pick(WORDS) },
        { field: 'stars', operator: '>', value: chance.below(7) },
      ],
      logicOperator: chance.pick(['and', 'or']),
      quickFilterValues: [chance.pick(WORDS)],
    },
  }),
  perPage: (chance, start) => ({ page: 1 + start, per_page: 10, summary: 'rents', search: search(chance) }),
  reactAdmin: (chance, start) => ({
    range: [start, start + 9],
    sort: [chance.pick(FIELDS), direction(chance).toUpperCase()],
    filter: { q: chance.pick(WORDS), kind: [chance.pick(KINDS)], stars_gte: chance.below(7) },
  }),
  select2: (chance, start) => chance.pick([{ term: chance.pick(WORDS), page: 1 + (start % 5) }, { ids: `1,${start}` }]),
  tabulator: (chance, start) => ({
    page: 1 + (start % 9),
    size: 20,
    sort: [{ field: chance.pick(FIELDS), dir: direction(chance) }],
    filter: [
      { field: 'name', type: 'like', value: chance.pick(WORDS) },
      { field: 'rent', type: '>', value: chance.below(2000) },
    ],
  }),
  tanstackTable: (chance, start) => ({
    pagination: { pageIndex: start % 9, pageSize: 10 },
    sorting: [{ id: chance.pick(FIELDS), desc: chance.pick([true, false]) }],
    columnFilters: [{ id: 'rent', value: [chance.below(900), 1500] }],
    globalFilter: chance.pick(WORDS),
  }),
}

/** The routes whose clients write nested params in brackets. The others' write them as JSON. */
export const IN_BRACKETS = ['dataTables', 'jsonApi', 'tabulator']

/** The routes that read only posted JSON. */
export const JSON_ONLY = ['muiDataGrid', 'tanstackTable']

export const PAGES = [
  ...STANDARD,
  ...Object.entries(PROTOCOLS).map(([name, params]) => (chance) => [name, params(chance, chance.below(500))]),
]
