import { defineList, encodeCursor, paginate, parseQuery } from 'pagewright'
import { expect, test } from 'vitest'
import { createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { range } from '../support/numbers.js'

const ROWS = 20_000
const fields = {
  id: 'integer',
  rank: { type: 'integer', nullable: false },
  score: 'integer',
  state: 'integer',
  kind: 'integer',
  note: 'string',
}
const list = defineList({ fields, strategy: 'cursor', maxSize: ROWS })
const moved = (nulls) => list.with({ fields: { ...fields, score: { type: 'integer', nulls } } })

async function prepare(db, engine) {
  const rows = range(1, ROWS).map((id) => [
    id,
    (id * 7919) % 5000,
    id % 4 ? (id * 31) % 3001 : null,
    id % 3,
    id % 5,
    'x'.repeat(60),
  ])
  await createTable(db, 'big', { ...fields, rank: 'integer not null' }, rows)
  const indexes = ['??, id', 'score, id', 'state, ??, id', 'kind desc, ??, id']
  // MySQL reads no range backwards in an index with a descending column.
  if (db.isMySql) indexes.push('kind, ?? desc, id desc')
  for (const [i, columns] of indexes.entries())
    await db.raw(`create index big_${i} on big (${columns})`, columns.includes('?') ? ['rank'] : [])
  await db.raw(engine === 'mariadb' ? 'analyze table big' : 'analyze big')
}

const nodesOf = (plan) => (typeof plan === 'object' && plan ? [plan, ...Object.values(plan).flatMap(nodesOf)] : [])
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0)

/** Holds that a statement reaches its rows through an index, with no scan and no sort of the table. */
const EXPECT_SEEK = {
  async postgres(db, { sql, bindings }) {
    const { rows } = await db.raw(`explain (analyze, format json) ${sql.replace(/\$\d+/g, '?')}`, bindings)
    const scans = nodesOf(rows).filter((node) => node['Relation Name'])
    expect(new Set(scans.map((scan) => scan['Node Type']))).not.toContain('Seq Scan')
    expect(sum(scans.map((scan) => scan['Actual Rows'] + (scan['Rows Removed by Filter'] ?? 0)))).toBeLessThan(200)
  },
  async mariadb(db, { sql, bindings }) {
    const [rows] = await db.raw(`analyze ${sql}`, bindings)
    const scans = rows.filter((row) => row.table === 'big')
    expect(scans.map((scan) => scan.type)).not.toContain('ALL')
    expect(sum(scans.map((scan) => Number(scan.r_rows)))).toBeLessThan(200)
  },
  async mysql(db, { sql, bindings }) {
    await db.transaction(async (trx) => {
      const reads = async () =>
        sum((await trx.raw("show session status like 'Handler_read%'"))[0].map(({ Value }) => Number(Value)))
      const before = await reads()
      await trx.raw(sql, bindings)
      expect((await reads()) - before).toBeLessThan(200)
    })
  },
  async sqlite(db, { sql, bindings }) {
    const steps = await db.raw(`explain query plan ${sql}`, bindings)
    const scans = steps.filter((step) => / big\b/.test(step.detail))
    for (const scan of scans) {
      expect(scan.detail).toMatch(/^SEARCH big USING/)
      expect(steps.filter((step) => step.parent === scan.parent && step.detail.includes('TEMP B-TREE'))).toEqual([])
    }
    expect(scans.length).toBeGreaterThan(0)
  },
}

await onEachDatabase(prepare, (db, engine) => {
  test.each([
    ['plain', 'rank', list],
    ['nullable', 'score', list],
    ['nullable, descending', '-score', list],
    ['NULLs first', 'score', moved('first')],
    ['NULLs last', 'score', moved('last')],
    ['low-cardinality', 'state,rank', list],
    ['mixed-direction', '-kind,rank', list],
  ])('a %s sort seeks through its index, both ways and at any depth', async (_, sort, using) => {
    for (const size of [ROWS * 0.1, ROWS * 0.5, ROWS * 0.9]) {
      const { items, next_cursor } = await paginate(db('big'), { sort, size }, { list: using })
      const made = encodeCursor(items.at(-1), await parseQuery({ sort }, using))
      for (const cursor of [{ after: next_cursor }, { before: next_cursor }, { after: made }]) {
        const [statement] = await statementsOf(db, () => paginate(db('big'), { sort, ...cursor }, { list: using }))
        await EXPECT_SEEK[db.isMySql ? 'mysql' : engine](db, statement)
      }
    }
  })
})
