import { defineList, paginate } from 'pagewright'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.js'
import { ids } from '../support/numbers.js'
import { textIndexFor } from '../support/text-index.js'

await onEachDatabase(
  () => {},
  (db) => {
    test.each(['latin1', 'utf8mb3', 'utf8mb4'])(
      'a full-text index folds every script on a %s table',
      async (charset) => {
        const table = `town_${charset}`
        const fields = { id: 'integer', name: 'string', local: 'string' }
        const list = defineList({ fields, search: ['name', 'local'], fullText: { table } })
        await db.raw(
          `create table ${table} (id int primary key, name text, local text charset utf8mb4) charset ${charset}`,
        )
        await db(table).insert({ id: 1, name: 'Århus', local: 'Łódź' })
        for (const statement of textIndexFor(db, list).up) await db.raw(statement)
        await db(table).insert({ id: 2, name: 'Gießen', local: 'Орёл Αθήνα' })

        const found = async (search) => ids((await paginate(db(table), { search }, { list })).items)
        expect(await Promise.all(['arhus', 'lodz', 'gieß', 'орел', 'αθηνα'].map(found))).toEqual([
          [1],
          [1],
          [2],
          [2],
          [2],
        ])
      },
    )
  },
  { sqlite: 'a table has no character set of its own', postgres: 'a table has no character set of its own' },
)
