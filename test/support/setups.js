import { testsWith as filesWith } from './test-files.js'

const { PG_URL, MYSQL_URL, PGBOUNCER_URL, MYSQL8_URL, MYSQL9_URL, PG18_URL, OTHER_NODE } = process.env

/** The tests that depend most on Knex and the driver: values, statements, cursors, connections. */
const CORE_TESTS = [
  'test/paginate.test.js',
  'test/export/reading.test.js',
  'test/fields/json-forms.test.js',
  'test/filters/filters.test.js',
  'test/sql/{base-queries,cancellation,relations}.test.js',
  'test/strategies/{count,cursor,fast-paths}.test.js',
]

/** The test files whose text matches `pattern`, apart from those that drive a browser. */
const testsWith = (pattern) => filesWith(pattern).filter((file) => !file.endsWith('browser.test.js'))

/** Every file that opens a database on a server. */
const SERVER_TESTS = testsWith(/onEach(Database|Base)\(|openDatabase\((?!'sqlite')/)

/** The core tests, and those of the SQL that differs most between servers: types, search, plans and the catalogue. */
const DIALECT_TESTS = [
  ...CORE_TESTS,
  ...SERVER_TESTS.filter((file) =>
    /^test\/(advisor|aggregations|dialects|fields|filters|fixtures)\/|cursor-plans|sources\/contract/.test(file),
  ),
]

const onlyMySql = (url) => ({ ENGINES: 'mariadb', MYSQL_URL: url, PG_URL: '' })

// It tests `node:sqlite`, and leaves better-sqlite3 out by itself.
const BARE_CLIENTS = 'test/sources/plain/clients.test.js'

/**
 * The other set-ups that tests run on: the core tests, unless `include` names others. `databases.js` reads `env`, and
 * `knex` names Knex's stand-in.
 */
export const SETUPS = [
  { name: 'oldest', needs: PG_URL && MYSQL_URL, knex: 'knex30', env: { PG_DRIVER: 'pg811' } },
  {
    name: 'other-clients',
    needs: PG_URL && MYSQL_URL,
    include: [...CORE_TESTS, 'test/fields/shown-values.test.js'],
    env: { ENGINES: 'sqlite mariadb', SQLITE_CLIENT: 'sqlite3', MYSQL_CLIENT: 'mariadb' },
  },
  { name: 'pgbouncer', needs: PG_URL && PGBOUNCER_URL, env: { ENGINES: 'postgres', PG_VIA: PGBOUNCER_URL } },
  { name: 'mysql8', needs: MYSQL8_URL, include: SERVER_TESTS, env: onlyMySql(MYSQL8_URL) },
  { name: 'mysql9', needs: MYSQL9_URL, include: DIALECT_TESTS, env: onlyMySql(MYSQL9_URL) },
  {
    name: 'postgres18',
    needs: PG18_URL,
    include: DIALECT_TESTS,
    env: { ENGINES: 'postgres', PG_URL: PG18_URL, MYSQL_URL: '' },
  },
  // For a Node other than the one that installed the packages. better-sqlite3 loads only there, and sqlite3 on any.
  {
    name: 'other-node',
    needs: OTHER_NODE,
    include: [
      ...CORE_TESTS,
      'test/{adapters,dialects,request}/*.test.js',
      'test/sources/contract.test.js',
      'test/export/{files,over-http}.test.js',
      BARE_CLIENTS,
    ],
    exclude: testsWith(/better-sqlite3/).filter((file) => file !== BARE_CLIENTS),
    env: { SQLITE_CLIENT: 'sqlite3' },
  },
]
  .filter(({ needs }) => needs)
  .map((setup) => ({ include: CORE_TESTS, ...setup }))
