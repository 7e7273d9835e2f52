import type { IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'
import { ConfigError } from '../core/errors.js'
import type { Limits } from '../core/options.js'
import type { MediaHeaders } from '../core/protocol.js'
import type { Params } from '../core/query.js'
import { hasMethod, isRecord } from '../util/values.js'
import { show } from '../util/wording.js'
import { adoptBody, type Body, FORM_TYPE, mediaType, parseBody } from './body.js'
import { type Entries, escapeRawBytes, parseForm } from './form.js'
import { inflate } from './inflate.js'
import { exceedsBytes } from './json.js'
import { createParams } from './params.js'
import { checkWholeForm } from './parsed-form.js'
import { checkLength, receive, tooLarge } from './receive.js'

/**
 * A request from Express, Fastify, Koa, Hono or `node:http`; a Fetch `Request`; a `URL` or `URLSearchParams`;
 * a query string; or a plain object of params.
 */
export type ListRequest = string | object

/** Any request, reduced to what a list reads of it. */
export interface Incoming {
  /** What stands before the `?`. */
  readonly path: string
  /** What stands after it, as sent. */
  readonly query: string
  /** The params, when the request is nothing else. */
  readonly entries?: Entries
  /** Present on a POST. */
  readonly body?: (limits: Limits) => Promise<Body>
}

// A body can be read only once, and a handler may page twice.
const bodies = new WeakMap<object, Promise<Body>>()

export function rememberBody(message: object, read: () => Promise<Body>): Promise<Body> {
  const body = bodies.get(message) ?? read()
  bodies.set(message, body)
  return body
}

// Requests are known by their methods, so that a client's params can never pass for one.
const isMessage = (value: unknown): value is IncomingMessage => hasMethod(value, 'on') && 'url' in (value as object)
const isFetchRequest = (value: unknown): value is Request =>
  hasMethod(value, 'clone') && 'bodyUsed' in (value as object)

/** The Node message that a framework's request is or wraps. */
export function messageOf(request: unknown): IncomingMessage | undefined {
  return isRecord(request) ? [request, request.raw, request.req].find(isMessage) : undefined
}

/** The Node message behind any request: also behind Hono's, and behind a Fetch request from `@hono/node-server`. */
export function nodeMessageBehind(request: unknown): IncomingMessage | undefined {
  if (!isRecord(request)) return undefined
  const fetched = fetchRequestOf(request)
  if (!fetched) return messageOf(request)
  // The server puts its message in Hono's `c.env`, and on the Fetch request under a symbol that it does not export.
  const kept = Object.getOwnPropertySymbols(fetched).map((symbol) => Reflect.get(fetched, symbol))
  return [isRecord(request.env) && request.env.incoming, ...kept].find(isMessage)
}

/** Hono's `c.req` for its context `c`; any other request as it is. */
const wrapperOf = (request: Record<string, unknown>) =>
  hasMethod(request.req, 'arrayBuffer') ? (request.req as typeof request) : request

function fetchRequestOf(request: unknown): Request | undefined {
  const wrapper = isRecord(request) ? wrapperOf(request) : undefined
  return [wrapper, wrapper?.raw].find(isFetchRequest)
}

/** The method of an HTTP request; `undefined` for mere params. */
export const methodOf = (request: unknown): string | undefined =>
  (messageOf(request) ?? fetchRequestOf(request))?.method

/** The media types that a request names; none for mere params. */
export function mediaHeadersOf(request: unknown): MediaHeaders {
  const message = messageOf(request)
  if (message) return { accept: message.headers.accept, contentType: message.headers['content-type'] }
  const headers = fetchRequestOf(request)?.headers
  return { accept: headers?.get('accept') ?? undefined, contentType: headers?.get('content-type') ?? undefined }
}

export function toIncoming(request: unknown): Incoming {
  if (typeof request === 'string') return fromText(request)
  if (request instanceof URL) return fromUrl(request.href)
  if (request instanceof URLSearchParams) return { path: '', query: String(request) }
  if (!isRecord(request) || hasMethod(request, 'then')) {
    const given = isRecord(request) ? 'a promise' : show(request)
    throw new ConfigError(
      `The request is ${given}. Pass the framework's request, a URL, a query string or an object of params.`,
    )
  }
  const message = messageOf(request)
  if (message) return fromNode(request, message)
  const fetched = fetchRequestOf(request)
  if (fetched) return fromFetch(wrapperOf(request), fetched)
  return { path: '', query: '', entries: Symbol.iterator in request ? (request as Entries) : Object.entries(request) }
}

/** The params that need no body. */
export const urlParams = (incoming: Incoming): Params => createParams(incoming.entries ?? parseForm(incoming.query))

export async function readParams(incoming: Incoming, limits: Limits): Promise<Params> {
  return incoming.body
    ? createParams(parseForm(incoming.query), (await incoming.body(limits)).entries)
    : urlParams(incoming)
}

// A bare query string may hold a `?` or a `#` in a value.
function fromText(text: string): Incoming {
  if (/^(\/|https?:\/\/)/i.test(text)) return fromUrl(text.split('#', 1)[0] ?? '')
  return { path: '', query: text.replace(/^[^=&?]*\?/, '') }
}

function fromUrl(url: string): Incoming {
  const at = url.indexOf('?')
  if (at < 0) return { path: url, query: '' }
  return { path: url.slice(0, at), query: url.slice(at + 1).split('#', 1)[0] ?? '' }
}

function fromNode(request: Record<string, unknown>, message: IncomingMessage): Incoming {
  const url = fromUrl(escapeRawBytes(String(request.originalUrl ?? message.url)))
  if (message.method !== 'POST') return url

  async function read(limits: Limits): Promise<Body> {
    const { 'content-type': type, 'content-length': length, 'content-encoding': encoding } = message.headers
    checkLength(Number(length), limits)
    if (message.readableEnded === false && !message.readableDidRead) {
      return parseBody(await inflate(await receive(message, limits), encoding, limits), type)
    }
    // Koa keeps the parsed body on `ctx.request`; `ctx.body` is its reply.
    const { body: parsed, rawBody } = isRecord(request.request) ? request.request : request
    if (mediaType(type) === FORM_TYPE) checkWholeForm(parsed, rawBody)
    // The length of a compressed body says little about what a parser has made of it.
    if (encoding && parsed instanceof Uint8Array) checkLength(parsed.length, limits)
    else if (encoding && parsed !== undefined && exceedsBytes(parsed, limits.body)) throw tooLarge(limits)
    if (parsed !== undefined) return adoptBody(parsed, type, Number(length))
    if (!Number(length) && !message.headers['transfer-encoding']) return parseBody('')
    throw consumed()
  }
  return { ...url, body: (limits) => rememberBody(message, () => read(limits)) }
}

function fromFetch(wrapper: Record<string, unknown>, request: Request): Incoming {
  if (request.method !== 'POST') return fromUrl(request.url)

  async function read(limits: Limits): Promise<Body> {
    const type = request.headers.get('content-type') ?? undefined
    checkLength(Number(request.headers.get('content-length')), limits)
    const parse = async (bytes: Buffer) =>
      parseBody(await inflate(bytes, request.headers.get('content-encoding'), limits), type)
    if (request.bodyUsed) {
      if (Object.is(wrapper, request)) throw consumed()
      const bytes = await keptByHono(wrapper, type)
      if (!request.headers.has('content-length')) checkLength(bytes.length, limits)
      return parse(bytes)
    }
    const copy = request.clone().body
    if (!copy) return parseBody('')
    const stream = Readable.fromWeb(copy as ReadableStream)
    return parse(await receive(stream, limits).finally(() => stream.destroy()))
  }
  return { ...fromUrl(request.url), body: (limits) => rememberBody(request, () => read(limits)) }
}

/** The bytes of a body that the app has read through Hono's `c.req`, which keeps it. */
async function keptByHono(wrapper: Record<string, unknown>, type: string | undefined): Promise<Buffer> {
  const [keptAs] = Object.keys(wrapper.bodyCache ?? {})
  if (wrapper.bodyCache && keptAs === undefined) throw consumed()
  const kept = wrapper as unknown as Request
  // Asked for the bytes of a form that it has kept only as `FormData`, Hono would write them anew as multipart.
  return keptAs === 'formData' && mediaType(type) === FORM_TYPE
    ? Buffer.from(String(new URLSearchParams([...(await kept.formData())] as string[][])))
    : Buffer.from(await kept.arrayBuffer())
}

const consumed = () =>
  new ConfigError(
    'The body of this request was read before paginate could read it. Pass the params that were read instead.',
  )
