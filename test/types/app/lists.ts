import type { Knex } from 'knex'
import { defineList, type List } from 'pagewright'

export declare const db: Knex

export const tags = defineList({ fields: { id: 'integer', name: 'string', weight: 'decimal' } })

export const films = defineList({
  fields: {
    id: 'integer',
    name: 'string',
    length: 'integer',
    at: 'datetime',
    margin: { type: 'decimal', hidden: true },
    tag_count: { type: 'integer', aggregate: ['tags', 'count'] },
    heaviest: { type: 'decimal', aggregate: ['tags.weight', 'max'] },
  },
  relations: {
    main: { one: db('tag'), from: 'tag_id', to: 'id', list: tags },
    sequel: { one: db('film'), from: 'sequel_id', to: 'id', list: (): List => tags },
    tags: {
      many: db('tag'),
      from: 'id',
      to: 'id',
      through: { query: (shop: { id: number }) => db('film_tag').where(shop), from: 'film_id', to: 'tag_id' },
      list: tags,
    },
  },
  namedFilters: { min: ['id', '>='] },
  facets: { name: true },
  summary: { minutes: ['length', 'sum'] },
  groups: { name: true },
})
