import type { PGlite } from '@electric-sql/pglite'
import type { Pool } from 'mysql2/promise'
import { defineList, paginate } from 'pagewright'
import { fromSql } from 'pagewright/sql'
import type { Sql, TransactionSql } from 'postgres'
import { expectTypeOf } from 'vitest'

declare const client: Pool | PGlite | Sql | TransactionSql

const list = defineList({ fields: { id: 'integer' } })
const { items } = await paginate(fromSql<{ id: number; tags: string[] }>(client, 'select * from t'), '', { list })
expectTypeOf(items[0]?.tags).toEqualTypeOf<string[] | undefined>()

const untyped = await paginate(fromSql(client, 'select * from t where a = :a', { a: 1 }), '', { list })
expectTypeOf(untyped.items[0]?.id).toEqualTypeOf<number | undefined>()

fromSql({ dialect: 'sqlite', query: (text, values) => [{ text: text.length, values: values.length }] }, 'select 1')
// @ts-expect-error an unknown dialect
fromSql({ dialect: 'oracle', query: () => [] }, 'select 1')
// @ts-expect-error a URL is no client
fromSql('postgres://localhost', 'select 1')
