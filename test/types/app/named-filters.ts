import { defineList, type NamedFilter, type SqlFilterTools, type SqlTools } from 'pagewright'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

const fields = { id: 'integer' } as const
const schema = z.string()

type Shop = { store: number }

export const list = defineList({
  fields,
  namedFilters: {
    untypedWhere: {
      schema,
      where: (query, value, { column, context }) => {
        expectTypeOf(value).toEqualTypeOf<string>()
        expectTypeOf(context).toBeUnknown()
        return query.where(column('id'), '=', value)
      },
    },
    untypedSql: {
      schema,
      sql: (value, { sql, context }) => {
        expectTypeOf(context).toBeUnknown()
        return sql`id = ${value satisfies string}`
      },
    },
    bare: {
      schema,
      where: (query, value, { context }: { context: Shop }) => query.where(value satisfies string, context.store),
    },
    bareSql: {
      schema,
      sql: (value, { sql, context }: { sql: SqlTools['sql']; context: { user: string } }) =>
        sql`${value satisfies string} = ${context.user}`,
    },
    whole: {
      schema,
      where: (query, _, { column, context }: SqlFilterTools<Shop>) => query.where(column('id'), '=', context.store),
    },
    wholeSql: { schema, sql: (_, { sql, context }: SqlTools<Shop>) => sql`store = ${context.store}` },
    plain: { schema, filter: (value) => ['id', value] },
    min: ['id', '>='],
  },
})

export const variant = list.with({
  namedFilters: { own: { schema, where: (query, _, { context }: { context: Shop }) => query.where(context) } },
})

const shared: NamedFilter<'id', string, Shop> = { schema, sql: (_, { sql, context }) => sql`store = ${context.store}` }
export const sharing = defineList({ fields, namedFilters: { shared } })

// @ts-expect-error a tool that `where` is not given
defineList({ fields, namedFilters: { x: { schema, where: (_, __, tools: { context: Shop; user: string }) => tools } } })
// @ts-expect-error `sql` must give SQL
defineList({ fields, namedFilters: { x: { schema, sql: (_, { context }: { context: Shop }) => context.store } } })
// @ts-expect-error a schema with no function
defineList({ fields, namedFilters: { x: { schema } } })
