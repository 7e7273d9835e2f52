import { LRUCache } from 'lru-cache'
import {
  agGrid,
  dataEnvelope,
  dataTables,
  defineList,
  jsonApi,
  jsonServer,
  limitOffset,
  muiDataGrid,
  perPage,
  reactAdmin,
  select2,
  tabulator,
  tanstackTable,
} from 'pagewright'
import { z } from 'zod'

/** The default store would take most of a run to fill, and its growth would hide a leak. */
function smallStore() {
  const entries = new LRUCache({ max: 300 })
  return { get: (key) => entries.get(key), set: (key, value) => entries.set(key, value) }
}

const PROTOCOLS = [
  agGrid(),
  dataEnvelope(),
  dataTables(),
  jsonApi({ type: 'shops', types: { town: 'towns' } }),
  jsonServer(),
  limitOffset(),
  muiDataGrid(),
  perPage(),
  reactAdmin(),
  select2({ text: 'name' }),
  tabulator(),
  tanstackTable(),
]

export const EXPORT_IDLE = 300

/** The list of the large downloads. `onResume` hears of each finished one that had to read its rows anew. */
export function salesOn(db, onResume) {
  const shops = defineList({ fields: { id: 'integer' } })
  return defineList({
    fields: { id: 'integer', shop_id: 'integer', amount: 'integer', note: 'string' },
    relations: { shop: { one: db('shop'), from: 'shop_id', to: 'id', list: shops } },
    limits: { exportIdle: EXPORT_IDLE },
    onPage({ statements }) {
      if (statements.filter(({ sql }) => /\bsale\b.*order by/s.test(sql)).length > 1) onResume()
    },
  })
}

/** Each list by the name of its route. */
export function listsOn(db) {
  const towns = defineList({ fields: { id: 'integer', name: 'string' } })
  const shops = defineList({
    fields: {
      id: 'integer',
      name: 'string',
      kind: 'string',
      town_id: 'integer',
      stars: 'integer',
      rent: 'decimal',
      open: 'boolean',
      opened_at: 'datetime',
      note: 'string',
    },
    search: ['name'],
    relations: { town: { one: db('town'), from: 'town_id', to: 'id', list: towns } },
    facets: { kind: true, 'town.name': { limit: 5 }, rent: { ranges: [500, 1500] }, opened_at: { by: 'month' } },
    summary: { rents: ['rent', 'sum'], rating: ['stars', 'avg'], towns: ['town_id', 'distinct'] },
    namedFilters: {
      min_stars: ['stars', '>='],
      kinds: ['kind', 'in'],
      cheap: { schema: z.enum(['yes', 'no']), filter: (cheap) => ['rent', cheap === 'yes' ? '<' : '>=', 500] },
      near: {
        schema: z.coerce.number().int().min(0).max(99),
        where: (group, town, { column }) => group.where(column('town_id'), town),
      },
    },
    timeout: 30_000,
  })
  return {
    shops,
    accents: shops.with({ like: { ignoreAccents: true } }),
    fullText: shops.with({ fullText: { table: 'shop' } }),
    fieldParams: shops.with({ fieldParams: true, strict: true }),
    totals: shops.with({ countCache: { ttl: 50, store: smallStore() } }),
    landmarks: shops.with({ cache: { ttl: 20_000, store: smallStore() } }),
    pages: shops.with({ cache: { ttl: 2000, store: smallStore(), pages: true } }),
    feed: shops.with({ strategy: 'cursor', secret: 'tests only: 0123456789abcdef0123456789' }),
    ...Object.fromEntries(PROTOCOLS.map((protocol) => [protocol.name, shops.with({ protocol })])),
  }
}
