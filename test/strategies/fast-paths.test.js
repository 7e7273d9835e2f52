import { setTimeout as delay } from 'node:timers/promises'
import fc from 'fast-check'
import { defineList, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { conditionOn, filtersOf, rowsOf, sampleFields, seeded, sortOf } from '../support/arbitraries.js'
import { createTable, offsetOf, onEachDatabase, statementsOf } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { testIf } from '../support/skips.js'
import { FAST_PATHS, forced } from '../support/thresholds.js'

const fields = { ...sampleFields, twins: 'integer' }
const TWINS = 'select count(*) from sample other where other.a_integer = sample.a_integer'

const readsRows = ({ sql }) => sql.includes('pw.*')
const keyDirection = (sent) =>
  sent
    .find(readsRows)
    ?.sql.match(/(?<=pw\.["`]id["`] )(asc|desc)/g)
    .at(-1)
const sends = (sent, pattern) => sent.some(({ sql }) => pattern.test(sql))

/** For each threshold, whether the statements `sent` show its fast path, which the `usual` ones of that request do not. */
const SHOWS = {
  keysOnly: (sent, usual) => sends(sent, /\bpwk0\b/) && !sends(usual, /\bpwk0\b/),
  farEnd: (sent, usual) => sent.some(readsRows) && keyDirection(sent) !== keyDirection(usual),
  inlineCountAfter: (sent) => sends(sent.filter(readsRows), /\(select count\(\*\) from \(/),
  parallelCountAfterMs: (sent) => sent.some(({ sql, besideRows }) => besideRows && sql.startsWith('select count(')),
}

/** A page and its statements. With `holdsRows`, the rows' answer waits long enough for a timer of 0 ms to fire. */
async function observe(db, read, holdsRows) {
  const { query } = db.client
  const sent = []
  let besideRows = false
  db.client.query = async function (connection, statement) {
    sent.push({ sql: statement.sql ?? statement, besideRows })
    if (!holdsRows || !readsRows(sent.at(-1))) return query.call(this, connection, statement)
    besideRows = true
    const answer = await query.call(this, connection, statement)
    await delay(3)
    besideRows = false
    return answer
  }
  return { page: await read().finally(() => delete db.client.query), sent }
}

await onEachDatabase(
  (db) =>
    createTable(
      db,
      'line',
      { id: 'integer' },
      range(1, 3000).map((id) => [id]),
    ),
  (db, engine) => {
    const bases = [
      () => db('sample').select('*', 'a_integer as twins'),
      () =>
        db('sample')
          .select('sample.*', db.raw(`(${TWINS}) as twins`))
          .where('id', '<', 9)
          .orWhere('id', '>', 12),
      () => db('sample').select('*', { twins: db('line').count().where('line.id', '<', db.ref('sample.a_integer')) }),
      () =>
        db('sample')
          .leftJoin('line', 'line.id', 'sample.a_integer')
          .select('sample.*', db.raw('coalesce((select line.id), 0) as twins')),
      () => db('sample').select('*', db.raw('row_number() over (order by id desc) as twins')),
      () =>
        db('sample')
          .distinct('*', db.raw(`(${TWINS}) as twins`))
          .orderBy('id')
          .limit(20),
    ]
    const requests = fc.record({
      base: fc.nat(bases.length - 1),
      key: fc.constantFrom('id', ['id', 'a_id']),
      nulls: fc.constantFrom(undefined, 'first', 'last'),
      sort: sortOf(fields),
      filters: fc.option(filtersOf(conditionOn(fields), 1), { freq: 2 }),
      size: fc.integer({ min: 1, max: 7 }),
      page: fc.nat(6),
    })

    test('every fast path runs, and gives the rows and the total of the plain query', async () => {
      // SQLite runs one statement at a time, so it never counts beside the rows.
      const paths = FAST_PATHS.filter((thresholds) => engine !== 'sqlite' || !('parallelCountAfterMs' in thresholds))
      const unseen = new Set(paths)
      await fc.assert(
        fc.asyncProperty(
          rowsOf(sampleFields, 30),
          fc.array(requests, { minLength: 5, maxLength: 5 }),
          async (rows, some) => {
            await createTable(
              db,
              'sample',
              { ...sampleFields, a_id: 'integer' },
              rows.map((row) => ({ ...row, a_id: row.id % 3 })),
            )
            for (const { base, key, nulls, ...params } of some) {
              const declared = Object.entries({ ...fields, a_id: 'integer' }).map(([name, type]) => [
                name,
                { type, nulls },
              ])
              const list = defineList({ fields: Object.fromEntries(declared), key })
              // A subquery that is bounded gets no fast path and is never pruned.
              const { items } = await paginate(
                db.from(bases[base]().as('plain')).limit(99),
                { ...params, page: 0, size: 99 },
                { list: forced(list) },
              )
              const sort = params.sort.length > 0 ? params.sort : 'id'
              const start = params.page * params.size
              const expected = {
                items: items.slice(start, start + params.size),
                total: items.length,
                last: start + params.size >= items.length,
              }
              const read = (thresholds) => () =>
                paginate(bases[base](), { ...params, sort }, { list: forced(list, thresholds) })
              const usual = await observe(db, read({}))
              expect(usual.page).toMatchObject(expected)
              for (const thresholds of FAST_PATHS) {
                const { page, sent } = await observe(db, read(thresholds), 'parallelCountAfterMs' in thresholds)
                expect(page, JSON.stringify(thresholds)).toMatchObject(expected)
                if (Object.keys(thresholds).every((name) => SHOWS[name](sent, usual.sent))) unseen.delete(thresholds)
              }
            }
          },
        ),
        seeded(30),
      )
      expect([...unseen], 'thresholds whose fast paths never ran').toEqual([])
    })

    const lines = defineList({ fields: { id: 'integer' } })
    const sqlOf = async (params, overrides = {}, base = db('line')) =>
      (
        await statementsOf(db, () => paginate(base, params, { list: forced(lines.with(overrides), { farEnd: 1000 }) }))
      ).map(({ sql }) => sql)

    test('a short page needs no count, and a page past the end no rows', async () => {
      expect(await sqlOf({ filters: ['id', '<', 5] })).toEqual([expect.not.stringContaining('count(')])
      expect(await sqlOf({ page: 400 })).toEqual([expect.stringContaining('count(')])
    })

    test('only a fresh, exact total is read from the far end', async () => {
      const list = forced(lines, { farEnd: 1000 })
      const last = (await statementsOf(db, () => paginate(db('line'), { page: 290 }, { list }))).at(-1)
      expect({ sql: last.sql, offset: offsetOf(last) }).toEqual({
        sql: expect.stringContaining('desc limit 11'),
        offset: 89,
      })
      for (const overrides of [
        { countCache: { ttl: 1000 } },
        { count: { upTo: 5000 } },
        { count: 'estimate' },
        { count: () => 3000 },
      ]) {
        expect((await sqlOf({ page: 290 }, overrides)).join()).not.toContain('desc')
      }
    })

    test('a count leaves out the order and, where it helps, the subqueries of the select list', async () => {
      const base = db('line').select('id', db.raw('(select max(id) from line) as most')).orderBy('id')
      const count = (await sqlOf('', {}, base)).find((sql) => sql.includes('count('))
      expect({ hasOrder: count.includes('order by'), hasSubquery: count.includes('most') }).toEqual({
        hasOrder: false,
        hasSubquery: engine === 'sqlite',
      })
    })

    test('no path repeats a base whose values would then pass the limit on parameters', async () => {
      const base = () => db('line').whereIn('id', range(1, 20_000))
      for (const thresholds of FAST_PATHS) {
        expect(ids((await paginate(base(), 'page=30&size=2', { list: forced(lines, thresholds) })).items)).toEqual([
          61, 62,
        ])
      }
    })

    test('a join with duplicate columns is counted with no list', async () => {
      expect(
        (await paginate(db('line as a').join('line as b', 'a.id', 'b.id').options({ checkDuplicate: false }), 'size=1'))
          .total,
      ).toBe(3000)
    })

    test('after a run of quick, full pages the count is read in the statement of the rows', async () => {
      const list = forced(lines.with({}), { inlineCountAfter: 2 })
      const sent = []
      for (const _ of range(1, 3))
        sent.push(
          (await statementsOf(db, async () => expect((await paginate(db('line'), '', { list })).total).toBe(3000)))
            .length,
        )
      expect(sent).toEqual([2, 2, 1])
    })

    const testOnServer = testIf(engine !== 'sqlite', 'SQLite runs one statement at a time')

    testOnServer(
      'rows written between the count and the read do not shift a page that is read from the far end',
      async () => {
        // Holds the count's answer back until the write has been committed.
        const { query } = db.client
        db.client.query = async function (connection, statement) {
          const answer = await query.call(this, connection, statement)
          if (statement.sql.includes('count(')) await db('line').insert([{ id: 4001 }, { id: 4002 }])
          return answer
        }
        const { items, total } = await paginate(db('line'), 'page=290', { list: lines }).finally(
          () => delete db.client.query,
        )
        await db('line').where('id', '>', 3000).delete()
        expect({ ids: ids(items), total }).toEqual({ ids: range(2901, 2910), total: 3000 })
      },
    )

    testOnServer('the count runs beside rows that are slow', async () => {
      const nap = engine === 'postgres' ? 'pg_sleep(0.3)' : 'sleep(0.3)'
      const slow = db('line')
        .select('id')
        .crossJoin(db.raw(`(select ${nap} limit 1) nap`))
      const events = []
      const [sent, answered] = [() => events.push('sent'), () => events.push('answered')]
      db.on('query', sent).on('query-response', answered)
      await paginate(slow, '', { list: lines.with({}) })
      db.removeListener('query', sent).removeListener('query-response', answered)
      expect(events).toEqual(['sent', 'sent', 'answered', 'answered'])
    })
  },
)
