// What Express and Koa share, as both hand out Node's own request and response.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { HangUp } from '../call/hang-up.js'
import { gainedCharset, Mount } from '../call/mount.js'
import type { RequestError } from '../core/errors.js'
import type { List } from '../core/list.js'
import { bodyValue } from '../request/body.js'
import { toIncoming } from '../request/incoming.js'
import { type Refused, refuseExport } from './routes.js'

/**
 * Mounts `list` on a framework's request and checks the request. If that has used up the body's stream, it gives the
 * body, for the adapter to put where handlers and later body parsers look for it.
 */
export async function admit(
  list: List,
  request: object,
  { req, res }: { req: IncomingMessage; res: ServerResponse },
  isCaught?: () => boolean,
): Promise<Record<string, unknown> | undefined> {
  const unread = req.method === 'POST' && !req.readableDidRead
  if (list.protocol.contentType) keepContentType(list, res)
  await new Mount(list, request, new HangUp(res, isCaught), {
    get: (name) => res.getHeader(name),
    set: (name, value) => res.setHeader(name, value),
  }).query()
  const body = unread && (await toIncoming(request).body?.(list.limits))
  return body ? bodyValue(body) : undefined
}

/** Frameworks add a charset to whatever type is set, and have no option against it. */
function keepContentType(list: List, res: ServerResponse): void {
  const setHeader = res.setHeader.bind(res)
  res.setHeader = (name, value) => setHeader(name, (gainedCharset(value, list) && list.protocol.contentType) || value)
}

/** Aborts once nothing more can be sent. */
export function whenClosed(res: ServerResponse): AbortSignal {
  const closed = new AbortController()
  if (res.destroyed) closed.abort()
  else res.on('close', () => closed.abort())
  return closed.signal
}

export function refuseNodeExport(error: RequestError, req: IncomingMessage, res: ServerResponse): Refused {
  // The rest of this body may never come, so the connection cannot serve another request.
  if (!req.complete) res.setHeader('connection', 'close')
  return refuseExport(error, (name, value) => res.setHeader(name, value))
}
