import {
  defineList,
  fromArray,
  type GroupItem,
  type Item,
  type PageEnvelope,
  paginate,
  type Reply,
  streamItems,
} from 'pagewright'
import { buildQuery } from 'pagewright/client'
import { expectTypeOf } from 'vitest'

const shops = defineList({ fields: { id: 'integer', open: 'boolean' } })
const sales = defineList({
  fields: { id: 'integer', status: { type: 'enum', values: ['due', 'paid'] }, total: 'decimal', at: 'datetime' },
  relations: { shop: { one: fromArray([]), from: 'shop_id', to: 'id', list: shops } },
  groups: { status: true, 'shop.open': true, sale: { field: 'id' }, month: { field: 'at', by: 'month' } },
  summary: { revenue: ['total', 'sum'] },
})
type Sales = GroupItem<typeof sales>

expectTypeOf<Sales>().toEqualTypeOf<{
  status?: 'due' | 'paid' | null
  'shop.open'?: boolean | null
  sale?: number | null
  month?: string | null
  count: number
  revenue?: string | null
}>()

const page = await paginate(fromArray([{ id: 1 }]), '', { list: sales, map: ({ id }) => id })
if (page.group) expectTypeOf(page.items).toEqualTypeOf<Sales[]>()
else expectTypeOf(page.items).toEqualTypeOf<number[]>()
expectTypeOf(page.summary?.revenue).toEqualTypeOf<string | null | undefined>()

const feed = sales.with({ strategy: 'cursor' })
declare const fed: Reply<typeof feed>
if (fed.group) expectTypeOf(fed.page).toEqualTypeOf<number>()
else expectTypeOf(fed.next_cursor).toEqualTypeOf<string | null>()

for await (const item of streamItems(fromArray([{ id: 1 }]), '', { list: sales, map: ({ id }) => id }))
  expectTypeOf(item).toEqualTypeOf<number | Sales>()

expectTypeOf<Reply<typeof shops>>().toEqualTypeOf<PageEnvelope<Item<typeof shops>>>()
const ungrouped = sales.with({ groups: {} })
expectTypeOf<Reply<typeof ungrouped>['items']>().toEqualTypeOf<Item<typeof sales>[]>()

buildQuery<typeof sales>({ group: ['status', 'month'], summary: 'revenue', sort: ['-revenue', 'count', 'month'] })
// @ts-expect-error an undeclared group
buildQuery<typeof sales>({ group: 'total' })
// @ts-expect-error a list with no groups
buildQuery<typeof shops>({ group: 'open' })
// @ts-expect-error only groups have a count
buildQuery<typeof shops>({ sort: 'count' })
// @ts-expect-error a group of an undeclared field
defineList({ fields: { id: 'integer' }, groups: { day: { field: 'at', by: 'day' } } })

const named = shops.with({ namedFilters: { group: ['id', '='] } })
buildQuery<typeof named>({ group: 7 })
