import { defineList, type Item, paginate } from 'pagewright'
import { buildQuery } from 'pagewright/client'
import { expectTypeOf } from 'vitest'
import { db, films, tags } from './lists.js'

type Film = Item<typeof films>

expectTypeOf<Film['tag_count']>().toEqualTypeOf<number>()
expectTypeOf<Film['heaviest']>().toEqualTypeOf<string | null>()
expectTypeOf<Film['tags']>().toEqualTypeOf<Item<typeof tags>[] | undefined>()

const page = await paginate(db('film'), { includes: 'none' }, { list: films })
if (!page.group) expectTypeOf(page.items).toEqualTypeOf<Film[]>()
await paginate(db('film'), { includes: ['none'] }, { list: films })

const build = buildQuery<typeof films>
build({ includes: 'none' })
build({ includes: ['none'] })
buildQuery<typeof tags>({ includes: 'none' })
build({
  sort: '-tag_count',
  filters: [
    ['heaviest', '>', '1.5'],
    ['tags', 'any', ['name', 'a']],
  ],
})
// @ts-expect-error `none` is no field
build({ fields: 'none' })
// @ts-expect-error a count is a number
build({ filters: ['tag_count', '>', 'one'] })

const fields = { id: 'integer' } as const
const link = { from: 'id', to: 'id', list: tags }
const through = { query: db('film_tag'), from: 'film_id', to: 'tag_id' }
defineList({ fields, relations: { tags: { ...link, many: db('tag'), through } } })
// @ts-expect-error only a `many` has a junction
defineList({ fields, relations: { tag: { ...link, one: db('tag'), through } } })
// @ts-expect-error a junction needs both its columns
defineList({ fields, relations: { tags: { ...link, many: db('tag'), through: { query: db('t'), from: 'film_id' } } } })
// @ts-expect-error an unknown aggregate
defineList({ fields: { ...fields, n: { type: 'integer', aggregate: ['tags', 'median'] } } })
