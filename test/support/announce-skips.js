import { chromiumPath } from './browser.js'
import { hasExtras } from './extras.js'
import { hasNginx } from './nginx-program.js'
import { postgresPrograms } from './postgres-programs.js'
import { hasRedisServer } from './redis-program.js'
import { filesLeftOut } from './test-files.js'

const onCommonServers = () => [
  !process.env.PG_URL && 'PostgreSQL (set PG_URL)',
  !process.env.MYSQL_URL && 'MariaDB (set MYSQL_URL)',
]

const onOtherPrograms = () => [
  !process.env.MYSQL8_URL && 'MySQL 8.4 (set MYSQL8_URL)',
  !process.env.MYSQL9_URL && 'MySQL 9 (set MYSQL9_URL)',
  !process.env.PG18_URL && 'PostgreSQL 18 (set PG18_URL)',
  !process.env.PGBOUNCER_URL && 'PgBouncer (set PGBOUNCER_URL)',
  !process.env.REDIS_URL && 'Redis (set REDIS_URL)',
  !hasRedisServer && "Redis's server program (put redis-server on PATH)",
  !postgresPrograms && "PostgreSQL's server programs (put initdb on PATH)",
  !hasNginx && 'nginx (put it on PATH)',
  !chromiumPath && 'Chromium (put it on PATH, or set CHROMIUM)',
  !(process.env.PG_URL && process.env.MYSQL_URL) && 'both database servers to try other drivers and versions',
]

const THE_EXTRAS = `other versions, drivers, grids, a browser or more time (${filesLeftOut().length} files: run \`npm run test:all\`)`

/** Says which tests will not run. With NO_SKIPS set, as in CI, that is a failure. */
export default function announceSkips() {
  const missing = [...onCommonServers(), ...(hasExtras ? onOtherPrograms() : [THE_EXTRAS])].filter(Boolean)
  if (missing.length === 0) return undefined
  const notice = `Skipped the tests that need ${missing.join(', ')}.`
  if (process.env.NO_SKIPS) throw new Error(notice)
  return () => console.warn(notice)
}
