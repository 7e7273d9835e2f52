// Generated bases and set-ups. Every page, total and walk must agree with the base run plainly.
import fc from 'fast-check'
import { ConfigError, defineList, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { basesOn } from '../support/bases.js'
import { connect, createTable, onEachDatabase } from '../support/databases.js'
import { camelCased, nullsStripped, shouting, withSettings } from '../support/mappers.js'
import { ids, range } from '../support/numbers.js'
import { matching, sorted } from '../support/oracle.js'
import { FAST_PATHS, forced } from '../support/thresholds.js'
import { walkBothWays } from '../support/walks.js'

const fields = { id: 'integer', team_id: 'integer', x: 'number' }

async function prepare(db) {
  const players = range(1, 23).map((id) => [
    id,
    id % 6 ? (id % 4) + 1 : null,
    id % 5 ? (id * 7) % 4 : null,
    (id % 3) * 4 + 3,
  ])
  await createTable(db, 'player', { id: 'integer', team_id: 'integer', wins: 'integer', games: 'integer' }, players)
  await createTable(db, 'team', { id: 'integer', level: 'integer' }, [
    [1, 5],
    [2, null],
    [3, 5],
  ])
}

/** Other ways to reach the same database: with another time zone, and with the driver's parsing changed. */
function connectionsTo(db, engine) {
  if (engine === 'sqlite') return [db]
  const { client, connection } = db.client.config
  const zone = engine === 'postgres' ? "set time zone 'Asia/Kathmandu'" : "set time_zone = '+05:45'"
  const afterCreate = (opened, done) => opened.query(zone, (error) => done(error, opened))
  const parsing =
    engine === 'postgres'
      ? { types: { getTypeParser: () => String } }
      : { decimalNumbers: true, supportBigNumbers: true, bigNumberStrings: true, dateStrings: true }
  const settings = { ...connection, password: connection.password }
  return [
    db,
    connect({ client, connection: settings, pool: { afterCreate } }),
    connect({ client, connection: { ...settings, ...parsing } }),
  ]
}

/** A row as plain numbers, whatever a mapper or a parser has made of it. */
function essence(row) {
  const at = (name) => Object.entries(row).find(([key]) => key.toLowerCase().replace('_', '') === name)?.[1] ?? null
  const number = (value) => (value === null ? null : Number(value))
  return { id: number(at('id')), team_id: number(at('teamid')), x: number(at('x')) }
}

await onEachDatabase(prepare, (db, engine) => {
  const cases = fc.record({
    connection: fc.constantFrom(...connectionsTo(db, engine).map((one) => () => one)),
    mapper: fc.constantFrom({}, camelCased, nullsStripped, shouting),
    scoped: fc.boolean(),
    base: basesOn(engine),
    sort: fc.constantFrom(['id'], ['x'], ['-x'], ['team_id', '-x'], ['-team_id']),
    filters: fc.constantFrom(undefined, ['x', '>', 0.4], ['team_id', '!=', 2], ['x', 'is not', null]),
    size: fc.integer({ min: 3, max: 9 }),
  })

  test('every page, total and walk equals the base run plainly', async () => {
    const property = fc.asyncProperty(cases, async ({ connection, mapper, scoped, base, ...params }) => {
      const own = withSettings(connection(), mapper)
      if (scoped) own.on('start', (builder) => builder.whereRaw('player.id <> 7'))
      const query = () => base.build(own)
      const rows = matching((await query()).map(essence), fields, params.filters)
      const expected = sorted(rows, fields, params.sort, engine === 'postgres')
      const list = defineList({ fields })
      try {
        for (const thresholds of [{}, ...FAST_PATHS]) {
          for (let page = 0; page * params.size <= expected.length; page++) {
            const { items, total } = await paginate(query(), { ...params, page }, { list: forced(list, thresholds) })
            const wanted = expected.slice(page * params.size, (page + 1) * params.size)
            expect([items.map(essence), total]).toEqual([wanted, expected.length])
          }
        }
        const walked = await walkBothWays(query, params, { list: list.with({ strategy: 'cursor' }) })
        expect(walked).toEqual({ forward: ids(expected), backward: ids(expected) })
      } catch (error) {
        // The one refusal that these bases can earn: a cursor on a column that calls random().
        if (!(error instanceof ConfigError && base.column === 'impure' && /drawn anew/.test(error.message))) throw error
      }
    })
    await fc.assert(property, seeded(60))
  })
})
