import type { FastifyPluginAsync, FastifyReply, FastifyRequest, preParsingHookHandler, RouteOptions } from 'fastify'
import plugin from 'fastify-plugin'
import { HangUp } from '../call/hang-up.js'
import { gainedCharset, Mount } from '../call/mount.js'
import { RequestError } from '../core/errors.js'
import type { List } from '../core/list.js'
import { toArray } from '../core/values.js'
import { checkList } from '../list/define.js'
import { takeBody } from './fastify-body.js'
import { swaggerTransform } from './fastify-swagger.js'

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Makes this a list route. */
    pagination?: List
  }
}

const CHECKS_ITSELF = Symbol('checks itself')

const refusals = new WeakMap<FastifyRequest, RequestError>()

/** Sets the status and headers of a refusal, and gives its body. */
function refuse(mount: Mount, error: RequestError, reply: FastifyReply): string {
  const { status, contentType, body } = mount.refusal(error)
  reply.code(status).type(contentType)
  return JSON.stringify(body)
}

/** Fastify's own HEAD routes fail on a `Response`, such as an export, but know to cancel its stream. */
function unwrap({ status, headers, body }: Response, reply: FastifyReply): unknown {
  reply.code(status)
  for (const [name, value] of headers) reply.header(name, value)
  return body ?? ''
}

function check(request: FastifyRequest, reply: FastifyReply, done: (error?: Error) => void): void {
  const mount = Mount.of(request) as Mount
  mount.query().then(
    () => done(),
    (error) => (error instanceof RequestError ? void reply.send(refuse(mount, error, reply)) : done(error)),
  )
}

const readBody: preParsingHookHandler = (request, _reply, payload, done) => {
  const list = request.routeOptions.config.pagination
  if (!list || request.method !== 'POST') return done(null, payload)
  takeBody(request, payload, list.limits).then((stream) => done(null, stream), done)
}

/**
 * Puts our hooks after a route's own, so that the body is read once they have decompressed it, and a refusal tells
 * nothing to a client whom they would turn away.
 */
function prepareRoute(route: RouteOptions): void {
  if (route.config?.pagination === undefined) return
  checkList(route.config.pagination, 'config.pagination')
  route.config = Object.assign({}, route.config, {
    [CHECKS_ITSELF]: true,
    swaggerTransform: swaggerTransform(route.config.pagination, route),
  })
  route.preParsing = [...toArray(route.preParsing), readBody]
  route.preHandler = [...toArray(route.preHandler), check]
}

const register: FastifyPluginAsync = async (app) => {
  app.addHook('onRoute', prepareRoute)

  app.addHook('preParsing', (request, reply, payload, done) => {
    const list = request.routeOptions.config.pagination
    if (!list) return done(null, payload)
    new Mount(list, request, new HangUp(reply.raw), {
      get: (name) => reply.getHeader(name),
      set: (name, value) => reply.removeHeader(name).header(name, value),
    })
    if (CHECKS_ITSELF in request.routeOptions.config) done(null, payload)
    else readBody.call(app, request, reply, payload, done)
  })

  // For routes declared before this plugin had loaded, which `onRoute` never saw.
  app.addHook('preHandler', (request, reply, done) =>
    Mount.of(request) && !(CHECKS_ITSELF in request.routeOptions.config) ? check(request, reply, done) : done(),
  )

  // A limit on rows is met only in the handler, and `onError` may not answer.
  app.addHook('onError', (request, _reply, error, done) => {
    if (error instanceof RequestError) refusals.set(request, error)
    done()
  })
  app.addHook('onSend', (request, reply, payload, done) => {
    const error = refusals.get(request)
    const mount = Mount.of(request)
    if (!mount) return done(null, payload)
    if (request.method === 'HEAD' && payload instanceof Response) return done(null, unwrap(payload, reply))
    const body = error ? refuse(mount, error, reply) : payload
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

export default pagination
