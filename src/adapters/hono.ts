import type { Context, MiddlewareHandler, TypedResponse } from 'hono'
import type { ContentfulStatusCode } from 'hono/utils/http-status'
import type { PaginateOptions } from '../call/call.js'
import { ClientGone } from '../call/hang-up.js'
import { Mount } from '../call/mount.js'
import { RequestError } from '../core/errors.js'
import type { Item, Reply, RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import { checkList } from '../list/define.js'
import { mediaType } from '../request/body.js'
import { hangUpOf } from './hono-request.js'
import {
  type BaseQuery,
  baseFrom,
  CLIENT_GONE,
  type ExportRouteOptions,
  prepareExportRoute,
  prepareListRoute,
  type Refused,
  refuseExport,
} from './routes.js'

/** A page or a refusal, as Hono's client `hc` sees them. */
type ListResponse<Page> = Response & (TypedResponse<Page, 200, 'json'> | TypedResponse<unknown, 400, 'json'>)

/**
 * Middleware that checks a request against `list`, answers refusals, and lets `paginate(query, c)` find the list.
 * @example app.get('/tracks', pagination(tracks), async (c) => c.json(await paginate(db('track'), c)))
 */
export function pagination(list: List): MiddlewareHandler {
  checkList(list, 'pagination()')
  return function pagination(c, next) {
    return serve(list, c, async () => {
      await next()
      // Hono has already caught what the handler threw, and let the app's error handler answer.
      if (c.error instanceof RequestError || c.error instanceof ClientGone) throw c.error
    })
  }
}

/**
 * A whole handler for a list route. An async callback returns `{ query }`, because awaiting a builder would run it.
 * @example app.get('/tracks', listRoute(tracks, () => db('track')))
 */
export function listRoute<L extends List, C extends Context = Context, Mapped = Item<L>>(
  list: L,
  query: (c: C) => BaseQuery,
  options: PaginateOptions<RowOf<L>, Mapped> = {},
): (c: C) => Promise<ListResponse<Reply<L, NoInfer<Mapped>>>> {
  const route = prepareListRoute(list, options)
  return async (c) => {
    await serve(route.list, c, async () => {
      const base = await baseFrom(query(c))
      c.res = c.json(await route.page(base.query, c))
    })
    return c.res as ListResponse<Reply<L, Mapped>>
  }
}

/**
 * A whole handler for a download of all that a request matches.
 * @example app.get('/tracks.csv', exportRoute(tracks, () => db('track'), { filename: 'tracks.csv' }))
 */
export function exportRoute<L extends List, C extends Context = Context>(
  list: L,
  query: (c: C) => BaseQuery,
  options: ExportRouteOptions<L, C> = {},
): (c: C) => Promise<Response> {
  const fileFor = prepareExportRoute(list, options)
  return async (c) => {
    const { signal } = c.req.raw
    try {
      const base = await baseFrom(query(c))
      const file = await fileFor(base.query, c, signal)
      c.res = c.newResponse(file.body, file)
    } catch (error) {
      if (signal.aborted && error === signal.reason) c.res = new Response(null, { status: CLIENT_GONE })
      else if (error instanceof RequestError) send(c, refuseExport(error, c.header))
      else throw error
    }
    return c.res
  }
}

/** Checks the request, lets `answer` set the reply, and puts a refusal in its place if either finds fault. */
async function serve(list: List, c: Context, answer: () => Promise<void>): Promise<void> {
  let protocolType: string | undefined
  const mount = new Mount(list, c, hangUpOf(c.req), {
    get: (name) => c.res.headers.get(name),
    set(name, value) {
      // `c.json` would overwrite it, so it waits for the reply.
      if (name === 'content-type') protocolType = value
      else c.header(name, value)
    },
  })
  try {
    await mount.query()
    await answer()
    if (protocolType && !c.error && mediaType(c.res.headers.get('content-type') ?? '') === 'application/json')
      c.header('content-type', protocolType)
  } catch (error) {
    if (error instanceof ClientGone) c.res = new Response(null, { status: CLIENT_GONE })
    else if (error instanceof RequestError) send(c, mount.refusal(error))
    else throw error
  }
}

function send(c: Context, { status, contentType, body }: Refused): void {
  // The headers of an earlier answer are kept, and its length would be wrong.
  c.header('content-length', undefined)
  c.res = c.body(JSON.stringify(body), status as ContentfulStatusCode, { 'content-type': contentType })
}
