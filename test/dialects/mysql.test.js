// Where MySQL differs from MariaDB. The tests run on both, which must give the same rows.
import fc from 'fast-check'
import { applyFilters, defineList, fromArray, paginate, parseQuery, streamItems } from 'pagewright'
import { beforeAll, describe, expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.js'
import { connect, createTable, onEachDatabase, statementsOf } from '../support/databases.js'
import { range } from '../support/numbers.js'
import { testIf } from '../support/skips.js'

const ELSEWHERE = 'these are for MySQL and MariaDB'
const PROSE = 'Le café est très bon à Paris, et la vie est belle. '.repeat(6000)
const listOf = (fields, options) => defineList({ fields: { id: 'integer', ...fields }, ...options })
const idsOf = async (base, params, list) => (await paginate(base, params, { list })).items.map(({ id }) => id)
const smart = (like) => listOf({ body: 'string' }, { like: { smart: true, ...like }, defaultSize: 100 })

await onEachDatabase(
  () => {},
  (db) => {
    const unasked = connect({ client: db.client.config.client, connection: db.url })
    const posts = (bodies) =>
      createTable(
        db,
        'post',
        { id: 'integer', body: 'mediumtext' },
        bodies.map((body, i) => [i + 1, body]),
      )

    describe.each([false, true])('with ignoreAccents: %s, a smart like reads 300,000 characters', (ignoreAccents) => {
      const params = { filters: ['body', 'like', 'é zürich'] }
      const list = smart({ ignoreAccents })
      beforeAll(() => posts(['Été à Zürich', PROSE, `${PROSE} Zürich`]))

      testIf(db.isMySql, "MariaDB's own expression takes minutes")('for a page', async () => {
        expect(await idsOf(db('post'), params, list)).toEqual([1, 3])
      })

      test('in applyFilters, before the server has said which it is', async () => {
        const filtered = applyFilters(unasked('post'), await parseQuery(params, list))
        expect(await filtered.orderBy('id').pluck('id').timeout(60_000, { cancel: true })).toEqual([1, 3])
      })
    })

    test('patterns of several pieces match as they do in an array', async () => {
      const letters = fc.constantFrom(...'eéÉzZ[]^-&\\.😀\n \u0301')
      // A combining accent needs a letter before it.
      const body = fc.string({ unit: letters, maxLength: 12, size: 'max' }).filter((one) => !one.startsWith('\u0301'))
      const bodies = fc.sample(body, { seed: 1, numRuns: 80 })
      await posts(bodies)
      const rows = fromArray(bodies.map((body, i) => ({ id: i + 1, body })))
      const piece = fc.string({ unit: letters, minLength: 1, maxLength: 2 })
      const text = fc.array(piece, { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join(' '))
      const operator = fc.constantFrom('like', 'not like', 'starts with', 'ends with')
      await fc.assert(
        fc.asyncProperty(operator, text, fc.boolean(), async (operator, text, ignoreAccents) => {
          const [params, list] = [{ filters: ['body', operator, text] }, smart({ ignoreAccents })]
          expect(await idsOf(db('post'), params, list)).toEqual(await idsOf(rows, params, list))
        }),
        seeded(300),
      )
    })

    testIf(db.isMySql, 'MariaDB has no such limit')(
      'a match that outlasts regexp_time_limit is a time-out',
      async () => {
        await posts(['é'.repeat(1_000_000)])
        await expect(idsOf(db('post'), { filters: ['body', 'like', 'éz'] }, smart())).rejects.toMatchObject({
          code: 'query_timeout',
        })
      },
    )

    test.each(['latin1', 'utf8mb3'])('a character that %s cannot hold is refused', async (charset) => {
      await createTable(db, 'old', { id: 'integer', name: `varchar(9) character set ${charset}` }, [[1, 'x']])
      for (const filters of [
        ['name', '😀'],
        ['name', 'in', ['x', '😀']],
      ])
        await expect(idsOf(db('old'), { filters }, listOf({ name: 'string' }))).rejects.toMatchObject({
          code: 'invalid_value',
          message: '"name" cannot hold "😀".',
        })
    })

    testIf(db.isMySql, 'MariaDB only warns')('text that is no time is refused for a DATETIME', async () => {
      await createTable(db, 'visit', { id: 'integer', seen: 'datetime' }, [[1, '2024-01-02 03:04:05']])
      for (const text of ['soon', 'x'.repeat(200), 'é'.repeat(200)])
        await expect(
          idsOf(db('visit'), { filters: ['seen', '>', text] }, listOf({ seen: 'string' })),
        ).rejects.toMatchObject({ code: 'invalid_value' })
    })

    test('rows with 1 MB of JSON are sorted for a page, a cursor, an include and an export', async () => {
      await createTable(db, 'spec', { id: 'integer', place: 'integer', owner: 'integer', doc: 'json' })
      for (const id of range(1, 3))
        await db('spec').insert({ id, place: -id, owner: 1, doc: db.raw("json_array(repeat('x', 1000000))") })
      const list = listOf({ place: 'integer' }, { defaultSort: 'place' })
      expect(await idsOf(db('spec'), '', list)).toEqual([3, 2, 1])
      expect(await idsOf(db('spec'), '', list.with({ strategy: 'cursor' }))).toEqual([3, 2, 1])

      const exported = []
      for await (const { id } of streamItems(db('spec'), '', { list })) exported.push(id)
      expect(exported).toEqual([3, 2, 1])

      const owners = listOf({}, { relations: { specs: { many: db('spec'), from: 'id', to: 'owner', list } } })
      const { items } = await paginate(db('spec').select('id'), { includes: 'specs' }, { list: owners })
      expect(items[0].specs.map(({ id }) => id)).toEqual([3, 2, 1])
    })

    test("rows without JSON are sorted in the server's own buffer", async () => {
      await posts(['a'])
      const sent = await statementsOf(db, () => idsOf(db('post'), { sort: 'body' }, smart()))
      expect(sent.map(({ sql }) => sql).join()).toMatch(/^select pw\.\*/)
    })
  },
  { sqlite: ELSEWHERE, postgres: ELSEWHERE },
)
