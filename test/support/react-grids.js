// What the tests of MUI X and TanStack Table share: awkward rows to filter, and a page for the manual's sample.
import express from 'express'
import fc from 'fast-check'
import { defineList } from 'pagewright'
import { listRoute } from 'pagewright/express'
import { createTable, openDatabase } from './databases.js'
import { range } from './numbers.js'
import { serve } from './servers.js'
import { uuid } from './shop.js'

export const WORDS = ['Tea', 'tea', 'TEA pot', ' tea', 'Éclair', 'eclair', 'éCLAIR', '50%', 'a_b', 'c:\\', '', ' ', '5']
export const DAYS = ['2024-03-09', '2024-03-10', '2024-03-11']
export const LABELS = ['active', 'inactive', 'Gone']
const CLOCKS = ['00:00:00', '09:30:00', '09:30:20', '09:31:00', '23:59:59']
/** As the clocks show them in the tests' zone, which changes its offset on the second day. */
export const MOMENTS = DAYS.flatMap((day) => CLOCKS.map((clock) => `${day} ${clock}`))

const VALUES = {
  name: ['string', WORDS],
  state: [{ type: 'enum', values: LABELS }, LABELS],
  stock: ['integer', [-2, 0, 1, 2, 5, 15]],
  price: ['decimal', ['0.00', '1.50', '2.00', '5.00']],
  sold: ['boolean', [true, false]],
  due: ['date', DAYS],
  seen: ['datetime', MOMENTS],
  opens: ['time', CLOCKS],
  ref: ['uuid', [uuid(1), uuid(2)]],
  tags: [{ type: 'array', of: 'string', storedAs: 'json' }, ['[]', '["red"]', '["red","blue"]', '["Red"]']],
  owner_id: ['integer', [1, 2, 3]],
}
const mapValues = (pick) => Object.fromEntries(Object.entries(VALUES).map(([name, one]) => [name, pick(...one)]))
const ownerFields = { id: 'integer', name: 'string' }

export const goods = defineList({
  fields: { id: 'integer', ...mapValues((field) => field) },
  search: ['name', 'state'],
  timeZone: process.env.TZ,
  defaultSize: 100,
  strict: true,
})

/** The list, with each row's owner from a database. */
export const withOwners = (list, db) =>
  list.with({
    relations: { owner: { one: db('owner'), from: 'owner_id', to: 'id', list: defineList({ fields: ownerFields }) } },
    defaultIncludes: ['owner'],
  })

export async function createGoods(db, engine) {
  const columns = mapValues((field) => (typeof field === 'string' ? field : 'string'))
  const row = fc.record(mapValues((_, values) => fc.option(fc.constantFrom(...values), { freq: 5 })))
  const rows = fc.sample(row, { seed: 7, numRuns: 70 }).map((one, i) => ({ id: i + 1, ...one }))
  await createTable(db, 'good', { id: 'integer', ...columns, tags: engine === 'postgres' ? 'jsonb' : 'text' }, rows)
  await createTable(db, 'owner', ownerFields, [
    [1, 'Tea'],
    [2, null],
  ])
}

export const MARKUP = '<img src=x onerror=alert(1)>'

/** Serves a sample's component over 130 cities, and gives the origin. The list refuses a search of 21 characters. */
export async function serveCities(script, path, options) {
  const db = await openDatabase('sqlite')
  const fields = { id: 'integer', name: 'string', population: 'integer', founded: 'date' }
  const rows = range(1, 130).map((id) => [id, id === 1 ? MARKUP : `Town ${id}`, id, `${1800 + id}-03-01`])
  await createTable(db, 'city', fields, rows)
  const cities = defineList({ fields, search: ['name'], strict: true, limits: { searchLength: 20 }, ...options })
  return serve(
    express()
      .post(
        path,
        listRoute(cities, () => db('city')),
      )
      .get('/app.js', async (_, res) => res.type('js').send(await script))
      .get('/', (_, res) =>
        res.send('<link rel="icon" href="data:,"><main></main><script type="module" src="/app.js"></script>'),
      ),
  )
}

/** The kinds of list that a grid must page through to the end. */
export const PAGINGS = [
  ['a counted list', {}],
  ['a capped total', { count: { upTo: 5 } }],
  ['a cursor list', { strategy: 'cursor' }],
]
