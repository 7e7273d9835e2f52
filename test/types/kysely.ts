import type { Generated, Kysely, Transaction } from 'kysely'
import type { Kysely as Kysely28 } from 'kysely28'
import { defineList, paginate } from 'pagewright'
import { fromKysely } from 'pagewright/kysely'
import { expectTypeOf } from 'vitest'

interface Tables {
  track: { id: Generated<number>; name: string; plays: number | null }
}
declare const db: Kysely<Tables>
declare const trx: Transaction<Tables>
declare const older: Kysely28<Tables>

const bases = [
  fromKysely(db, (db) => db.selectFrom('track').select(['id', 'plays'])),
  fromKysely(trx, (db) => db.selectFrom('track').select(['id', 'plays'])),
  fromKysely(older, (db) => db.selectFrom('track').select(['id', 'plays'])),
]
const list = defineList({ fields: { id: 'integer' } })

export async function items(): Promise<void> {
  for (const base of bases) {
    const page = await paginate(base, '', { list })
    expectTypeOf<(typeof page.items)[number]['plays']>().toEqualTypeOf<number | null>()
    // @ts-expect-error The query does not select it.
    page.items[0]?.name
  }
}

// @ts-expect-error There is no such table.
fromKysely(db, (db) => db.selectFrom('album').selectAll())
// @ts-expect-error It is no select.
fromKysely(db, (db) => db.deleteFrom('track').returningAll())
// @ts-expect-error It has run already.
fromKysely(db, (db) => db.selectFrom('track').selectAll().execute())
