import { setTimeout as sleep } from 'node:timers/promises'
import { defineList, fromArray, paginate } from 'pagewright'
import { describe, expect, test } from 'vitest'
import { createTable, onEachDatabase } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { SECRET, walkBothWays } from '../support/walks.js'

const fields = { id: 'integer', owner: { type: 'string', hidden: true } }
const rows = range(1, 400).map((id) => ({ id, owner: `owner ${id}` }))
const list = defineList({ fields, strategy: 'cursor', secret: SECRET, defaultSize: 4 })
const multiplesOf = (n) => async (batch) => batch.filter((row) => row.id % n === 0)

function declare(base) {
  async function page(keep, fill) {
    let report
    const reply = await paginate(base(), '', { list: list.with({ fill, onPage: (given) => (report = given) }), keep })
    return { ...reply, ids: ids(reply.items), ...report }
  }

  test('batches grow until the page is full', async () => {
    const sizes = []
    const reply = await page((batch) => sizes.push(batch.length) && multiplesOf(15)(batch))
    expect(sizes).toEqual([4, 8, 12, 20, 32])
    expect(reply).toMatchObject({ ids: [15, 30, 45, 60], last: false, iterations: 5, examined: 76 })
    expect(reply.safeguard).toBeUndefined()
  })

  test.each([
    ['maxIterations', { maxIterations: 2 }, 12],
    ['maxExamined', { maxExamined: 15 }, 15],
    ['timeout', { timeout: 1 }, 4],
  ])('%s cuts a page short, and is reported', async (safeguard, fill, examined) => {
    const reply = await page((batch) => sleep(5).then(() => multiplesOf(100)(batch)), fill)
    expect(reply).toMatchObject({ ids: [], last: false, safeguard, examined })
    expect(ids((await paginate(base(), { after: reply.next_cursor }, { list })).items)[0]).toBe(examined + 1)
  })

  test.each([1, 3, 130, 1000])('a walk that keeps every %ith row meets just those, both ways', async (n) => {
    const expected = ids(rows).filter((id) => id % n === 0)
    expect(await walkBothWays(base, { size: 7 }, { list, keep: multiplesOf(n) })).toEqual({
      forward: expected,
      backward: expected,
    })
  })

  test('keep sees hidden fields, may return copies, and nothing else reaches the reply', async () => {
    const keep = (batch) => batch.filter((row) => row.owner === 'owner 2').map((row) => ({ ...row }))
    expect((await page(keep)).items).toEqual([{ id: 2 }])
  })
}

describe('array', () => declare(() => fromArray(rows)))
await onEachDatabase(
  (db) => createTable(db, 'doc', { id: 'integer', owner: 'string' }, rows),
  (db) => declare(() => db('doc')),
)

test.each([
  [{ strategy: 'offset' }, multiplesOf(2), /strategy: 'cursor'/],
  [{ count: 'exact' }, multiplesOf(2), /count: 'none'/],
  [{ secret: undefined }, multiplesOf(2), /`secret`/],
  [{}, (batch) => batch.map(() => true), /must return an array of the rows/],
  [{}, () => undefined, /must return an array of the rows/],
])('misuse %# of keep is a ConfigError', async (overrides, keep, message) => {
  await expect(paginate(fromArray(rows), '', { list: list.with(overrides), keep })).rejects.toThrow(message)
})
