// A Hono app may have no Node server behind it, so all is read from the Fetch request.
import type { HonoRequest } from 'hono'
import { ClientGone } from '../call/hang-up.js'
import type { Limits } from '../core/options.js'
import type { Signal } from '../core/stopping.js'
import { FORM_TYPE, mediaType, parseBody } from '../request/body.js'
import { rememberBody } from '../request/incoming.js'
import { inflate } from '../request/inflate.js'
import { checkLength } from '../request/receive.js'

/** Hono's own error handler logs every error that cannot answer for itself. */
class AnsweredHangUp extends ClientGone {
  getResponse(): Response {
    return new Response(null, { status: this.status })
  }
}

/** The request's signal, with an error for its reason: a server may give mere text, which Hono would not catch. */
export function hangUpOf({ raw: { signal } }: HonoRequest): Signal {
  let reason: Error | undefined
  return {
    get aborted() {
      return signal.aborted
    },
    get reason() {
      reason ??= new AnsweredHangUp('The client closed the connection.')
      return reason
    },
    addEventListener: (type, listener) => signal.addEventListener(type, listener),
    removeEventListener: (type, listener) => signal.removeEventListener(type, listener),
  }
}

/** Takes a body that earlier middleware has read from Hono's cache, and holds it to the list's limit. */
export function adoptCachedBody(request: HonoRequest, limits: Limits): void {
  if (request.method !== 'POST' || !request.raw.bodyUsed || Object.keys(request.bodyCache).length === 0) return
  const type = request.header('content-type')

  // Asked for the bytes of a form that it has kept only as `FormData`, Hono would write them anew as multipart.
  const isKeptAsForm = mediaType(type) === FORM_TYPE && Object.keys(request.bodyCache)[0] === 'formData'
  async function read() {
    const bytes = isKeptAsForm
      ? Buffer.from(String(new URLSearchParams([...(await request.formData())] as string[][])))
      : Buffer.from(await request.arrayBuffer())
    checkLength(Number(request.header('content-length') ?? bytes.length), limits)
    return parseBody(await inflate(bytes, request.header('content-encoding'), limits), isKeptAsForm ? FORM_TYPE : type)
  }
  // A refusal is remembered too, and met when the request is checked.
  rememberBody(request.raw, read).catch(() => {})
}
