import { expect, test, vi } from 'vitest'
import { openDatabase } from '../support/databases.js'
import { describeIf } from '../support/skips.js'
import { newProject } from './project.js'

const db = await openDatabase('postgres')

/** A project with a list of `table`, which needs two indexes. */
function projectFor(table) {
  const { write, run, knex } = newProject()
  const migrations = { tableName: `migrations_${table.replace(/\W/g, '')}` }
  write('knexfile.js', `export default ${JSON.stringify({ client: 'pg', connection: db?.url, migrations })}`)
  write(
    'lists.js',
    `import { defineList } from 'pagewright'
    const list = defineList({ fields: { id: 'integer', n: 'integer', m: 'integer' }, defaultSort: 'n' })
    export const lists = (db) => ({ t: { query: db('${table}'), list, sorts: ['m'] } })`,
  )
  const check = (...args) => run('check', 'lists.js', '--knexfile', 'knexfile.js', ...args)
  return { check, knex }
}

const indexesOf = (table) =>
  db('pg_index').whereRaw('indrelid = ?::regclass and not indisprimary', [table]).pluck('indisvalid')

describeIf(db, 'needs its server')('a migration on PostgreSQL', () => {
  const plain = projectFor('Shop.on sale')
  const partitioned = projectFor('parted')

  test('lets writes go on, and runs again after a failure', async () => {
    const table = '"Shop"."on sale"'
    await db.raw(`create schema "Shop"; create table ${table} (id integer primary key, n integer, m integer)`)
    expect(await plain.check('--migration')).toMatchObject({ code: 0 })

    // The build waits for this transaction. A plain `create index` would make later writes queue behind it.
    const open = await db.transaction()
    try {
      await open.raw(`insert into ${table} values (1, 1, 1)`)
      const migrating = plain.knex('migrate:latest')
      const building = () =>
        db('pg_stat_activity')
          .whereRaw("datname = current_database() and wait_event_type = 'Lock' and query like 'create index%'")
          .first('pid')
      const { pid } = await vi.waitUntil(building, { timeout: 100_000 })
      await db.raw(`set local lock_timeout = '20s'; insert into ${table} values (2, 2, 2)`)
      await db.raw('select pg_cancel_backend(?)', [pid])
      expect(await migrating).toMatchObject({ code: 1 })
    } finally {
      await open.commit()
    }
    expect(await indexesOf(table)).toEqual([false])

    expect(await plain.knex('migrate:latest')).toMatchObject({ code: 0 })
    expect(await indexesOf(table)).toEqual([true, true])

    // As after a failure in its last step, the indexes are there and Knex has no record of them.
    await db('migrations_Shoponsale').delete()
    expect(await plain.knex('migrate:latest')).toMatchObject({ code: 0 })
    expect(await plain.knex('migrate:rollback')).toMatchObject({ code: 0 })
    expect(await indexesOf(table)).toEqual([])
  })

  test('indexes a partitioned table', async () => {
    await db.raw(`create table parted (id integer primary key, n integer, m integer) partition by range (id);
      create table part partition of parted default`)
    expect(await partitioned.check('--migration')).toMatchObject({ code: 0 })
    expect(await partitioned.knex('migrate:latest')).toMatchObject({ code: 0 })
    expect(await indexesOf('part')).toEqual([true, true])
    expect(await partitioned.knex('migrate:rollback')).toMatchObject({ code: 0 })
    expect(await indexesOf('part')).toEqual([])
  })
})
