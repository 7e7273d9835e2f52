// Rows with a cell of each kind, and the awkward values of each, to hold a protocol against its grid.
import fc from 'fast-check'
import { defineList } from 'pagewright'
import { createTable } from './databases.js'

export const CELLS = {
  name: ['Oslo', 'oslo', 'OSLO ', 'Évry', 'evry', 'évry', 'New Oslo', '50%', 'a_b', 'a\\b', '', '  '],
  state: ['open', 'paid', 'void'],
  stock: [-3, 1, 5, 15, 50],
  weight: [-0.5, 1.5, 2.25, 15],
  active: [true, false],
  due: ['2024-02-28', '2024-02-29', '2024-03-01'],
  seen: ['2024-02-29 00:00:00', '2024-02-29 09:30:15', '2024-03-01 23:59:59'],
  opens: ['09:30:00', '15:00:00'],
  tags: [[], ['Gift'], ['gift', 'sale'], ['new']],
}

const shops = [
  { id: 1, name: 'Oslo' },
  { id: 2, name: '' },
  { id: 3, name: null },
]

const cell = (values) => fc.constantFrom(...values, null)
const row = fc.record(
  Object.fromEntries(Object.entries({ ...CELLS, shop: shops }).map(([name, values]) => [name, cell(values)])),
)

/** As a grid would hold them. */
export const rows = fc.sample(row, { seed: 3, numRuns: 80 }).map((one, i) => ({ id: i + 1, ...one }))

const plain = { id: 'integer', name: 'string', stock: 'integer', weight: 'number', active: 'boolean' }
const times = { due: 'date', seen: 'datetime', opens: 'time' }

export async function createStock(db) {
  await createTable(db, 'shop', { id: 'integer', name: 'string' }, shops)
  await createTable(
    db,
    'stock',
    // The name has each database's own collation, which on MariaDB ignores case and accents.
    { ...plain, ...times, name: 'varchar(20)', state: 'string', tags: 'json', shop_id: 'integer' },
    rows.map(({ shop, tags, ...one }) => ({ ...one, tags: tags && JSON.stringify(tags), shop_id: shop?.id ?? null })),
  )
}

export const stockList = (db, protocol) =>
  defineList({
    fields: {
      ...plain,
      ...times,
      state: { type: 'enum', values: CELLS.state },
      tags: { type: 'array', of: 'string', storedAs: 'json' },
    },
    relations: {
      shop: {
        one: db('shop'),
        from: 'shop_id',
        to: 'id',
        list: defineList({ fields: { id: 'integer', name: 'string' } }),
      },
    },
    strict: true,
    protocol,
  })

/** Requests that are made of a grid's own words, in any shape. */
export function garbled(keys, words) {
  const leaf = fc.constantFrom(...words, ...Object.keys(CELLS), 'shop.name', '__proto__', '', null, true, 0, -1, 1.5)
  return fc.letrec((tie) => ({
    part: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.array(tie('part'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom(...keys, 'toString'), tie('part')),
    ),
  })).part
}
