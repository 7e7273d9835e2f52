import knex from 'knex'
import { applyFilters, defineList, parseQuery } from 'pagewright'
import { fields } from './data.js'
import { race } from './measure.js'

const CONDITIONS = [
  ['name', 'like', 'Item 5'],
  ['score', 'between', [1, 9]],
  ['updated_at', '>', '2021-01-01'],
  ['status', [1, 2]],
]

/** The milliseconds to parse a request and compile its SQL, for each number of conditions. */
export function raceParsing(counts) {
  const [db, list] = [knex({ client: 'pg' }), defineList({ fields })]
  const contender = (count) => {
    const filters = Array.from({ length: count }, (_, i) => [
      CONDITIONS[i % CONDITIONS.length],
      [i % 3 ? 'and' : 'or'],
    ]).flat()
    const request = String(new URLSearchParams({ filters: JSON.stringify(filters) }))
    return async () =>
      applyFilters(db('item'), await parseQuery(request, list))
        .toSQL()
        .toNative()
  }
  return race(Object.fromEntries(counts.map((count) => [count, contender(count)])))
}
