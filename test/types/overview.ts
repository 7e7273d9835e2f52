import { defineList, type Reply } from 'pagewright'
import { buildQuery } from 'pagewright/client'
import { expectTypeOf } from 'vitest'

const invoices = defineList({
  fields: { id: 'integer', status: { type: 'enum', values: ['due', 'paid'] }, total: 'decimal', at: 'datetime' },
  facets: { status: true, total: { ranges: [2, 10] }, at: { by: 'month' } },
  summary: { revenue: ['total', 'sum'], mean: ['total', 'avg'], states: ['status', 'distinct'] },
})
const feed = invoices.with({ strategy: 'cursor' })
declare const reply: Reply<typeof feed>

expectTypeOf(reply.facets?.status?.[0]?.value).toEqualTypeOf<'due' | 'paid' | null | undefined>()
expectTypeOf(reply.facets?.total?.[0]?.from).toEqualTypeOf<string | null | undefined>()
expectTypeOf(reply.summary).toEqualTypeOf<
  { revenue?: string | null; mean?: number | null; states?: number } | undefined
>()

buildQuery<typeof invoices>({ facets: ['status', 'at'], summary: 'revenue' })
// @ts-expect-error an undeclared facet
buildQuery<typeof invoices>({ facets: 'id' })
// @ts-expect-error a summary of an undeclared field
defineList({ fields: { id: 'integer' }, summary: { all: ['totl', 'sum'] } })
