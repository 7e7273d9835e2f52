const { PG_URL, MYSQL_URL, PGBOUNCER_URL } = process.env

/** The tests that depend most on Knex and the driver: values, statements, cursors, connections. */
export const CORE_TESTS = [
  'test/paginate.test.js',
  'test/export/reading.test.js',
  'test/fields/json-forms.test.js',
  'test/filters/filters.test.js',
  'test/sql/{base-queries,cancellation,relations}.test.js',
  'test/strategies/{count,cursor,fast-paths}.test.js',
]

/** The other set-ups that the core tests run on. `databases.js` reads `env`, and `knex` names Knex's stand-in. */
export const SETUPS = [
  { name: 'oldest', needs: PG_URL && MYSQL_URL, knex: 'knex30', env: { PG_DRIVER: 'pg811' } },
  {
    name: 'other-clients',
    needs: PG_URL && MYSQL_URL,
    env: { ENGINES: 'sqlite mariadb', SQLITE_CLIENT: 'sqlite3', MYSQL_CLIENT: 'mariadb' },
  },
  { name: 'pgbouncer', needs: PG_URL && PGBOUNCER_URL, env: { ENGINES: 'postgres', PG_VIA: PGBOUNCER_URL } },
].filter(({ needs }) => needs)
