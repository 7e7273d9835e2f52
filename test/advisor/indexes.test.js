import { agGrid, defineList, muiDataGrid, paginate, tabulator, tanstackTable } from 'pagewright'
import { adviseList } from 'pagewright/advisor'
import { expect, test } from 'vitest'
import { createNotes } from '../support/advice.js'
import { onEachDatabase, statementsOf } from '../support/databases.js'
import { testIf } from '../support/skips.js'

const fields = {
  id: 'integer',
  title: 'string',
  body: 'string',
  stars: 'integer',
  rated: { type: 'integer', column: 'stars', nulls: 'last' },
  folded: { type: 'string', column: 'title', ignoreCase: true },
  width: { type: 'integer', column: 'attrs', path: 'width' },
}
const listOf = (options) => defineList({ fields, count: 'none', ...options })

const PAGE = { page: 0, pageSize: 10 }

const SCHEMA = {
  sqlite: 'select sql from sqlite_master order by name',
  postgres: `select indexdef from pg_indexes where schemaname = 'public' union select extname::text from pg_extension
    union select proname::text from pg_proc where pronamespace = 'public'::regnamespace order by 1`,
  mariadb: 'show create table note',
}

await onEachDatabase(createNotes, (db, engine) => {
  const rowsOf = (response) => (engine === 'mariadb' ? response[0] : (response.rows ?? response))
  const schema = async () => [rowsOf(await db.raw(SCHEMA[engine])), await db('note').where('id', 1)]

  /** Takes the advice for as long as `work` runs. It must leave nothing to advise, and then no trace. */
  async function withAdvice(query, list, options, work) {
    const before = await schema()
    const advice = await adviseList(query, list, options)
    expect(await schema()).toEqual(before)
    for (const statement of advice.up) await db.raw(statement)
    try {
      expect(await adviseList(query, list, options)).toEqual({ findings: [], up: [], down: [] })
      expect((await schema())[1]).toEqual(before[1])
      await work?.(advice)
    } finally {
      for (const statement of advice.down) await db.raw(statement)
    }
    expect(await schema()).toEqual(before)
    return advice.findings.map(({ code, field }) => `${code} ${field}`)
  }

  async function planOf(query, list, params) {
    const { sql, bindings } = (await statementsOf(db, () => paginate(query, params, { list }))).at(-1)
    return db.transaction(async (trx) => {
      // In so small a table, a scan would be as cheap.
      if (engine === 'postgres') await trx.raw('analyze note; set local enable_seqscan = off')
      if (db.isMySql) await trx.raw('analyze table note')
      const explain = { sqlite: 'explain query plan', postgres: 'explain', mariadb: 'explain format=traditional' }[
        engine
      ]
      return JSON.stringify(rowsOf(await trx.raw(`${explain} ${sql.replace(/\$\d+/g, '?')}`, bindings)))
    })
  }

  const nameIn = (statement) => /\w+_[\da-f]{8}/.exec(statement)[0]
  const indexesLower = engine !== 'mariadb' || db.isMySql
  const beyondMariaDb = ['rated', '-rated', '-width', 'body']

  test.each([
    '-stars',
    'title,-stars',
    '-title,stars',
    ...(indexesLower ? ['folded'] : []),
    ...(engine === 'mariadb' ? [] : beyondMariaDb),
  ])('the index for sort=%s is used, with no sorting left', async (sort) => {
    const found = await withAdvice(db('note'), listOf(), { sorts: [sort] }, async ({ up }) => {
      const plan = await planOf(db('note'), listOf(), { sort })
      expect(plan).toContain(nameIn(up[0]))
      // PostgreSQL may sort the page's own rows again, above its limit.
      expect(plan.split('Limit').at(-1)).not.toMatch(/Sort|filesort|TEMP B-TREE/)
    })
    expect(found).toEqual([`unindexed_sort ${/\w+/.exec(sort)}`])
  })

  test.each([
    ['agGrid', agGrid, { sortModel: [{ colId: 'stars', sort: 'desc' }], startRow: 0, endRow: 10 }],
    ['muiDataGrid', muiDataGrid, { sortModel: [{ field: 'stars', sort: 'asc' }], paginationModel: PAGE }],
    ['tanstackTable', tanstackTable, { sorting: [{ id: 'stars', desc: true }] }],
    ['tabulator', tabulator, { sort: [{ field: 'stars', dir: 'asc' }], page: 1, size: 10 }],
  ])('the index for a nullable column serves the order of %s', async (_, protocol, params) => {
    const list = listOf({ protocol: protocol() })
    await withAdvice(db('note'), list, { sorts: ['stars', '-stars'] }, async ({ up }) => {
      expect(up).toHaveLength(1)
      const plan = await planOf(db('note'), list, params)
      expect(plan).toContain(nameIn(up[0]))
      expect(plan.split('Limit').at(-1)).not.toMatch(/Sort|filesort|TEMP B-TREE/)
    })
  })

  test('a cursor list gets a plain index for a first field whose NULLs are moved', async () => {
    const moved = engine === 'postgres' ? '-rated' : 'rated'
    const [list, plain] = [listOf({ strategy: 'cursor', defaultSort: moved }), listOf({ defaultSort: 'stars' })]
    const expected = await adviseList(db('note'), plain)
    await withAdvice(db('note'), list, {}, async ({ up }) => {
      expect(up).toEqual(expected.up)
      expect(await planOf(db('note'), list, {})).toContain(nameIn(up[0]))
    })
  })

  test('a column that the base fixes leads the index, even a foreign key', async () => {
    const [query, list] = [db('note').where('writer_id', 3), listOf({ defaultSort: '-stars' })]
    await withAdvice(query, list, {}, async ({ up }) => {
      expect(up).toEqual([expect.stringMatching(/\(.writer_id., .stars., .id.\)/)])
      expect(await planOf(query, list, {})).toContain(nameIn(up[0]))
    })
  })

  test('an index that serves is not advised again', async () => {
    const { up } = await adviseList(db('note'), listOf({ defaultSort: 'stars' }), { sorts: ['-stars', '-id'] })
    expect(up).toHaveLength(1)
    const own = { stars: engine === 'postgres' ? 'stars desc, id desc, title' : 'stars' }
    if (indexesLower) Object.assign(own, { folded: '(lower(title)), id' })
    for (const [sort, parts] of Object.entries(own)) {
      await db.raw(`create index own on note (${parts})`)
      const advice = await adviseList(db('note'), listOf({ defaultSort: sort }))
      await db.schema.alterTable('note', (table) => table.dropIndex([], 'own'))
      expect(advice.up).toEqual([])
    }
  })

  test('a sort that no index can serve is named, and gets no SQL', async () => {
    const query = db('note').select('*', db.raw('stars + 1 as more'))
    const sorts = [
      'more',
      ...(engine === 'mariadb' ? ['body', 'rated', 'width'] : []),
      ...(indexesLower ? [] : ['folded']),
    ]
    const { findings, up } = await adviseList(query, listOf({ fields: { ...fields, more: 'integer' } }), { sorts })
    expect(findings.filter(({ code }) => code === 'unindexable_sort').map(({ field }) => field)).toEqual(sorts)
    expect(up).toEqual([])
  })

  test('a relation gets an index on its link, even a long text', async () => {
    const relations = { quotes: { many: db('note'), from: 'email', to: 'body', list: listOf() } }
    const list = defineList({ fields: { id: 'integer' }, relations })
    expect(await withAdvice(db('writer'), list)).toEqual(['unindexed_relation quotes'])
  })

  test('a full-text list can search once its advice is taken', async () => {
    const list = listOf({ search: ['title'], fullText: { table: 'note' } })
    const found = await withAdvice(db('note'), list, {}, async () => {
      expect((await paginate(db('note'), { search: '999' }, { list })).items).toHaveLength(3)
    })
    expect(found).toEqual(['unindexed_search title'])
  })

  const testOnPostgres = testIf(engine === 'postgres', 'only PostgreSQL has these kinds of index')

  testOnPostgres('a cached grid gets one index for its first pages, and one for its landmarks', async () => {
    const { up } = await adviseList(db('note'), listOf({ protocol: agGrid(), cache: { ttl: 1000 } }), {
      sorts: ['stars'],
    })
    expect(up.map((statement) => /\(.*/.exec(statement)[0])).toEqual(['("stars" nulls first, "id")', '("stars", "id")'])
  })

  testOnPostgres.each([false, true])(
    'substring search uses trigrams (extension there before: %s)',
    async (installed) => {
      if (installed) await db.raw('create extension pg_trgm')
      const list = listOf({ search: ['title', 'body'], defaultSort: 'id' })
      await withAdvice(db('note'), list, {}, async ({ up }) => {
        const plan = await planOf(db('note'), list, { search: 'e 999', sort: 'stars' })
        for (const statement of up.slice(-2)) expect(plan).toContain(nameIn(statement))
      })
    },
  )
})
