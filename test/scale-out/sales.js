import { defineList } from 'pagewright'

export const sales = defineList({
  fields: { id: 'integer', shop_id: 'integer', amount: { type: 'integer', nullable: false }, rating: 'integer' },
  facets: { shop_id: true, rating: true },
  summary: { revenue: ['amount', 'sum'] },
})
