import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type { ReadableStream } from 'node:stream/web'
import type { Request, RequestHandler, Response } from 'express'
import type { PaginateOptions } from '../call/call.js'
import { ClientGone } from '../call/hang-up.js'
import { Mount } from '../call/mount.js'
import { RequestError } from '../core/errors.js'
import type { RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import { checkList } from '../list/define.js'
import { guardRequest, type Rescue } from './express-guard.js'
import { admit, refuseNodeExport, whenClosed } from './node-http.js'
import {
  type BaseQuery,
  baseFrom,
  type ExportRouteOptions,
  prepareExportRoute,
  prepareListRoute,
  type Refused,
} from './routes.js'

/**
 * Middleware that checks a request against `list`, answers refusals, and lets `paginate(query, req)` find the list.
 * @example app.get('/tracks', pagination(tracks), async (req, res) => res.json(await paginate(db('track'), req)))
 */
export function pagination(list: List): RequestHandler {
  checkList(list, 'pagination()')
  return function pagination(req, res, next) {
    check(list, req, res, guardRequest(req, rescue)).then(
      () => next(),
      (error) => rescue(error, req, res, next),
    )
  }
}

/**
 * A whole handler for a list route. An async callback returns `{ query }`, because awaiting a builder would run it.
 * @example app.get('/tracks', listRoute(tracks, () => db('track')))
 */
export function listRoute<L extends List>(
  list: L,
  query: (req: Request, res: Response) => BaseQuery,
  options: PaginateOptions<RowOf<L>> = {},
): RequestHandler {
  const route = prepareListRoute(list, options)

  async function serve(req: Request, res: Response): Promise<void> {
    await check(route.list, req, res)
    const base = await baseFrom(query(req, res))
    if (!res.headersSent) res.json(await route.page(base.query, req))
  }
  return (req, res, next) => void serve(req, res).catch((error) => rescue(error, req, res, next))
}

/**
 * A whole handler for a download of all that a request matches.
 * @example app.get('/tracks.csv', exportRoute(tracks, () => db('track'), { filename: 'tracks.csv' }))
 */
export function exportRoute<L extends List>(
  list: L,
  query: (req: Request, res: Response) => BaseQuery,
  options: ExportRouteOptions<L, Request> = {},
): RequestHandler {
  const fileFor = prepareExportRoute(list, options)

  async function serve(req: Request, res: Response, closed: AbortSignal): Promise<void> {
    const base = await baseFrom(query(req, res))
    if (res.headersSent) return
    const file = await fileFor(base.query, req, closed)
    for (const [name, value] of file.headers) res.setHeader(name, value)
    await pipeline(Readable.fromWeb(file.body as ReadableStream), res)
  }

  return (req, res, next) => {
    const closed = whenClosed(res)
    serve(req, res, closed).catch((error) => {
      if (error === closed.reason || error?.code === 'ERR_STREAM_PREMATURE_CLOSE') return
      if (!(error instanceof RequestError) || res.headersSent) return next(error)
      send(res, refuseNodeExport(error, req, res))
    })
  }
}

async function check(list: List, req: Request, res: Response, isCaught?: () => boolean): Promise<void> {
  const body = await admit(list, req, { req, res }, isCaught)
  // `_body` tells Express 4's parsers, if one comes later, that the stream is spent.
  if (body) Object.assign(req, { body, _body: true })
}

const rescue: Rescue = (error, req, res, next) => {
  if (error instanceof ClientGone) return
  const mount = Mount.of(req)
  if (!mount || !(error instanceof RequestError) || res.headersSent) return next(error)
  send(res, mount.refusal(error))
}

function send(res: Response, { status, contentType, body }: Refused): void {
  res.status(status).type(contentType).send(JSON.stringify(body))
}
