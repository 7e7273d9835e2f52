import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type { ReadableStream } from 'node:stream/web'
import type { Request, RequestHandler, Response } from 'express'
import { RequestError } from '../core/errors.js'
import type { RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import { checkExportOptions, type ExportOptions, exportList } from '../export.js'
import { checkList } from '../list/define.js'
import { problem } from '../response/problem.js'
import { baseFor, type QueryOf } from './express-base.js'

/**
 * A whole handler for a download of all that a request matches.
 * @example app.get('/tracks.csv', exportRoute(tracks, () => db('track'), { filename: 'tracks.csv' }))
 */
export function exportRoute<L extends List>(
  list: L,
  query: QueryOf,
  options: Omit<ExportOptions<RowOf<L>>, 'filename'> & { filename?: string | ((req: Request) => string) } = {},
): RequestHandler {
  checkList(list, 'exportRoute()')
  const { filename, signal, ...rest } = options
  checkExportOptions(rest, list)

  async function serve(req: Request, res: Response, left: AbortSignal): Promise<void> {
    const base = await baseFor(query, req, res)
    if (res.headersSent) return
    const file = await exportList(base.query, req, {
      ...rest,
      list,
      filename: typeof filename === 'function' ? filename(req) : filename,
      signal: signal ? AbortSignal.any([signal, left]) : left,
    })
    for (const [name, value] of file.headers) res.setHeader(name, value)
    if (req.method !== 'HEAD') return pipeline(Readable.fromWeb(file.body as ReadableStream), res)
    await file.body?.cancel()
    res.end()
  }

  return (req, res, next) => {
    const left = new AbortController()
    res.on('close', () => left.abort())
    serve(req, res, left.signal).catch((error) => {
      if (error === left.signal.reason || error?.code === 'ERR_STREAM_PREMATURE_CLOSE') return
      if (!(error instanceof RequestError) || res.headersSent) return next(error)
      // Not the protocol's own refusal, which may be a 200 that a browser would save as the file.
      const { status, contentType = 'json', body } = problem(error)
      if (!req.complete) res.setHeader('connection', 'close')
      res.status(status).type(contentType).setHeader('x-content-type-options', 'nosniff').send(JSON.stringify(body))
    })
  }
}
