// A Hono app may have no Node server behind it, so all is read from the Fetch request.
import type { HonoRequest } from 'hono'
import { ClientGone } from '../call/hang-up.js'
import type { Signal } from '../util/stopping.js'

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
