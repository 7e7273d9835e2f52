import type { NodePgDatabase } from 'drizzle-orm/node-postgres'
import * as pg from 'drizzle-orm/pg-core'
import { defineList, paginate } from 'pagewright'
import { fieldsOf, fromDrizzle } from 'pagewright/drizzle'
import { expectTypeOf } from 'vitest'

declare const db: NodePgDatabase

const track = pg.pgTable('track', {
  id: pg.serial().primaryKey(),
  name: pg.text().notNull(),
  price: pg.numeric(),
  rating: pg.real(),
  plays: pg.bigint({ mode: 'bigint' }).notNull(),
  live: pg.boolean(),
  state: pg.pgEnum('state', ['draft', 'sold'])().notNull(),
  tags: pg.text().array(),
  madeAt: pg.timestamp(),
  soldAt: pg.timestamp(),
})

const fields = fieldsOf(track, ['id', 'name', 'price', 'rating', 'plays', 'live', 'state', 'tags', 'madeAt'])
const flat = await paginate(fromDrizzle(db.select().from(track)), '', { list: defineList({ fields }) })
expectTypeOf(flat.items).toEqualTypeOf<
  {
    id: number
    name: string
    price: string | null
    rating: number | null
    plays: string
    live: boolean | null
    state: 'draft' | 'sold'
    tags: string[] | null
    madeAt: string | null
    soldAt: Date | null
  }[]
>()

const list = defineList({
  fields: {
    id: 'integer',
    plays: { type: 'bigint', column: 'more.plays' },
    who: { type: 'string', column: 'more.name', hidden: true },
  },
})
const query = db.select({ id: track.id, more: { name: track.name, plays: track.plays, live: track.live } }).from(track)
const nested = await paginate(fromDrizzle(query.$dynamic()), '', { list })
expectTypeOf(nested.items).toEqualTypeOf<
  { id: number; plays: string | null; more: { plays: string | null; live: boolean | null } }[]
>()

// @ts-expect-error The table has no such column.
fieldsOf(track, ['title'])
// @ts-expect-error Rows are no query.
fromDrizzle(await query)
