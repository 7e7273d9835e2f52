// Base queries on `player` and `team`. Each gives an id that does not repeat, a team_id and a number x.
import fc from 'fast-check'

const ON = 'team.id = player.team_id'

const SOURCES = {
  table: (db) => db('player'),
  raw: (db) => db.fromRaw('player'),
  subquery: (db) => db.from(db('player').where('id', '>', 1).as('player')),
  bounded: (db) => db.from(db('player').orderBy('id', 'desc').limit(17).as('player')),
  cte: (db) => db.with('chosen', db('player').whereNotNull('games')).from('chosen as player'),
  join: (db) => db('player').join('team', 'team.id', 'player.team_id'),
  leftJoin: (db) => db('player').leftJoin('team', (join) => join.on('team.id', 'player.team_id')),
  joinRaw: (db) => db('player').joinRaw(`left join team on ${ON}`),
  joinOfRaw: (db) => db('player').join(db.raw(`team on ${ON}`)),
  commaInJoinRaw: (db) => db('player').joinRaw(', team').whereRaw(ON),
  twoTables: (db) => db({ player: 'player', team: 'team' }).whereRaw(ON),
  twoRawTables: (db) => db.fromRaw('team, player').whereRaw(ON),
  joinedGroups: (db) =>
    db('player').join(
      db('player').select('team_id as id').count({ n: '*' }).groupBy('team_id').as('team'),
      'team.id',
      'player.team_id',
    ),
}

const raw = (text) => (query, db) => query.select(db.raw(`${text} as x`))

const EXPRESSIONS = {
  quotient: 'player.wins * 1.0 / player.games',
  smallDouble: 'sqrt(player.games) / 81003',
  window: 'row_number() over (order by player.games, player.id)',
  rawSubquery: '(select count(*) from player rival where rival.wins > player.wins)',
}

const VOLATILE = {
  mariadb: { seeded: 'rand(7)', variable: '@n := @n + 1' },
  postgres: { impure: 'player.wins + floor(random())' },
  sqlite: { impure: 'player.wins + 0 * (random() % 2)' },
}

/** The SQL of each x that is written raw. */
export const expressionsOn = (engine) => ({ ...EXPRESSIONS, ...VOLATILE[engine] })

const columnsOn = (engine) => ({
  column: (query) => query.select('player.wins as x'),
  subquery: (query, db) => query.select(db('team as own').select('level').whereRaw('own.id = player.team_id').as('x')),
  ...Object.fromEntries(Object.entries(expressionsOn(engine)).map(([name, text]) => [name, raw(text)])),
})

const ENDINGS = {
  none: (query) => query,
  or: (query) => query.whereRaw('(player.games > ? or player.wins is null)', [3]),
  comment: (query) => query.whereRaw('player.id <> 2 /* not (this) one */'),
  distinct: (query) => query.distinct(),
  limit: (query) => query.orderBy('player.id').offset(2).limit(12),
  group: (query) => query.groupBy('player.id', 'player.team_id', 'player.wins', 'player.games'),
  union: (query, db) => query.unionAll(db('team').select(db.raw('id + 100'), 'id', 'level')),
  lock: (query) => query.forUpdate(),
  skipLocked: (query) => query.forUpdate().skipLocked(),
}

/** What the databases themselves refuse, or run in an order of their own choosing. */
function isSound({ source, column, ending }, engine) {
  const locks = /lock/i.test(ending)
  if (locks && (engine === 'sqlite' || column === 'window' || !['table', 'raw', 'join', 'twoTables'].includes(source)))
    return false
  return (
    !['seeded', 'variable'].includes(column) ||
    (['table', 'raw'].includes(source) && ['none', 'or', 'limit'].includes(ending))
  )
}

/** Gives `{ source, column, ending, build(db) }`. */
export function basesOn(engine) {
  const columns = columnsOn(engine)
  const nameIn = (choices) => fc.constantFrom(...Object.keys(choices))
  const anyBase = fc.record({ source: nameIn(SOURCES), column: nameIn(columns), ending: nameIn(ENDINGS) })
  const volatile = fc.record({
    source: fc.constant('table'),
    column: nameIn(VOLATILE[engine]),
    ending: nameIn(ENDINGS),
  })
  return fc
    .oneof({ arbitrary: anyBase, weight: 4 }, { arbitrary: volatile, weight: 1 })
    .filter((parts) => isSound(parts, engine))
    .map((parts) => ({
      ...parts,
      build(db) {
        const rows = SOURCES[parts.source](db).select('player.id', 'player.team_id')
        if (parts.column === 'variable') rows.crossJoin(db.raw('(select @n := 0) origin'))
        return ENDINGS[parts.ending](columns[parts.column](rows, db), db)
      },
    }))
}
