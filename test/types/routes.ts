import Router from '@koa/router'
import express, { type Response } from 'express'
import fastify, { type FastifyRequest } from 'fastify'
import { type Context, Hono } from 'hono'
import { hc } from 'hono/client'
import type { Knex } from 'knex'
import Koa from 'koa'
import { type CursorEnvelope, dataTables, defineList, type PageEnvelope, paginate, type Reply } from 'pagewright'
import * as onExpress from 'pagewright/express'
import * as onFastify from 'pagewright/fastify'
import * as onHono from 'pagewright/hono'
import * as onKoa from 'pagewright/koa'
import { expectTypeOf } from 'vitest'

declare const db: Knex

const products = defineList({ fields: { id: 'integer', name: 'string', margin: { type: 'number', hidden: true } } })
const feed = products.with({ strategy: 'cursor' })
const table = products.with({ protocol: dataTables() })

type Product = { id: number; name: string | null }
type Page = Reply<typeof products>

// A reply follows its list's strategy and protocol, and holds its items or what `map` makes of them.
expectTypeOf<Page>().toEqualTypeOf<PageEnvelope<Product>>()
expectTypeOf<Reply<typeof feed>>().toEqualTypeOf<CursorEnvelope<Product>>()
expectTypeOf<Reply<typeof table>['data']>().toEqualTypeOf<Product[]>()
expectTypeOf<Reply<typeof products, string>['items']>().toEqualTypeOf<string[]>()

express().get('/', onExpress.pagination(products), async (req, res: Response<Page>) => {
  const page = await paginate(db('product'), req, { list: products })
  expectTypeOf(page).toEqualTypeOf<Page>()
  res.json(page)
  // @ts-expect-error the reply of another list
  res.json(await paginate(db('product'), req, { list: table }))
  // With no list named, nothing is known of the items.
  expectTypeOf((await paginate(db('product'), req)).items).toEqualTypeOf<Record<string, unknown>[]>()
})

fastify().get<{ Reply: Page }>('/', { config: { pagination: products } }, (request) =>
  paginate(db('product'), request, { list: products }),
)

type ByMaker = { Params: { id: string } }

const ofMaker = (request: FastifyRequest<ByMaker>) => db('product').where({ maker_id: request.params.id })
fastify()
  .get(
    '/',
    onFastify.listRoute(products, () => db('product')),
  )
  .get<{ Reply: Page }>(
    '/typed',
    { preHandler: async () => {} },
    onFastify.listRoute(products, () => db('product')),
  )
  .get('/makers/:id', onFastify.listRoute(products, ofMaker))
  .get(
    '/files/:id',
    onFastify.exportRoute(products, ofMaker, { filename: ({ params }) => `${params.id}.csv`, decimal: ',' }),
  )
expectTypeOf(onFastify.listRoute(products, ofMaker, { map: (row) => row.id })).returns.resolves.toEqualTypeOf<
  PageEnvelope<number>
>()

type Shop = { Variables: { shop: number } }

const hono = new Hono<Shop>()
  .get('/own', onHono.pagination(feed), async (c) => c.json(await paginate(db('product'), c, { list: feed })))
  .get(
    '/makers/:id',
    onHono.listRoute(products, (c: Context<Shop, '/makers/:id'>) => {
      expectTypeOf(c.var.shop).toEqualTypeOf<number>()
      expectTypeOf(c.req.param('id')).toEqualTypeOf<string>()
      return db('product')
    }),
  )
  .get(
    '/margins',
    onHono.listRoute(products, () => db('product'), { map: (row) => row.margin }),
  )
  .get(
    '/file',
    onHono.exportRoute(products, () => db('product'), { filename: (c) => `${c.var.shop}.csv` }),
  )

const client = hc<typeof hono>('/')
expectTypeOf((await (await client.own.$get()).json()).next_cursor).toEqualTypeOf<string | null>()
const byMaker = await client.makers[':id'].$get({ param: { id: '1' } })
if (byMaker.ok) expectTypeOf((await byMaker.json()).items).toEqualTypeOf<Product[]>()
const margins = await client.margins.$get()
if (margins.ok) expectTypeOf((await margins.json()).items).toEqualTypeOf<(number | null)[]>()

new Router<{ shop: number }>()
  .get('/own', onKoa.pagination(products), async (ctx) => {
    expectTypeOf(ctx.state.shop).toEqualTypeOf<number>()
    ctx.body = await paginate(db('product'), ctx, { list: products })
  })
  .get(
    '/makers/:id',
    onKoa.listRoute(products, (ctx) => db('product').where({ maker_id: ctx.params.id, shop: ctx.state.shop })),
  )
  .get(
    '/file',
    onKoa.exportRoute(products, () => db('product'), { filename: (ctx) => `${ctx.state.shop}.csv` }),
  )
new Koa().use(onKoa.pagination(products)).use(onKoa.listRoute(products, () => db('product')))
