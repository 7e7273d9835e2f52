import { buildQuery } from 'pagewright/client'
import type { films } from './lists.js'

const build = buildQuery<typeof films>

declare const page: number | undefined

build({ page, size: undefined, sort: undefined, filters: undefined, search: undefined, fields: undefined })
build({ includes: undefined, facets: undefined, summary: undefined, group: undefined, min: undefined })
build({ after: undefined, before: undefined })
build({ filters: { name: undefined, length: { gte: page, lt: 90 } } })
buildQuery({ page, other: undefined })

// @ts-expect-error a condition needs its value
build({ filters: ['id', '>', page] })
// @ts-expect-error a group has no gaps
build({ filters: [undefined, ['id', 1]] })
