import { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import type { Limits } from '../core/options.js'
import { type Body, bodyValue, FORM_TYPE, isReadable, mediaType, parseBody } from '../request/body.js'
import { rememberBody } from '../request/incoming.js'
import { checkEncoding, checkLength, receive } from '../request/receive.js'

/**
 * Reads a list route's POST body, and gives Fastify a stream that its own parsers accept.
 * Adding a form parser instead would change the routes that are no lists.
 */
export async function takeBody(request: FastifyRequest, payload: Readable, limits: Limits): Promise<Readable> {
  const { headers } = request.raw
  const type = mediaType(headers['content-type'])
  const appParses = type !== '' && request.server.hasContentTypeParser(type)
  if (appParses && !isReadable(type)) return payload

  let bytes: Buffer | undefined
  async function read(): Promise<Body> {
    checkLength(Number(headers['content-length']), limits)
    if (payload === request.raw) checkEncoding(headers['content-encoding'])
    bytes = await receive(payload, limits)
    return parseBody(bytes, headers['content-type'])
  }
  // A refusal is remembered too, and answered once the app's own hooks have run.
  const body = await rememberBody(request.raw, read).catch(() => undefined)

  const replay = (content: Buffer) =>
    Object.assign(Readable.from([content], { objectMode: false }), {
      receivedEncodedLength: Number(headers['content-length'] ?? content.length),
    })
  if (bytes && body?.format === 'form' && type === FORM_TYPE && appParses) return replay(bytes)
  const json = Buffer.from(toJson(body))
  request.headers = { 'content-type': 'application/json', 'content-length': String(json.length) }
  return Object.assign(replay(json), { receivedEncodedLength: json.length })
}

function toJson(body: Body | undefined): string {
  try {
    return JSON.stringify(body ? bodyValue(body) : {})
  } catch {
    // Too deep to write again. The list's own limits will refuse it if it matters.
    return '{}'
  }
}
