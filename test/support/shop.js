// A small shop whose rows are awkward on purpose.
import { createTable } from './databases.js'

export const uuid = (n) => `5b0f1c2e-0000-4000-8000-00000000000${n}`

export const productFields = {
  id: 'integer',
  name: 'string',
  shelf: 'string',
  stock: 'integer',
  maker_id: 'integer',
  price: 'decimal',
  weight: 'number',
  serial: 'bigint',
  on_sale: 'boolean',
  added_at: 'datetime',
  expires: 'date',
  ref: 'uuid',
}

// biome-ignore format: a table reads best as rows
export const productRows = [
  [1, 'Tea_pot', 'A', 5, 1, '12.25', 0.1, '9007199254740993', true, '2024-03-01 10:00:00.000200', '2025-01-31', uuid(1)],
  [2, 'Teaspot', 'A', null, 1, '3.75', 2.5, '9007199254740992', false, '2024-03-01 10:00:00.000100', null, uuid(2)],
  [3, '100% wool', 'B', 5, 2, '12.25', null, '-7', true, '2024-03-01 23:59:59.999999', '2024-12-24', uuid(3)],
  [4, 'Éclair', 'B', 0, 2, '0.99', 1e-7, '0', false, '2024-03-02 00:00:00.000000', '2024-03-03', uuid(4)],
  [5, 'eclair mould', 'C', null, 3, '8.01', 0.30000000000000004, '9007199254740995', null, null, null, uuid(5)],
  [6, '<img src=x>', 'C', -2, null, null, 40, null, true, '2024-02-29 12:00:00.500000', '2025-01-31', null],
  [7, "It's c:\\tmp?", 'A', 12, 2, '99.99', 2.5, '15', false, '2023-12-31 23:30:00.000000', '2024-02-29', uuid(7)],
]

export const products = productRows.map((row) =>
  Object.fromEntries(Object.keys(productFields).map((name, i) => [name, row[i]])),
)

export const makerFields = { id: 'integer', name: 'string', parent_id: 'integer' }
export const reviewFields = { id: 'integer', product_id: 'integer', stars: 'integer', text: 'string' }

export async function createShop(db) {
  await createTable(db, 'product', productFields, productRows)
  await createTable(db, 'maker', makerFields, [
    [1, 'Zenith', null],
    [2, 'Acme', 1],
    [3, 'Moulds & Co', 2],
    [4, 'Idle', 1],
  ])
  await createTable(db, 'review', reviewFields, [
    [1, 1, 5, 'pours well'],
    [2, 1, 2, '<b>cracked</b>'],
    [3, 1, 4, 'fine'],
    [4, 2, 5, 'fine'],
    [5, 3, null, 'itchy'],
    [6, 3, 5, 'warm'],
  ])
}

/** A query string, with arrays and objects as JSON. */
export const queryString = (params) =>
  String(
    new URLSearchParams(
      Object.entries(params).map(([name, value]) => [name, typeof value === 'object' ? JSON.stringify(value) : value]),
    ),
  )
