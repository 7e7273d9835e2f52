import type { Knex } from 'knex'
import { dataTables, defineList, fromArray, type Item, paginate } from 'pagewright'
import { connection } from 'pagewright/graphql'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

declare const db: Knex

const fields = {
  id: 'integer',
  name: { type: 'string', nullable: false },
  price: 'decimal',
  margin: { type: 'number', hidden: true },
} as const

const products = defineList({ fields, search: ['name'] })

expectTypeOf<Item<typeof products>>().toEqualTypeOf<{ id: number; name: string; price: string | null }>()

// @ts-expect-error a misspelt search field
defineList({ fields, search: ['nme'] })
// @ts-expect-error a misspelt key
defineList({ fields, key: 'di' })
// @ts-expect-error a misspelt field in a named filter
defineList({ fields, namedFilters: { min: ['prise', '>='] } })
// @ts-expect-error a misspelt field in a variant
products.with({ search: ['nme'] })
// @ts-expect-error an unknown type
defineList({ fields: { id: 'int' } })

defineList({
  fields,
  namedFilters: { tier: { schema: z.enum(['low']), filter: (tier) => ['name', tier satisfies 'low'] } },
})

const page = await paginate(db<{ id: number; shelf: string }>('product'), '', { list: products })
expectTypeOf(page.items).toEqualTypeOf<{ id: number; name: string; price: string | null; shelf: string }[]>()
expectTypeOf(page.total).toEqualTypeOf<number | null>()

const mapped = await paginate(db('product'), '', { list: products, map: async (row) => row.margin })
expectTypeOf(mapped.items).toEqualTypeOf<(number | null)[]>()

expectTypeOf((await paginate(fromArray([{ code: 'a' }]), '')).items).toEqualTypeOf<{ code: string }[]>()

const byCursor = await paginate(db('product'), '', {
  list: products.with({ strategy: 'cursor' }),
  keep: (rows) => rows.filter((row) => row.margin),
})
expectTypeOf(byCursor.next_cursor).toEqualTypeOf<string | null>()
expectTypeOf(byCursor).not.toHaveProperty('page')

const table = await paginate(db('product'), '', { list: products.with({ protocol: dataTables() }) })
expectTypeOf(table.data).toEqualTypeOf<Item<typeof products>[]>()

const { nodes } = await connection(db('product'), { first: 1 }, { list: products })
expectTypeOf(nodes).toEqualTypeOf<Item<typeof products>[]>()
