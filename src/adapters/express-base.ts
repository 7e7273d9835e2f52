import type { Request, Response } from 'express'
import type { Query } from '../core/relation.js'
import { isRecord } from '../core/values.js'

/** Gives a request's base query. An async callback returns `{ query }`, because awaiting a builder would run it. */
export type QueryOf = (req: Request, res: Response) => Query | { query: Query } | Promise<{ query: Query }>

export async function baseFor(query: QueryOf, req: Request, res: Response): Promise<{ query: Query }> {
  const returned = query(req, res)
  const given = returned instanceof Promise ? await returned : returned
  return isRecord(given) && 'query' in given ? (given as { query: Query }) : { query: given as Query }
}
