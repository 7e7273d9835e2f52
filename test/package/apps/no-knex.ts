// An app with no Knex installed. scripts/try-installs.js adds an export of each entry, and compiles and loads it.
import { applyFilters, defineList, exportList, fromArray, paginate, parseQuery } from 'pagewright'
import { adviseList, suggestList } from 'pagewright/advisor'
import { listRoute } from 'pagewright/express'
import { z } from 'zod'

export const list = defineList({
  fields: { id: 'integer' },
  namedFilters: {
    above: { schema: z.coerce.number(), sql: (id, { sql, column }) => sql`${column('id')} > ${id.toFixed()}` },
  },
})

export async function use(): Promise<string | undefined> {
  const books = fromArray([{ id: 1, title: 'Emma' }])
  listRoute(list, () => books)
  // @ts-expect-error
  await paginate(42, '')
  // @ts-expect-error
  await exportList({ table: 'book' }, '', { list })
  // @ts-expect-error
  listRoute(list, () => 'select * from book')
  // @ts-expect-error
  defineList({ fields: { id: 'integer' }, relations: { next: { one: 42, from: 'id', to: 'id', list } } })
  // @ts-expect-error
  defineList({ fields: { id: 'integer' }, namedFilters: { id: { schema: z.string(), sql: (id) => `id = ${id}` } } })
  // @ts-expect-error
  applyFilters(books, await parseQuery('', list))
  // @ts-expect-error
  await adviseList(42, list)
  // @ts-expect-error
  await suggestList(42, 'book')

  const { items } = await paginate(books, '', { list })
  // @ts-expect-error
  items[0]?.author
  return items[0]?.title
}
