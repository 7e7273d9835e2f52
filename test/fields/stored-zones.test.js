// Holds `storedTimeZone` against plain JavaScript, in the hours round changes of daylight saving time.
import fc from 'fast-check'
import { agGrid, defineList, exportList, fromArray, paginate } from 'pagewright'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'

const [HOUR, DAY] = [3_600_000, 86_400_000]
// Havana changes its clocks at midnight, the Azores' days begin as Paris changes, and Lord Howe moves by half an hour.
const ZONES = [
  'UTC',
  'America/New_York',
  'Europe/Paris',
  'Atlantic/Azores',
  'America/Havana',
  'Australia/Lord_Howe',
  'Asia/Kolkata',
]
const NIGHTS = [
  '2024-03-10',
  '2024-03-31',
  '2024-04-07',
  '2024-10-06',
  '2024-10-27',
  '2024-11-03',
  '2024-12-30',
  '2025-01-01',
]

const iso = (instant) => new Date(instant).toISOString()
const bare = (clock) => iso(clock).slice(0, 19).replace('T', ' ')
const formats = new Map(
  ZONES.map((timeZone) => [
    timeZone,
    new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' }),
  ]),
)
const clockAt = (instant, zone) => formats.get(zone).format(instant)
const asUtc = (text) => Date.parse(`${text.replace(' ', 'T')}Z`)

/** The first instant at which the zone's clocks show a time. A skipped time keeps the offset of the day before. */
function instantAt(text, zone) {
  const clock = asUtc(text)
  const guesses = [clock - DAY, clock + DAY].map((near) => clock - (asUtc(clockAt(near, zone)) - near))
  return guesses.find((instant) => clockAt(instant, zone) === text) ?? guesses[0]
}

function weekOf(day) {
  const thursday = new Date(Date.parse(day) + (4 - (new Date(day).getUTCDay() || 7)) * DAY)
  const year = thursday.getUTCFullYear()
  return `${year}-W${String(Math.ceil(((thursday - Date.UTC(year, 0)) / DAY + 1) / 7)).padStart(2, '0')}`
}
const PERIODS = {
  day: (day) => day,
  week: weekOf,
  month: (day) => day.slice(0, 7),
  quarter: (day) => `${day.slice(0, 4)}-Q${Math.ceil(day.slice(5, 7) / 3)}`,
  year: (day) => day.slice(0, 4),
}

const CLOCKS = NIGHTS.flatMap((night) =>
  range(-20, 50).map((n) => Date.parse(night) + (n * HOUR) / 2 - (n % 5 === 3 ? 1000 : 0)),
)
const ROWS = [...CLOCKS, null].map((clock, i) => ({ id: i + 1, clock }))

/** Each way to store a time: its column, its field, what it holds, and whether that names no zone. */
const BARE = { column: 'datetime', hold: bare, isBare: true }
const SECONDS = { column: 'bigint', field: { storedAs: 'seconds' }, hold: (clock) => clock / 1000 }
const MILLISECONDS = { column: 'bigint', field: { storedAs: 'milliseconds' }, hold: Number }
const EVERYWHERE = { bare: BARE, seconds: SECONDS, milliseconds: MILLISECONDS }
const STORAGES = {
  array: () => ({ ...EVERYWHERE, dates: { hold: (clock) => new Date(clock) }, zoned: { hold: iso } }),
  sqlite: () => ({
    ...EVERYWHERE,
    indexed: { ...BARE, field: { storedAs: 'text' } },
    zoned: { column: 'text', hold: iso },
    utc: { column: 'text', field: { storedAs: 'iso' }, hold: iso },
    numbers: { column: 'bigint', hold: Number },
  }),
  postgres: () => ({ ...EVERYWHERE, zoned: { column: 'timestamptz', hold: iso } }),
  mariadb: (db) => ({
    ...EVERYWHERE,
    zoned: { column: 'timestamp null', hold: (clock) => db.raw('from_unixtime(?)', [clock / 1000]) },
  }),
}
const mapValues = (object, to) => Object.fromEntries(Object.entries(object).map(([name, one]) => [name, to(one)]))
const rowsIn = (storages) =>
  ROWS.map(({ id, clock }) => ({ id, ...mapValues(storages, ({ hold }) => clock && hold(clock)) }))

const SIGNS = {
  '=': (n) => n === 0,
  '!=': (n) => n !== 0,
  '<': (n) => n < 0,
  '<=': (n) => n <= 0,
  '>': (n) => n > 0,
  '>=': (n) => n >= 0,
}

