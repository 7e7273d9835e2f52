// Generated bases and set-ups. Every page, total and walk must agree with the base run plainly.
import fc from 'fast-check'
import { ConfigError, defineList, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { basesOn } from '../support/bases.js'
import { connect, createTable, onEachDatabase } from '../support/databases.js'
import { onEachBase } from '../support/libraries.js'
import { libraryBasesOn } from '../support/library-bases.js'
import { camelCased, nullsStripped, shouting, withSettings } from '../support/mappers.js'
import { ids, range } from '../support/numbers.js'
import { matching, sorted } from '../support/oracle.js'
import { FAST_PATHS, forced } from '../support/thresholds.js'
import { walkBothWays } from '../support/walks.js'

const fields = { id: 'integer', team_id: 'integer', x: 'number' }

const COLUMNS = {
  player: { id: 'integer', team_id: 'integer', wins: 'integer', games: 'integer' },
  team: { id: 'integer', level: 'integer' },
}

async function prepare(db) {
  const players = range(1, 23).map((id) => [
    id,
    id % 6 ? (id % 4) + 1 : null,
    id % 5 ? (id * 7) % 4 : null,
    (id % 3) * 4 + 3,
  ])
  await createTable(db, 'player', COLUMNS.player, players)
  await createTable(db, 'team', COLUMNS.team, [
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

const requests = {
  sort: fc.constantFrom(['id'], ['x'], ['-x'], ['team_id', '-x'], ['-team_id']),
  filters: fc.constantFrom(undefined, ['x', '>', 0.4], ['team_id', '!=', 2], ['x', 'is not', null]),
  size: fc.integer({ min: 3, max: 9 }),
}

/** Holds that every page of `query` under each of `paths`, and a walk each way, agree with the base's own `rows`. */
async function expectAgreement({ base, query, rows, params, paths }, engine) {
  const expected = sorted(
    matching(rows.map(essence), fields, params.filters),
    fields,
    params.sort,
    engine === 'postgres',
  )
  const list = defineList({ fields })
  try {
    for (const thresholds of paths) {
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
}

await onEachDatabase(prepare, (db, engine) => {
  const cases = fc.record({
    connection: fc.constantFrom(...connectionsTo(db, engine).map((one) => () => one)),
    mapper: fc.constantFrom({}, camelCased, nullsStripped, shouting),
    scoped: fc.boolean(),
    base: basesOn(engine),
    ...requests,
  })

  test('every page, total and walk equals the base run plainly', async () => {
    const property = fc.asyncProperty(cases, async ({ connection, mapper, scoped, base, ...params }) => {
      const own = withSettings(connection(), mapper)
      if (scoped) own.on('start', (builder) => builder.whereRaw('player.id <> 7'))
      const query = () => base.build(own)
      await expectAgreement({ base, query, rows: await query(), params, paths: [{}, ...FAST_PATHS] }, engine)
    })
    await fc.assert(property, seeded(60))
  })
})

// Each library and driver draws other cases, so that together they cover more.
let seedsTaken = 0

await onEachBase(prepare, COLUMNS, (library, db, engine) => {
  const { seed, numRuns } = seeded(15)
  const draws = { seed: seed + ++seedsTaken, numRuns }
  const cases = fc.record({
    base: libraryBasesOn(library.kind, db, engine),
    path: fc.constantFrom({}, ...FAST_PATHS),
    ...requests,
  })

  test("every page, total and walk equals the library's own rows", async () => {
    const property = fc.asyncProperty(cases, async ({ base, path, ...params }) => {
      const query = () => library.base(base)
      await expectAgreement({ base, query, rows: await library.rows(base), params, paths: [path] }, engine)
    })
    await fc.assert(property, draws)
  })
})
