// The parts in `bases.js`, under the same names, as Kysely and Drizzle spell them. Plain SQL takes Knex's text.
import fc from 'fast-check'
import { basesOn, expressionsOn } from './bases.js'

const KYSELY = {
  sources: {
    table: (db) => db.selectFrom('player'),
    raw: (db, sql) => db.selectFrom(sql`player`.as('player')),
    subquery: (db) => db.selectFrom(db.selectFrom('player').selectAll().where('id', '>', 1).as('player')),
    bounded: (db) => db.selectFrom(db.selectFrom('player').selectAll().orderBy('id', 'desc').limit(17).as('player')),
    cte: (db) =>
      db
        .with('chosen', (own) => own.selectFrom('player').selectAll().where('games', 'is not', null))
        .selectFrom('chosen as player'),
    join: (db) => db.selectFrom('player').innerJoin('team', 'team.id', 'player.team_id'),
    leftJoin: (db) => db.selectFrom('player').leftJoin('team', 'team.id', 'player.team_id'),
    twoTables: (db) => db.selectFrom(['player', 'team']).whereRef('team.id', '=', 'player.team_id'),
    joinedGroups(db) {
      const groups = db
        .selectFrom('player')
        .select(['team_id as id', db.fn.countAll().as('n')])
        .groupBy('team_id')
      return db.selectFrom('player').innerJoin(groups.as('team'), 'team.id', 'player.team_id')
    },
  },
  columns: {
    column: () => 'player.wins as x',
    subquery: (db) => db.selectFrom('team as own').select('level').whereRef('own.id', '=', 'player.team_id').as('x'),
  },
  endings: {
    none: (query) => query,
    or: (query) => query.where((eb) => eb.or([eb('player.games', '>', 3), eb('player.wins', 'is', null)])),
    comment: (query, _, sql) => query.where(sql`player.id <> 2 /* not (this) one? */`),
    distinct: (query) => query.distinct(),
    limit: (query) => query.orderBy('player.id').offset(2).limit(12),
    group: (query) => query.groupBy(['player.id', 'player.team_id', 'player.wins', 'player.games']),
    union: (query, db, sql) =>
      query.unionAll(db.selectFrom('team').select([sql`id + 100`.as('id'), 'id as team_id', 'level'])),
    lock: (query) => query.forUpdate(),
    skipLocked: (query) => query.forUpdate().skipLocked(),
  },
}

const inKysely =
  ({ source, column, ending }, expressions) =>
  (db, sql) => {
    const x = KYSELY.columns[column]?.(db) ?? sql.raw(expressions[column]).as('x')
    return KYSELY.endings[ending](KYSELY.sources[source](db, sql).select(['player.id', 'player.team_id', x]), db, sql)
  }

// Drizzle takes the select list first, so a source only says what to select `from`, and what to `join` to that.
const DRIZZLE = {
  sources: {
    table: (_, { player }) => ({ from: player }),
    subquery: (db, { player }, { gt }) => ({ from: db.select().from(player).where(gt(player.id, 1)).as('player') }),
    bounded: (db, { player }, { desc }) => ({
      from: db.select().from(player).orderBy(desc(player.id)).limit(17).as('player'),
    }),
    cte(db, { player }, { isNotNull }) {
      const chosen = db.$with('chosen').as(db.select().from(player).where(isNotNull(player.games)))
      return { start: db.with(chosen), from: chosen, name: 'chosen' }
    },
    join: (_, { player, team }, { eq }) => ({
      from: player,
      join: (query) => query.innerJoin(team, eq(team.id, player.team_id)),
    }),
    leftJoin: (_, { player, team }, { eq }) => ({
      from: player,
      join: (query) => query.leftJoin(team, eq(team.id, player.team_id)),
    }),
    joinedGroups(db, { player }, { count, eq }) {
      const groups = db
        .select({ id: player.team_id, n: count().as('n') })
        .from(player)
        .groupBy(player.team_id)
        .as('team')
      return { from: player, join: (query) => query.innerJoin(groups, eq(groups.id, player.team_id)) }
    },
  },
  endings: {
    none: (query) => query,
    or: (query, { from, orm }) => query.where(orm.or(orm.gt(from.games, 3), orm.isNull(from.wins))),
    comment: (query, { from, orm }) => query.where(orm.sql`${from.id} <> 2 /* not (this) one? */`),
    distinct: (query) => query,
    limit: (query, { from }) => query.orderBy(from.id).offset(2).limit(12),
    group: (query, { from }) => query.groupBy(from.id, from.team_id, from.wins, from.games),
    union: (query, { db, tables: { team }, orm }) =>
      query.unionAll(db.select({ id: orm.sql`id + 100`.as('id'), team_id: team.id, x: team.level }).from(team)),
    lock: (query) => query.for('update'),
    skipLocked: (query) => query.for('update', { skipLocked: true }),
  },
}

const inDrizzle =
  ({ source, column, ending }, expressions) =>
  (db, tables, orm) => {
    const { start = db, from, name = 'player', join = (query) => query } = DRIZZLE.sources[source](db, tables, orm)
    const text =
      column === 'subquery' ? '(select level from team own where own.id = player.team_id)' : expressions[column]
    const x = column === 'column' ? from.wins : orm.sql.raw(text.replaceAll('player.', `${name}.`))
    const select = start[ending === 'distinct' ? 'selectDistinct' : 'select']({ id: from.id, team_id: from.team_id, x })
    return DRIZZLE.endings[ending](join(select.from(from).$dynamic()), { db, tables, orm, from })
  }

const inSql = (base, knex) => (bind) => {
  const { sql, bindings } = base.build(knex).toSQL()
  const values = [...bindings]
  return sql.replaceAll('?', () => bind(values.shift()))
}

/** Gives `{ source, column, ending }` with the query's forms, for each base that a `kind` of library can spell. */
export function libraryBasesOn(kind, knex, engine) {
  const sources = { kysely: KYSELY.sources, drizzle: DRIZZLE.sources }[kind]
  const expressions = expressionsOn(engine)
  // MariaDB refuses the brackets that Drizzle puts round an arm with WITH.
  const isRefused = ({ source, ending }) =>
    kind === 'drizzle' && engine === 'mariadb' && !knex.isMySql && source === 'cte' && ending === 'union'
  return basesOn(engine)
    .filter((parts) => !isRefused(parts))
    .filter(({ source, column }) => !sources || (source in sources && column !== 'variable'))
    .map((base) => ({
      ...base,
      sql: inSql(base, knex),
      kysely: inKysely(base, expressions),
      drizzle: inDrizzle(base, expressions),
      [fc.toStringMethod]: () => `${base.source}, ${base.column}, ${base.ending}`,
    }))
}
