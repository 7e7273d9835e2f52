// An app that uses every entry. scripts/try-installs.js compiles it under each way of resolving modules.
import type { Express } from 'express'
import type { FastifyInstance } from 'fastify'
import type { Hono } from 'hono'
import type { Knex } from 'knex'
import type Koa from 'koa'
import { dataTables, defineList, describeList, type Item, paginate } from 'pagewright'
import { adviseList } from 'pagewright/advisor'
import { buildQuery } from 'pagewright/client'
import { listRoute as expressRoute } from 'pagewright/express'
import plugin, { pagination } from 'pagewright/fastify'
import { connection } from 'pagewright/graphql'
import { listRoute as honoRoute } from 'pagewright/hono'
import { listRoute as koaRoute } from 'pagewright/koa'

// These are exported because a declaration file must be able to name their types.
export const list = defineList({ fields: { id: 'integer' } })
export const table = list.with({ protocol: dataTables() })
export const description = describeList(list)
export const item: Item<typeof list> = { id: 1 }

// @ts-expect-error
buildQuery<typeof list>({ sort: 'name' })

export async function use(db: Knex, express: Express, fastify: FastifyInstance, hono: Hono, koa: Koa): Promise<void> {
  const books = () => db('book')
  express.get('/', expressRoute(list, books))
  fastify.register(plugin).register(pagination)
  fastify.get('/', { config: { pagination: list } }, (request) => paginate(books(), request))
  hono.get('/', honoRoute(list, books))
  koa.use(koaRoute(list, books))
  await connection(books(), { first: 1 }, { list })
  await adviseList(books(), list)
}
