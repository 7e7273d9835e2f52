import { randomUUID } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import KeyvRedis from '@keyv/redis'
import Keyv from 'keyv'
import knex from 'knex'
import { expect, onTestFinished, test } from 'vitest'
import { createTable } from '../support/databases.js'
import { ids, range } from '../support/numbers.js'
import { getJson, launch } from '../support/servers.js'
import { SECRET } from '../support/walks.js'

test.skipIf(!process.env.REDIS_URL)(
  "two processes share totals through Redis, and take each other's cursors",
  async () => {
    const folder = mkdtempSync(join(tmpdir(), 'pagewright-'))
    const env = { DATABASE: join(folder, 'shared.sqlite'), NAMESPACE: randomUUID(), SECRET }
    const db = knex({ client: 'better-sqlite3', connection: { filename: env.DATABASE }, useNullAsDefault: true })
    onTestFinished(async () => {
      const store = new Keyv({ store: new KeyvRedis(process.env.REDIS_URL), namespace: env.NAMESPACE })
      await Promise.all([db.destroy(), store.clear().then(() => store.disconnect())])
      rmSync(folder, { recursive: true })
    })
    await createTable(
      db,
      'line',
      { id: 'integer' },
      range(1, 30).map((id) => [id]),
    )
    const [one, two] = await Promise.all([1, 2].map(() => launch('test/scale-out/server.js', env)))

    const first = await getJson(one)
    await db('line').insert({ id: 31 })
    const second = await getJson(`${two}/?after=${first.next_cursor}`)
    expect([first.total, second.total, ids(second.items)]).toEqual([30, 30, range(11, 20)])

    expect(await getJson(`${two}/clear`, { method: 'POST' })).toBe(true)
    expect((await getJson(one)).total).toBe(31)
  },
)
