import type { Knex } from 'knex'
import { defineList } from 'pagewright'
import { buildQuery, fetchAll } from 'pagewright/client'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

declare const db: Knex

const tags = defineList({ fields: { id: 'integer', label: 'string' } })
const list = defineList({
  fields: {
    id: 'integer',
    name: 'string',
    at: 'datetime',
    role: { type: 'string', filter: ['='], sort: false },
    margin: { type: 'number', hidden: true },
  },
  relations: {
    tags: { many: db('tag'), from: 'id', to: 'item_id', list: tags },
    main: { one: db('tag'), from: 'tag_id', to: 'id', list: tags },
  },
  namedFilters: {
    min: ['id', '>='],
    tier: { schema: z.enum(['low']), filter: (tier) => ['name', tier satisfies 'low'] },
  },
})
const build = buildQuery<typeof list>

build({ page: 1, sort: ['-name', 'main.label'], fields: ['id', 'tags.label'], includes: 'tags', min: 3, tier: 'low' })
build({
  filters: [
    ['at', '>', new Date()],
    ['or not'],
    [
      ['id', [1, 2]],
      ['name,role', 'like', 'a'],
    ],
    ['tags', 'all', ['label', null]],
  ],
})
buildQuery({ sort: '-anything', filters: ['anything', '>', 1], other: 2 })

// @ts-expect-error a misspelt field
build({ filters: ['nme', 'a'] })
// @ts-expect-error a value of the wrong type
build({ filters: [['id', '>', 'one']] })
// @ts-expect-error one value where two are needed
build({ filters: ['id', 'between', [1]] })
// @ts-expect-error an operator that the field does not allow
build({ filters: ['role', 'like', 'a'] })
// @ts-expect-error a hidden field
build({ filters: ['margin', 1] })
// @ts-expect-error a field of the wrong list
build({ filters: ['tags', 'any', ['name', 'a']] })
// @ts-expect-error a field that cannot be sorted on
build({ sort: ['role'] })
// @ts-expect-error a sort through many
build({ sort: ['tags.label'] })
// @ts-expect-error an unknown include
build({ includes: ['tag'] })
// @ts-expect-error an unknown param
build({ max: 3 })
// @ts-expect-error a named filter's value of the wrong type
build({ min: 'three' })

expectTypeOf(await fetchAll('', { items: (body: { rows: string[] }) => body.rows })).toEqualTypeOf<string[]>()

build({ filters: { name: 'a', id: { gte: 1, nin: [3] }, 'main.label': null } })
// @ts-expect-error a value of the wrong type in an object
build({ filters: { id: { gte: 'one' } } })
// @ts-expect-error a misspelt field in an object
build({ filters: { nme: 'a' } })
