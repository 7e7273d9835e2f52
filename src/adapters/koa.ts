import { Readable } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'
import type { Middleware, ParameterizedContext } from 'koa'
import type { PaginateOptions } from '../call/call.js'
import { ClientGone } from '../call/hang-up.js'
import { Mount } from '../call/mount.js'
import { RequestError } from '../core/errors.js'
import type { RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import { isDownload } from '../export/file.js'
import { checkList } from '../list/define.js'
import { admit, refuseNodeExport, whenClosed } from './node-http.js'
import {
  type BaseQuery,
  baseFrom,
  CLIENT_GONE,
  type ExportRouteOptions,
  prepareExportRoute,
  prepareListRoute,
  type Refused,
} from './routes.js'

/**
 * Middleware that checks a request against `list`, answers refusals, and lets `paginate(query, ctx)` find the list.
 * @example
 * router.get('/tracks', pagination(tracks), async (ctx) => {
 *   ctx.body = await paginate(db('track'), ctx)
 * })
 */
export function pagination(list: List): Middleware {
  checkList(list, 'pagination()')
  return async function pagination(ctx, next) {
    try {
      const body = await admit(list, ctx, ctx)
      // A body parser that comes later finds this, and leaves the spent stream alone.
      if (body) Object.assign(ctx.request, { body })
      await next()
      if (isDownload(ctx.body)) sendFile(ctx, ctx.body)
    } catch (error) {
      const mount = Mount.of(ctx)
      if (error instanceof ClientGone) ctx.status = CLIENT_GONE
      else if (mount && error instanceof RequestError && !ctx.headerSent) send(ctx, mount.refusal(error))
      else throw error
    }
  }
}

/**
 * A whole handler for a list route. An async callback returns `{ query }`, because awaiting a builder would run it.
 * @example router.get('/tracks', listRoute(tracks, () => db('track')))
 */
export function listRoute<L extends List, Context extends ParameterizedContext = ParameterizedContext>(
  list: L,
  query: (ctx: Context) => BaseQuery,
  options: PaginateOptions<RowOf<L>> = {},
): (ctx: Context) => Promise<void> {
  const route = prepareListRoute(list, options)
  const paging = pagination(route.list)
  return (ctx) =>
    paging(ctx, async () => {
      const base = await baseFrom(query(ctx))
      ctx.body = await route.page(base.query, ctx)
    })
}

/**
 * A whole handler for a download of all that a request matches.
 * @example router.get('/tracks.csv', exportRoute(tracks, () => db('track'), { filename: 'tracks.csv' }))
 */
export function exportRoute<L extends List, Context extends ParameterizedContext = ParameterizedContext>(
  list: L,
  query: (ctx: Context) => BaseQuery,
  options: ExportRouteOptions<L, Context> = {},
): (ctx: Context) => Promise<void> {
  const fileFor = prepareExportRoute(list, options)
  return async (ctx) => {
    const closed = whenClosed(ctx.res)
    try {
      const base = await baseFrom(query(ctx))
      sendFile(ctx, await fileFor(base.query, ctx, closed))
    } catch (error) {
      if (closed.aborted && error === closed.reason) ctx.status = CLIENT_GONE
      else if (error instanceof RequestError) send(ctx, refuseNodeExport(error, ctx.req, ctx.res))
      else throw error
    }
  }
}

function sendFile(ctx: ParameterizedContext, file: Response): void {
  ctx.set(Object.fromEntries(file.headers))
  const body = Readable.fromWeb(file.body as ReadableStream)
  // Compression middleware and Koa 3.0 use `pipe()`, which passes on no error and would leave the client waiting.
  body.once('error', (error) => ctx.res.destroy(error))
  ctx.body = body
}

function send(ctx: ParameterizedContext, { status, contentType, body }: Refused): void {
  ctx.status = status
  ctx.set('content-type', contentType)
  ctx.body = JSON.stringify(body)
}
