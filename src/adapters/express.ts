import type { Request, RequestHandler, Response } from 'express'
import type { PaginateOptions } from '../call/call.js'
import { ClientGone, HangUp } from '../call/hang-up.js'
import { gainedCharset, Mount } from '../call/mount.js'
import { RequestError } from '../core/errors.js'
import type { RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import { checkList, resized } from '../list/define.js'
import { paginate } from '../paginate.js'
import { bodyValue } from '../request/body.js'
import { toIncoming } from '../request/incoming.js'
import { baseFor, type QueryOf } from './express-base.js'
import { guardRequest, type Rescue } from './express-guard.js'

export { exportRoute } from './express-export.js'

/**
 * Middleware that checks a request against `list`, answers refusals, and lets `paginate(query, req)` find the list.
 * @example app.get('/tracks', pagination(tracks), async (req, res) => res.json(await paginate(db('track'), req)))
 */
export function pagination(list: List): RequestHandler {
  checkList(list, 'pagination()')
  return function pagination(req, res, next) {
    admit(list, req, res, guardRequest(req, rescue)).then(
      () => next(),
      (error) => rescue(error, req, res, next),
    )
  }
}

/**
 * A whole handler for a list route. An async callback returns `{ query }`, because awaiting a builder would run it.
 * @example app.get('/tracks', listRoute(tracks, () => db('track')))
 */
export function listRoute<L extends List>(
  list: L,
  query: QueryOf,
  options: PaginateOptions<RowOf<L>> = {},
): RequestHandler {
  checkList(list, 'listRoute()')
  const { defaultSize, maxSize, ...rest } = options
  const sized = resized(list, { defaultSize, maxSize })

  async function serve(req: Request, res: Response): Promise<void> {
    await admit(sized, req, res)
    const base = await baseFor(query, req, res)
    if (res.headersSent) return
    res.json(await paginate(base.query, req, rest as PaginateOptions))
  }
  return (req, res, next) => void serve(req, res).catch((error) => rescue(error, req, res, next))
}

async function admit(list: List, req: Request, res: Response, isCaught?: () => boolean): Promise<void> {
  const unread = req.method === 'POST' && !req.readableDidRead
  if (list.protocol.contentType) keepContentType(list, res)
  await new Mount(list, req, new HangUp(res, isCaught), {
    get: (name) => res.getHeader(name),
    set: (name, value) => res.setHeader(name, value),
  }).query()
  const body = unread && (await toIncoming(req).body?.(list.limits))
  // `_body` tells Express 4's parsers, if one comes later, that the stream is spent.
  if (body) Object.assign(req, { body: bodyValue(body), _body: true })
}

/** `res.json` adds a charset to whatever type is set, and has no option against it. */
function keepContentType(list: List, res: Response): void {
  const setHeader = res.setHeader.bind(res)
  res.setHeader = (name, value) => setHeader(name, (gainedCharset(value, list) && list.protocol.contentType) || value)
}

const rescue: Rescue = (error, req, res, next) => {
  if (error instanceof ClientGone) return
  const mount = Mount.of(req)
  if (!mount || !(error instanceof RequestError) || res.headersSent) return next(error)
  const { status, contentType, body } = mount.refusal(error)
  res.status(status).type(contentType).send(JSON.stringify(body))
}
