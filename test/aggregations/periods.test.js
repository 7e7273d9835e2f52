import { defineList, fromArray, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'

const DAYS = [
  ['1969-12-28', '1969-W52', '1969-Q4'],
  ['1969-12-29', '1970-W01', '1969-Q4'],
  ['2020-12-31', '2020-W53', '2020-Q4'],
  ['2021-01-03', '2020-W53', '2021-Q1'],
  ['2021-01-04', '2021-W01', '2021-Q1'],
  ['2023-01-01', '2022-W52', '2023-Q1'],
  ['2024-02-29', '2024-W09', '2024-Q1'],
  ['2024-03-31', '2024-W13', '2024-Q1'],
  ['2024-04-01', '2024-W14', '2024-Q2'],
  ['2024-09-30', '2024-W40', '2024-Q3'],
  ['2024-10-01', '2024-W40', '2024-Q4'],
  ['2024-12-29', '2024-W52', '2024-Q4'],
  ['2024-12-30', '2025-W01', '2024-Q4'],
  ['2025-01-05', '2025-W01', '2025-Q1'],
  [null, null, null],
]
const ROWS = DAYS.map(([day], i) => ({
  id: i + 1,
  day,
  at: day && `${day} 23:59:59`,
  unix: day && Date.parse(`${day}T23:59:59Z`) / 1000,
}))
const COLUMNS = { id: 'integer', day: 'date', at: 'datetime', unix: 'integer' }
const fields = { ...COLUMNS, unix: { type: 'datetime', storedAs: 'seconds' } }

function declare(base) {
  describe.each(['day', 'at', 'unix'])('%s', (field) => {
    test.each([
      ['week', 1],
      ['quarter', 2],
    ])('falls into its %s, also at the turn of a year', async (by, place) => {
      const list = defineList({ fields, facets: { [field]: { by } }, groups: { value: { field, by } } })
      const names = DAYS.map((row) => row[place])
      const counts = [...new Set(names)].map((value) => ({ value, count: names.filter((n) => n === value).length }))
      expect((await paginate(base(), { facets: field }, { list })).facets[field]).toEqual(counts)
      expect((await paginate(base(), { group: 'value', size: 50 }, { list })).items).toEqual(counts)
    })
  })

  test('a facet with more periods than the limit is refused, and NULL is no period', async () => {
    const ask = (periods, filters) => {
      const list = defineList({ fields, facets: { at: { by: 'year' } }, limits: { periods } })
      return paginate(base(), { facets: 'at', filters }, { list })
    }
    expect((await ask(6)).facets.at).toHaveLength(7)
    await expect(ask(5)).rejects.toMatchObject({
      status: 400,
      code: 'limit_exceeded',
      param: 'facets',
      message: expect.stringMatching(/"at" has 6 periods: at most 5 .* a filter on another field.* limits\.periods/),
    })
    expect((await ask(5, ['id', '>', 2])).facets.at).toHaveLength(6)
  })
}

describe('an array', () => declare(() => fromArray(ROWS)))

await onEachDatabase(
  (db) => createTable(db, 'visit', COLUMNS, ROWS),
  (db) => declare(() => db('visit')),
)
