// What the samples in the docs take for granted.
import type { Express, Request, RequestHandler } from 'express'
import type { FastifyInstance } from 'fastify'
import type { Knex } from 'knex'
import type * as core from 'pagewright'
import type * as adapter from 'pagewright/express'

type Of<F extends core.Fields> = ReturnType<typeof core.defineList<F, 'id'>>

declare global {
  const app: Express
  const fastify: FastifyInstance
  const req: Request
  const Track: typeof import('objection').Model
  const db: Knex
  const tracks: Of<{ id: 'integer'; name: 'string'; price: 'decimal' }>
  const cities: Of<{ id: 'integer'; name: 'string' }>
  const newSecret: string
  const oldSecret: string
  const signIn: RequestHandler
  function mayRead(req: Request, id: number): boolean

  const { applyFilters, dataTables, decodeCursor, defineList, encodeCursor, paginate, parseQuery, select2 }: typeof core
  const { listRoute }: typeof adapter
  type Item<L extends core.List> = core.Item<L>
}