const listOf = (column, { field }, options) =>
  defineList({ fields: { id: 'integer', at: { type: 'datetime', column, ...field } }, output: 'declared', ...options })

const instants = new Map(ZONES.map((zone) => [zone, CLOCKS.map((clock) => instantAt(bare(clock), zone))]))
const timesOf = ({ isBare }, zone) => (isBare ? instants.get(zone) : CLOCKS).map((at, i) => ({ id: i + 1, at }))
const zones = fc.record({ timeZone: fc.constantFrom(...ZONES), storedTimeZone: fc.constantFrom(...ZONES) })

function declare(base, storages) {
  describe.each(Object.entries(storages))('%s', (column, storage) => {
    test('filters, items and summaries agree with Intl', () => {
      // Most are times of a row that lies where some zone changes its clocks.
      const changing = CLOCKS.filter((clock) => clock % DAY <= 4 * HOUR)
      const requests = fc.record({
        sign: fc.constantFrom(...Object.keys(SIGNS)),
        form: fc.constantFrom('instant', 'instant', 'clock', 'day'),
        clock: fc.constantFrom(...changing),
        later: fc.constantFrom(0, 0, HOUR / 4, HOUR),
      })
      const property = fc.asyncProperty(zones, requests, async (options, { sign, form, clock, later }) => {
        const { timeZone, storedTimeZone } = options
        const instant = instantAt(bare(clock), storedTimeZone) + later
        const local = clockAt(instant, timeZone)
        const [value, order] = {
          instant: [iso(instant), (at) => at - instant],
          clock: [local, (at) => at - instantAt(local, timeZone)],
          day: [local.slice(0, 10), (at) => clockAt(at, timeZone).slice(0, 10).localeCompare(local.slice(0, 10))],
        }[form]
        const list = listOf(column, storage, { ...options, summary: { found: ['at', 'count'] } })
        const reply = await paginate(
          base(),
          { filters: ['at', sign, value], size: 1000, sort: 'id', summary: 'found' },
          { list },
        )
        const rows = timesOf(storage, storedTimeZone).filter(({ at }) => SIGNS[sign](order(at)))
        expect(reply.items).toEqual(rows.map(({ id, at }) => ({ id, at: iso(at) })))
        expect(reply.summary.found).toBe(rows.length)
      })
      return fc.assert(property, seeded(storage.isBare ? 40 : 8))
    })

    test.each([{ storedTimeZone: 'Europe/Paris', timeZone: 'America/New_York' }, { timeZone: 'Europe/Paris' }])(
      'every comparison is exact in the hour after the stored clocks change, under %j',
      async (options) => {
        const list = listOf(column, storage, options)
        for (const time of ['2024-03-31T01:30:00Z', '2024-10-27T01:00:00Z', '2024-10-27T01:30:00Z'])
          for (const [sign, holds] of Object.entries(SIGNS)) {
            const params = { filters: ['at', sign, time], size: 1000, sort: 'id', fields: 'id' }
            const rows = timesOf(storage, 'Europe/Paris').filter(({ at }) => holds(at - Date.parse(time)))
            expect(ids((await paginate(base(), params, { list })).items), `${sign} ${time}`).toEqual(ids(rows))
          }
      },
    )

    test('facets and groups agree with Intl', () => {
      const property = fc.asyncProperty(
        zones,
        fc.constantFrom('day', 'day', ...Object.keys(PERIODS)),
        async (options, by) => {
          const list = listOf(column, storage, {
            ...options,
            facets: { at: { by } },
            groups: { value: { field: 'at', by } },
          })
          const names = timesOf(storage, options.storedTimeZone).map(({ at }) =>
            PERIODS[by](clockAt(at, options.timeZone).slice(0, 10)),
          )
          const counts = [...new Set(names)]
            .sort()
            .map((value) => ({ value, count: names.filter((one) => one === value).length }))
          counts.push({ value: null, count: 1 })
          expect((await paginate(base(), 'facets=at', { list })).facets.at).toEqual(counts)
          expect((await paginate(base(), 'group=value&size=100', { list })).items).toEqual(counts)
        },
      )
      return fc.assert(property, seeded(storage.isBare ? 20 : 4))
    })

    test('a cursor walks a day, and an export and a summary show its times', async () => {
      const options = { storedTimeZone: 'Europe/Paris', timeZone: 'America/New_York' }
      const rows = timesOf(storage, 'Europe/Paris').filter(({ at }) =>
        clockAt(at, options.timeZone).startsWith('2024-10-26'),
      )
      const items = rows.map(({ id, at }) => ({ id, at: iso(at) }))
      const params = { filters: ['at', '=', '2024-10-26'], sort: 'at' }
      const list = listOf(column, storage, { ...options, summary: { latest: ['at', 'max'] } })
      const walked = []
      let cursor
      do {
        const page = await paginate(
          base(),
          { ...params, size: 5, after: cursor },
          { list: list.with({ strategy: 'cursor' }) },
        )
        walked.push(...page.items)
        cursor = page.next_cursor ?? undefined
      } while (cursor)
      expect(walked).toEqual(items)
      expect((await paginate(base(), { ...params, summary: 'latest' }, { list })).summary.latest).toBe(items.at(-1).at)
      const file = await exportList(base(), params, { list, bom: false, headers: false })
      expect(await file.text()).toBe(items.map(({ id, at }) => `${id},${at}\r\n`).join(''))
    })
  })

  const usual = { storedTimeZone: 'UTC', timeZone: 'America/New_York' }

  test('a related list reads its times by its own zones', async () => {
    const twin = { one: base(), from: 'id', to: 'id', list: listOf('bare', BARE, usual) }
    const list = defineList({ fields: { id: 'integer' }, output: 'declared', relations: { twin } })
    const params = { filters: ['twin.at', '=', '2024-03-09 19:00'], includes: 'twin' }
    expect((await paginate(base(), params, { list })).items).toEqual([
      { id: 21, twin: { id: 21, at: '2024-03-10T00:00:00.000Z' } },
    ])
  })

  test("a grid's today is the day in timeZone", async () => {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.parse('2024-11-04T03:00:00Z') })
    onTestFinished(() => vi.useRealTimers())
    const list = listOf('bare', BARE, { ...usual, protocol: agGrid() })
    const params = { startRow: 0, endRow: 100, filterModel: { at: { filterType: 'date', type: 'today' } } }
    const rows = timesOf(BARE, 'UTC').filter(({ at }) => clockAt(at, usual.timeZone).startsWith('2024-11-03'))
    expect(ids((await paginate(base(), params, { list })).rowData)).toEqual(ids(rows))
  })

  test('like sees a time as it is stored', async () => {
    const params = { filters: ['at', 'like', '2024-03-10 00:00'] }
    expect(ids((await paginate(base(), params, { list: listOf('bare', BARE, usual) })).items)).toEqual([21])
  })
}

