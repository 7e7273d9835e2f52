// Tables whose catalogue misleads, or whose storage limits an index.
import { randomBytes } from 'node:crypto'
import { defineList, paginate } from 'pagewright'
import { adviseList, suggestList } from 'pagewright/advisor'
import { expect, test } from 'vitest'
import { mistakesIn } from '../support/advice.js'
import { onEachDatabase } from '../support/databases.js'
import { describeIf, testIf } from '../support/skips.js'

const listOf = (fields, options) => defineList({ fields: { id: 'integer', ...fields }, ...options })
const byName = listOf({ name: 'string' }, { defaultSort: 'name' })
const required = { type: 'integer', nullable: false }
const codesOf = ({ findings }) => findings.map(({ code }) => code)
const noise = () => randomBytes(2400).toString('base64')

async function readVersion(db, engine) {
  if (engine === 'postgres') db.major = (await db.raw('show server_version_num')).rows[0].server_version_num / 10_000
}

await onEachDatabase(readVersion, (db, engine) => {
  async function run(...statements) {
    for (const statement of statements) await db.raw(statement)
  }

  /** Runs `up`, which must leave no index to advise, and then `down`, which must bring the same advice back. */
  async function tryAdvice(query, list, work) {
    const advice = await adviseList(query, list)
    await run(...advice.up)
    expect((await adviseList(query, list)).up).toEqual([])
    await work?.()
    await run(...advice.down)
    expect(await adviseList(query, list)).toEqual(advice)
    return advice
  }

  const linkedTo = (table) =>
    listOf({}, { relations: { others: { many: db(table), from: 'name', to: 'name', list: byName } } })

  test('an index that left with a renamed table is advised again, under a free name', async () => {
    await run('create table city (id integer primary key, name varchar(50))')
    await run(...(await adviseList(db('city'), byName)).up)
    await db.schema.renameTable('city', 'city_old')
    await run('create table city (id integer, name varchar(80), constraint city_key primary key (id))')
    expect(codesOf(await tryAdvice(db('city'), byName))).toEqual(['unindexed_sort'])
  })

  test('an index that left with a renamed column is advised again', async () => {
    await run('create table town (id integer primary key, name varchar(50))')
    await run(...(await adviseList(db('town'), byName)).up)
    await run('alter table town rename column name to former', 'alter table town add name varchar(50)')
    expect(codesOf(await tryAdvice(db('town'), byName))).toEqual(['unindexed_sort'])
  })

  test('a table whose name starts with a digit is indexed', async () => {
    await db.raw('create table ?? (id integer primary key, name varchar(50))', ['2024_sale'])
    expect(codesOf(await tryAdvice(db('2024_sale'), byName))).toEqual(['unindexed_sort'])
  })

  test("a check's labels keep their quotes and letters", async () => {
    await run(
      "create table task (id integer primary key, état varchar(9) check (état in ('it''s', 'é', 'тест', '日本')))",
    )
    expect((await suggestList(db, 'task')).fields.état).toEqual({ type: 'enum', values: ["it's", 'é', 'тест', '日本'] })
  })

  testIf(engine !== 'postgres', 'it has booleans')('a tinyint(1) that holds 2 is not a boolean', async () => {
    await run('create table flag (id integer primary key, a tinyint(1), b tinyint(1))')
    await run('insert into flag values (1, 0, 0), (2, 1, 2)')
    expect(await mistakesIn(db('flag'), listOf({ a: 'boolean', b: 'boolean' }))).toEqual(['wrong_type b'])
  })

  describeIf(engine === 'mariadb', 'only MariaDB and MySQL have these tables')('storage engines', () => {
    const testOnMySql = testIf(db.isMySql, 'MariaDB differs')

    test.each([
      ['varchar(255)', 'row_format = compact', 'unindexable_sort'],
      ['varchar(191)', 'row_format = compact', 'unindexed_sort'],
      ['varchar(255)', 'row_format = redundant', 'unindexable_sort'],
      ['varchar(255)', 'row_format = compact charset = latin1', 'unindexed_sort'],
      ['varchar(255)', 'engine = MyISAM', 'unindexable_sort'],
      ['varchar(248)', 'engine = MyISAM', 'unindexed_sort'],
      ['varchar(20)', 'engine = MEMORY', 'unindexed_sort'],
      ['varchar(766)', '', 'unindexed_sort'],
      ["enum('b', 'a')", '', 'unindexed_sort'],
      ['varchar(20) as (lower(other))', '', db.isMySql ? 'unindexed_sort' : 'unindexable_sort'],
      ['varchar(20) as (lower(other))', 'engine = MyISAM', 'unindexable_sort'],
      ['varchar(20) as (lower(id)), index (other, name)', '', 'unindexed_sort'],
    ])('the advice for %s in a table with "%s" runs', async (type, options, code) => {
      await run(
        'drop table if exists odd',
        `create table odd (id integer primary key, other char(5), name ${type}) ${options}`,
      )
      expect(codesOf(await tryAdvice(db('odd'), byName))).toEqual([code])
      await tryAdvice(db('odd'), linkedTo('odd'))
    })

    test('MyISAM gets only the indexes that it takes', async () => {
      await run('create table old (id integer primary key, name varchar(20), place integer) engine = MyISAM')
      const fields = { name: { type: 'string', ignoreCase: true }, place: 'integer' }
      const codesFor = async (defaultSort) => codesOf(await tryAdvice(db('old'), listOf(fields, { defaultSort })))
      expect(await codesFor('name')).toEqual(['unindexable_sort'])
      expect(await codesFor('-place,id')).toEqual([db.isMySql ? 'unindexable_sort' : 'unindexed_sort'])
    })

    test('an index that the planner may not use serves no sort, even an advised one, but proves a key', async () => {
      const hidden = db.isMySql ? 'invisible' : 'ignored'
      await run('create table shy (id integer primary key, name varchar(20) not null)')
      const [made] = (await adviseList(db('shy'), byName)).up
      await run(`${made} ${hidden}`, `create unique index one_name on shy (name) ${hidden}`)
      expect(codesOf(await tryAdvice(db('shy'), byName))).toEqual(['unindexed_sort'])
      expect(await mistakesIn(db('shy'), listOf({ name: 'string' }, { key: 'name' }))).toEqual([])
    })

    test("two indexes that displace a foreign key's own can be undone", async () => {
      await run(
        'create table parent (id integer primary key)',
        'create table child (id integer primary key, parent_id integer, a integer, b integer, foreign key (parent_id) references parent (id))',
      )
      const schema = async () => (await db.raw('show create table child'))[0]
      const before = await schema()
      const list = listOf({ a: 'integer', b: 'integer' })
      const { up, down } = await adviseList(db('child').where('parent_id', 1), list, { sorts: ['a', '-b,a'] })
      expect(up).toHaveLength(2)
      await run(...up, ...down)
      expect(await schema()).toEqual(before)
    })

    test('a cursor in mixed directions seeks both ways', async () => {
      await run(
        'create table line (id integer primary key, kind integer not null, place integer not null, note char(60))',
      )
      const rows = Array.from({ length: 10_000 }, (_, id) => ({ id, kind: id % 4, place: (id * 7919) % 5000 }))
      await db.batchInsert('line', rows, 5000)
      const options = { strategy: 'cursor', defaultSort: '-kind,place', maxSize: 6000 }
      const list = listOf({ kind: required, place: required }, options)
      const { up } = await tryAdvice(db('line'), list, async () => {
        await run('analyze table line')
        await db.transaction(async (trx) => {
          const reads = async () =>
            (await trx.raw("show session status like 'Handler_read%'"))[0].reduce(
              (sum, row) => sum + Number(row.Value),
              0,
            )
          const { next_cursor } = await paginate(trx('line'), { size: 6000 }, { list })
          for (const side of ['after', 'before']) {
            const start = await reads()
            await paginate(trx('line'), { [side]: next_cursor }, { list })
            expect((await reads()) - start, side).toBeLessThan(500)
          }
        })
      })
      expect(up).toHaveLength(db.isMySql ? 2 : 1)
    })

    testOnMySql.each([
      'varchar(256)',
      'varchar(257)',
      'char(255)',
      'varchar(256) charset latin1',
      'varchar(256) collate utf8mb4_turkish_ci',
    ])('ignoreCase on %s gets an index up to 256 characters, which takes any value', async (type) => {
      await run('drop table if exists cased', `create table cased (id integer primary key, name ${type})`)
      const list = listOf({ name: { type: 'string', ignoreCase: true } }, { defaultSort: 'name' })
      const name = (type.includes('latin1') ? 'É' : 'İ').repeat(/\d+/.exec(type))
      expect((await tryAdvice(db('cased'), list, () => db('cased').insert({ id: 1, name }))).up).toHaveLength(
        name.length > 256 ? 0 : 1,
      )
    })

    testOnMySql('a check that is not enforced makes no enum', async () => {
      await run("create table lax (id integer primary key, state varchar(9), check (state in ('a', 'b')) not enforced)")
      expect((await suggestList(db, 'lax')).fields.state).toBe('string')
    })
  })

  describeIf(engine === 'postgres', 'only PostgreSQL has these tables')('B-trees and constraints', () => {
    const testOn18 = testIf(db.major >= 18, 'needs PostgreSQL 18')

    test('the finding names the limit of an entry only where the index can refuse a write', async () => {
      await run('create table post (id text primary key, name text, code varchar(200))')
      const fields = { id: 'string', name: 'string', code: 'string' }
      const messageFor = async (defaultSort) =>
        (await adviseList(db('post'), listOf(fields, { defaultSort }))).findings[0].message
      expect(await messageFor('name')).toContain('2,704 bytes')
      expect(await messageFor('code')).not.toContain('bytes')
    })

    test('a column that holds a long value gets no B-tree, and a relation gets a hash', async () => {
      await run('create table essay (id integer primary key, name text)')
      await db('essay').insert({ id: 1, name: noise() })
      expect(codesOf(await tryAdvice(db('essay'), byName))).toEqual(['unindexable_sort'])
      const { up } = await tryAdvice(db('essay'), linkedTo('essay'), () => db('essay').insert({ id: 2, name: noise() }))
      expect(up).toEqual([expect.stringContaining('using hash ("name")')])
    })

    test('the finding says that an index on a path refuses text that is not JSON', async () => {
      await run('create table doc (id integer primary key, loose text, strict jsonb)')
      for (const column of ['loose', 'strict']) {
        const list = listOf(
          { name: { type: 'string', column, path: 'name' } },
          { defaultSort: 'name', search: ['name'] },
        )
        const { findings } = await tryAdvice(db('doc'), list)
        expect(
          findings.filter(({ message }) => message.includes('cast to jsonb')),
          column,
        ).toHaveLength(column === 'loose' ? 2 : 0)
      }
    })

    test('a native enum is indexed for its sort, and not for a search', async () => {
      await run("create type size as enum ('s', 'm')", 'create table shirt (id integer primary key, name size)')
      const list = listOf({ name: { type: 'enum', values: ['s', 'm'] } }, { defaultSort: 'name', search: ['name'] })
      expect(codesOf(await tryAdvice(db('shirt'), list))).toEqual(['unindexed_sort'])
    })

    test('the suggested arrays of enums and UUIDs can be filtered and searched', async () => {
      const uuid = '5b0f1c2e-0000-4000-8000-000000000001'
      await run(
        "create type tone as enum ('low', 'high')",
        'create table song (id integer primary key, tones tone[], fans uuid[])',
      )
      await run(`insert into song values (1, '{low}', '{${uuid}}'), (2, '{high}', '{}')`)
      const list = defineList({ ...(await suggestList(db, 'song')), search: ['tones', 'fans'] })
      for (const params of [
        { filters: ['tones', 'has', 'low'] },
        { filters: ['fans', 'has', uuid] },
        { search: 'low' },
      ])
        expect((await paginate(db('song'), params, { list })).items).toEqual([{ id: 1, tones: ['low'], fans: [uuid] }])
    })

    test('an advised index whose build failed is advised again', async () => {
      await run(
        'create table half (id integer primary key, name varchar(9))',
        "insert into half values (1, 'a'), (2, 'a')",
      )
      const [made] = (await adviseList(db('half'), byName)).up
      const failing = made.replace('index', 'unique index concurrently').replace(', "id"', '')
      await expect(run(failing)).rejects.toThrow('could not create unique index')
      expect(codesOf(await tryAdvice(db('half'), byName))).toEqual(['unindexed_sort'])
      expect(await mistakesIn(db('half'), listOf({ name: 'string' }, { key: 'name' }))).toContain('key_not_unique name')
    })

    test("a parent's key and indexes do not cover the tables that inherit from it, but do its partitions", async () => {
      await run('create table pay (id integer primary key, name varchar(9))', 'create table pay_1 () inherits (pay)')
      expect(await mistakesIn(db('pay'), byName)).toEqual(['unverified id'])
      expect((await suggestList(db, 'pay')).key).toBe(false)
      expect((await tryAdvice(db('pay'), byName)).findings.at(-1).message).toContain('inherits')
      await run('create table log (id integer primary key) partition by hash (id)')
      await run('create table log_1 partition of log for values with (modulus 1, remainder 0)')
      expect(await mistakesIn(db('log'), listOf())).toEqual([])
    })

    test('a check that is not validated makes no enum', async () => {
      await run('create table lax (id integer primary key, state text)')
      await run("alter table lax add check (state in ('a', 'b')) not valid")
      expect((await suggestList(db, 'lax')).fields.state).toBe('string')
    })

    testOn18('NOT NULL is trusted only once it is validated', async () => {
      await run('create table soon (id integer primary key, n integer)')
      await run('alter table soon add constraint has_n not null n not valid')
      expect(await mistakesIn(db('soon'), listOf({ n: required }))).toEqual(['nullable_column n'])
      await run('alter table soon validate constraint has_n')
      expect(await mistakesIn(db('soon'), listOf({ n: required }))).toEqual([])
    })

    testOn18('a virtual column is in no index', async () => {
      await run("create table made (id integer primary key, a integer, name text generated always as (a::text || 'x'))")
      expect(codesOf(await tryAdvice(db('made'), byName.with({ search: ['name'] })))).toEqual(['unindexable_sort'])
      expect((await tryAdvice(db('made'), linkedTo('made'))).up).toEqual([])
      const { up } = await tryAdvice(db('made').where('name', '1x'), listOf({ a: 'integer' }, { defaultSort: 'a' }))
      expect(up).toEqual([expect.stringContaining('("a", "id")')])
    })
  })
})
