import type { FastifyReply, FastifyRequest } from 'fastify'
import type { PaginateOptions } from '../call/call.js'
import { Mount } from '../call/mount.js'
import { RequestError } from '../core/errors.js'
import type { Item, Reply, RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import { fileTypeOf } from '../export/file.js'
import { declare, mountOn, pagination, prepare, unwrap } from './fastify-plugin.js'
import { refuseNodeExport, whenClosed } from './node-http.js'
import {
  type BaseQuery,
  baseFrom,
  CLIENT_GONE,
  type ExportRouteOptions,
  prepareExportRoute,
  prepareListRoute,
} from './routes.js'

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Makes this a list route. */
    pagination?: List
  }
}

export { pagination }
export default pagination

/**
 * Runs a route's callback, and gives `undefined` if that has answered the request itself. `reply.sent` cannot tell
 * while an `onSend` hook is at work, and rows that were sent meanwhile could overtake the callback's refusal.
 */
async function unlessAnswered(reply: FastifyReply, callback: () => BaseQuery) {
  const { send } = reply
  let answered = false
  reply.send = (payload) => {
    answered = true
    return send.call(reply, payload)
  }
  const base = await baseFrom(callback())
  return answered || reply.sent ? undefined : base
}

/**
 * A whole handler for a list route. An async callback returns `{ query }`, because awaiting a builder would run it.
 * Register the `pagination` plugin first, so that the route takes forms and `@fastify/swagger` documents it.
 * @example app.get('/tracks', listRoute(tracks, () => db('track')))
 */
export function listRoute<L extends List, Request extends FastifyRequest = FastifyRequest, Mapped = Item<L>>(
  list: L,
  query: (request: Request, reply: FastifyReply) => BaseQuery,
  options: PaginateOptions<RowOf<L>, Mapped> = {},
): (request: Request, reply: FastifyReply) => Promise<Reply<L, NoInfer<Mapped>>> {
  const route = prepareListRoute(list, options)

  async function serve(request: Request, reply: FastifyReply): Promise<unknown> {
    const mounted = Mount.of(request)
    const mount = mounted?.list === route.list ? mounted : mountOn(route.list, request, reply)
    // With no plugin to take it off again, Fastify must not add a charset, and under a serializer it adds none.
    if (!mounted && list.protocol.contentType)
      reply.serializer((body) => (typeof body === 'string' ? body : JSON.stringify(body)))
    try {
      await mount.query()
      const base = await unlessAnswered(reply, () => query(request, reply))
      return base ? await route.page(base.query, request) : reply
    } catch (error) {
      if (!(error instanceof RequestError)) throw error
      return prepare(reply, mount.refusal(error))
    }
  }
  return declare(serve, { list: route.list }) as (request: Request, reply: FastifyReply) => Promise<Reply<L, Mapped>>
}

/**
 * A whole handler for a download of all that a request matches.
 * Register the `pagination` plugin first, so that the route takes forms and `@fastify/swagger` documents it.
 * @example app.get('/tracks.csv', exportRoute(tracks, () => db('track'), { filename: 'tracks.csv' }))
 */
export function exportRoute<L extends List, Request extends FastifyRequest = FastifyRequest>(
  list: L,
  query: (request: Request, reply: FastifyReply) => BaseQuery,
  options: ExportRouteOptions<L, Request> = {},
): (request: Request, reply: FastifyReply) => Promise<unknown> {
  const fileFor = prepareExportRoute(list, options)

  async function serve(request: Request, reply: FastifyReply): Promise<unknown> {
    const closed = whenClosed(reply.raw)
    try {
      const base = await unlessAnswered(reply, () => query(request, reply))
      return base ? unwrap(await fileFor(base.query, request, closed), reply) : reply
    } catch (error) {
      if (closed.aborted && error === closed.reason) return reply.code(CLIENT_GONE).send()
      if (!(error instanceof RequestError)) throw error
      return prepare(reply, refuseNodeExport(error, request.raw, reply.raw))
    }
  }
  return declare(serve, { list, fileType: fileTypeOf(options) })
}
