// Two PostgreSQL servers of the test's own, and a table whose rows are spread over them.
import { execFile, execFileSync, spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import knex from 'knex'
import { afterAll } from 'vitest'
import { settingsOf } from '../support/databases.js'
import { postgresPrograms } from '../support/postgres-programs.js'

const COLUMNS = 'id integer not null, shop_id integer not null, amount integer not null, rating integer'

const [pools, stoppers] = [[], []]
afterAll(() => Promise.all(pools.map((db) => db.destroy())).finally(() => Promise.all(stoppers.map((stop) => stop()))))

function connect(url) {
  pools.push(knex({ client: 'pg', connection: url }))
  return pools.at(-1)
}

/** PostgreSQL refuses to run as root. */
function serverAccount() {
  if (process.getuid() !== 0) return {}
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])))
  return { uid, gid }
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  return port
}

/** Runs a new server until the test file ends, and gives its superuser's URL. */
async function startServer() {
  const folder = mkdtempSync(join(tmpdir(), 'pagewright-shard-'))
  let server
  stoppers.push(async () => {
    if (server?.kill('SIGQUIT')) await once(server, 'exit')
    rmSync(folder, { recursive: true })
  })
  const account = serverAccount()
  if (account.uid) chownSync(folder, account.uid, account.gid)
  const options = { cwd: folder, ...account }

  const password = randomUUID()
  writeFileSync(join(folder, 'password'), password, { mode: 0o644 })
  const setUp = '--pgdata=data --username=postgres --pwfile=password --auth=scram-sha-256 --no-locale --no-sync'
  await promisify(execFile)(join(postgresPrograms, 'initdb'), setUp.split(' '), options)

  const port = await freePort()
  const settings = ['listen_addresses=127.0.0.1', `port=${port}`, 'unix_socket_directories=', 'fsync=off']
  server = spawn(join(postgresPrograms, 'postgres'), ['-D', 'data', ...settings.map((one) => `--${one}`)], options)
  await new Promise((resolve, reject) => {
    let log = ''
    server.stderr.on('data', (chunk) => {
      log += chunk
      if (log.includes('ready to accept connections')) resolve()
    })
    server.on('error', reject).on('exit', () => reject(new Error(`PostgreSQL ended:\n${log}`)))
  })
  return `postgres://postgres:${password}@127.0.0.1:${port}/postgres`
}

/**
 * Makes `sale`, partitioned by a hash of `shop_id`, and gives the URL of the database that shows it whole. That is a
 * second database of the first server, which holds no rows of its own.
 */
export async function startShards() {
  const urls = await Promise.all([startServer(), startServer()])
  const shards = urls.map(connect)
  await shards[0].raw('create database front')
  await shards[0].raw('alter database front set enable_partitionwise_aggregate = on')
  const url = Object.assign(new URL(urls[0]), { pathname: 'front' }).href
  const front = connect(url)
  await front.raw(`
    create extension postgres_fdw;
    create table sale (${COLUMNS}) partition by hash (shop_id)`)

  for (const [i, shard] of shards.entries()) {
    const { host, port, user, password, database } = settingsOf(urls[i])
    await shard.raw(`
      create table sale (${COLUMNS}, primary key (id));
      create index on sale (amount, id);
      create index on sale (rating, id)`)
    await front.raw(`
      create server shard_${i} foreign data wrapper postgres_fdw
        options (host '${host}', port '${port}', dbname '${database}', use_remote_estimate 'true', batch_size '1000');
      create user mapping for current_user server shard_${i} options (user '${user}', password '${password}');
      create foreign table sale_${i} partition of sale for values with (modulus 2, remainder ${i})
        server shard_${i} options (table_name 'sale')`)
  }
  return { url, front, shards }
}

/** What each shard is asked when a statement runs, and how many of its rows the front database then looks at. */
export async function shardWork(front, { sql, bindings }) {
  const { rows } = await front.raw(`explain (analyze, verbose, format json) ${sql.replace(/\$\d+/g, '?')}`, bindings)
  const nodesOf = (plan) => [plan, ...(plan.Plans ?? []).flatMap(nodesOf)]
  return nodesOf(rows[0]['QUERY PLAN'][0].Plan)
    .filter((node) => node['Remote SQL'])
    .map((node) => ({ sql: node['Remote SQL'], rows: node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0) }))
}
