import { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import type { Limits } from '../core/options.js'
import { type Body, bodyValue, FORM_TYPE, isReadable, mediaType, parseBody } from '../request/body.js'
import { rememberBody } from '../request/incoming.js'
import { inflate } from '../request/inflate.js'
import { checkLength, receive } from '../request/receive.js'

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
    // Another stream comes from a hook that has decoded the body.
    const encoding = payload === request.raw ? headers['content-encoding'] : undefined
    bytes = await inflate(await receive(payload, limits), encoding, limits)
    return parseBody(bytes, headers['content-type'])
  }
  // A refusal is remembered too, and answered once the app's own hooks have run.
  const body = await rememberBody(request.raw, read).catch(() => undefined)
  if (!bytes && payload !== request.raw) {
    // A small body can inflate without end, so the rest of a refused one is dropped as it came.
    payload.pause()
    request.raw.unpipe().resume()
  }

  // Later hooks must not decompress it again.
  const plain = { 'content-encoding': undefined }
  request.headers = plain
  const replay = (content: Buffer) =>
    Object.assign(Readable.from([content], { objectMode: false }), {
      receivedEncodedLength: Number(headers['content-length'] ?? content.length),
    })
  if (bytes && body?.format === 'form' && type === FORM_TYPE && appParses) return replay(bytes)
  const json = Buffer.from(toJson(body))
  request.headers = { ...plain, 'content-type': 'application/json', 'content-length': String(json.length) }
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
