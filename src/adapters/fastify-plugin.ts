import type { FastifyPluginAsync, FastifyReply, FastifyRequest, preParsingHookHandler, RouteOptions } from 'fastify'
import plugin from 'fastify-plugin'
import { HangUp } from '../call/hang-up.js'
import { gainedCharset, Mount } from '../call/mount.js'
import { RequestError } from '../core/errors.js'
import type { List } from '../core/list.js'
import { isDownload } from '../export/file.js'
import { checkList } from '../list/define.js'
import { describeExport, describeList } from '../response/openapi.js'
import { toArray } from '../util/values.js'
import { takeBody } from './fastify-body.js'
import { swaggerTransform } from './fastify-swagger.js'
import type { Refused } from './routes.js'

/** What a route serves: pages of a list, or a file of the media type `fileType`. */
interface Served {
  readonly list: List
  readonly fileType?: string
}

/** In the config of a route that `onRoute` has prepared: its list. */
const PREPARED = Symbol('prepared')

const handlers = new WeakMap<object, Served>()
const refusals = new WeakMap<FastifyRequest, RequestError>()

/** Tells the plugin what a handler serves, so that its route needs no `config.pagination`. */
export function declare<Handler extends object>(handler: Handler, served: Served): Handler {
  handlers.set(handler, served)
  return handler
}

export const mountOn = (list: List, request: FastifyRequest, reply: FastifyReply): Mount =>
  new Mount(list, request, new HangUp(reply.raw), {
    get: (name) => reply.getHeader(name),
    set: (name, value) => reply.removeHeader(name).header(name, value),
  })

/** Sets the status and headers of a refusal, and gives its body. */
export function prepare(reply: FastifyReply, { status, contentType, body }: Refused): string {
  reply.code(status).type(contentType)
  return JSON.stringify(body)
}

/** Sets the status and headers of a download, and gives its stream. Fastify's HEAD routes fail on a `Response`. */
export function unwrap({ status, headers, body }: Response, reply: FastifyReply): unknown {
  reply.code(status)
  for (const [name, value] of headers) reply.header(name, value)
  return body ?? ''
}

function check(request: FastifyRequest, reply: FastifyReply, done: (error?: Error) => void): void {
  const mount = Mount.of(request) as Mount
  mount.query().then(
    () => done(),
    (error) => (error instanceof RequestError ? void reply.send(prepare(reply, mount.refusal(error))) : done(error)),
  )
}

const readBody: preParsingHookHandler = (request, _reply, payload, done) => {
  const { config } = request.routeOptions
  const list = PREPARED in config ? (config[PREPARED] as List) : config.pagination
  if (!list || request.method !== 'POST') return done(null, payload)
  takeBody(request, payload, list.limits).then((stream) => done(null, stream), done)
}

/**
 * Puts our hooks after a route's own, so that the body is read once they have decompressed it, and a refusal tells
 * nothing to a client whom they would turn away.
 */
function prepareRoute(route: RouteOptions): void {
  const declared = handlers.get(route.handler)
  const list = declared?.list ?? route.config?.pagination
  if (list === undefined) return
  checkList(list, 'config.pagination')
  route.config = Object.assign({}, route.config, {
    [PREPARED]: list,
    // An export has no page, so it is not checked or refused as one.
    pagination: declared?.fileType ? undefined : list,
    swaggerTransform: swaggerTransform(
      () => (declared?.fileType ? describeExport(list, declared.fileType) : describeList(list)),
      route,
    ),
  })
  route.preParsing = [...toArray(route.preParsing), readBody]
  if (!declared) route.preHandler = [...toArray(route.preHandler), check]
}

const register: FastifyPluginAsync = async (app) => {
  app.addHook('onRoute', prepareRoute)

  app.addHook('preParsing', (request, reply, payload, done) => {
    const list = request.routeOptions.config.pagination
    if (!list) return done(null, payload)
    mountOn(list, request, reply)
    if (PREPARED in request.routeOptions.config) done(null, payload)
    else readBody.call(app, request, reply, payload, done)
  })

  // For routes declared before this plugin had loaded, which `onRoute` never saw.
  app.addHook('preHandler', (request, reply, done) =>
    Mount.of(request) && !(PREPARED in request.routeOptions.config) ? check(request, reply, done) : done(),
  )

  // A limit on rows is met only in the handler, and `onError` may not answer.
  app.addHook('onError', (request, _reply, error, done) => {
    if (error instanceof RequestError) refusals.set(request, error)
    done()
  })
  app.addHook('onSend', (request, reply, payload, done) => {
    const mount = Mount.of(request)
    if (isDownload(payload) || (mount && request.method === 'HEAD' && payload instanceof Response))
      return done(null, unwrap(payload as Response, reply))
    if (!mount) return done(null, payload)
    const error = refusals.get(request)
    const body = error ? prepare(reply, mount.refusal(error)) : payload
    if (gainedCharset(reply.getHeader('content-type'), mount.list))
      reply.header('content-type', mount.list.protocol.contentType)
    done(null, body)
  })
}

/**
 * Checks requests on routes that say `config: { pagination: list }`, answers refusals, and lets
 * `paginate(query, request)` find the list. Other routes are left alone.
 * @example
 * await app.register(pagination)
 * app.get('/tracks', { config: { pagination: tracks } }, (request) => paginate(db('track'), request))
 */
export const pagination: FastifyPluginAsync = plugin(register, { name: 'pagewright', fastify: '5.x' })
