import { defineList, type Item } from 'pagewright'
import { buildQuery } from 'pagewright/client'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

const orders = defineList({
  fields: {
    id: 'integer',
    status: { type: 'enum', values: ['draft', 'paid'], nullable: false },
    tags: { type: 'array', of: 'string' },
    sizes: { type: 'array', of: 'integer', nullable: false },
    width: { type: 'integer', column: 'attrs', path: 'size.width' },
    attrs: 'json',
  },
  namedFilters: {
    over: {
      schema: z.coerce.number(),
      where: (group, least, { column }) => group.where(column('id'), '>', least satisfies number),
    },
  },
})

expectTypeOf<Omit<Item<typeof orders>, 'attrs'>>().toEqualTypeOf<{
  id: number
  status: 'draft' | 'paid'
  tags: string[] | null
  sizes: number[]
  width: number | null
}>()

const log = defineList({ fields: { id: 'integer' }, key: false })
expectTypeOf<Item<typeof log>>().toEqualTypeOf<{ id: number | null }>()

const build = buildQuery<typeof orders>
build({
  filters: [
    ['status', ['paid']],
    ['tags', 'has', 'a'],
    ['sizes', 'has all', [1]],
    ['attrs', 'is', null],
  ],
  sort: 'width',
})
// @ts-expect-error a wrong label
build({ filters: ['status', 'payed'] })
// @ts-expect-error an element of the wrong type
build({ filters: ['sizes', 'has', 'a'] })
// @ts-expect-error an array operator on a number
build({ filters: ['id', 'has', 1] })
// @ts-expect-error a sort on an array
build({ sort: 'tags' })