test('an unknown zone is refused', () => {
  expect(() => listOf('bare', BARE, { storedTimeZone: 'Mars/Olympus' })).toThrow(/storedTimeZone.*IANA/)
})

describe('an array', () => {
  const rows = rowsIn(STORAGES.array())
  declare(() => fromArray(rows), STORAGES.array())
})

await onEachDatabase(
  (db, engine) => {
    const storages = STORAGES[engine](db)
    return createTable(db, 'event', { id: 'integer', ...mapValues(storages, ({ column }) => column) }, rowsIn(storages))
  },
  (db, engine) => {
    declare(() => db('event'), STORAGES[engine](db))

    test.each([
      ['=', '2024-10-26'],
      ['between', ['2024-10-27T01:30:00Z', '2024-10-27T03:00:00Z']],
    ])('an index serves %s %s', async (operator, value) => {
      await createTable(db, 'indexed_event', { id: 'integer', bare: 'datetime' }, rowsIn({ bare: BARE }))
      await db.raw('create index wanted on indexed_event (bare)')
      const options = { storedTimeZone: 'Europe/Paris', timeZone: 'America/New_York', count: 'none' }
      const list = listOf('bare', { field: engine === 'sqlite' && { storedAs: 'text' } }, options)
      const params = { filters: ['at', operator, value], sort: 'at' }
      const { sql, bindings } = (await statementsOf(db, () => paginate(db('indexed_event'), params, { list }))).at(-1)
      const plan = await db.transaction(async (trx) => {
        if (engine === 'postgres') await trx.raw('set local enable_seqscan = off')
        const form = { sqlite: 'query plan', mariadb: db.isMySql ? 'format=traditional' : '', postgres: '' }[engine]
        return trx.raw(`explain ${form} ${sql.replace(/\$\d+/g, '?')}`, bindings)
      })
      const seeks = { sqlite: /SEARCH.*wanted/, postgres: /wanted.*Index Cond/, mariadb: /"range".*"key":"wanted"/ }
      expect(JSON.stringify(plan.rows ?? plan)).toMatch(seeks[engine])
    })
  },
)
