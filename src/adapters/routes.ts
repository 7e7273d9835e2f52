// What `listRoute` and `exportRoute` do on every framework.
import type { PaginateOptions } from '../call/call.js'
import type { RequestError } from '../core/errors.js'
import type { RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import type { Refusal } from '../core/protocol.js'
import type { Query } from '../core/relation.js'
import { checkExportOptions, type ExportOptions, exportList } from '../export/file.js'
import { checkList, resized } from '../list/define.js'
import { paginate } from '../paginate.js'
import { PROBLEM_TYPE, problem } from '../response/problem.js'
import { isRecord } from '../util/values.js'

/** A request's base query. An async callback returns `{ query }`, because awaiting a builder would run it. */
export type BaseQuery = Query | { query: Query } | Promise<{ query: Query }>

/** What `exportList` takes, with a file name that may depend on the request. */
export type ExportRouteOptions<L extends List, Request> = Omit<ExportOptions<RowOf<L>>, 'filename'> & {
  filename?: string | ((request: Request) => string)
}

/** A refusal, ready to be sent. */
export type Refused = Required<Refusal>

/** The status that logs show for a request whose client left before its reply. */
export const CLIENT_GONE = 499

export async function baseFrom(returned: BaseQuery): Promise<{ query: Query }> {
  const given = returned instanceof Promise ? await returned : returned
  return isRecord(given) && 'query' in given ? (given as { query: Query }) : { query: given as Query }
}

/** Checks a list route's options once. The sizes go into the list, as a request is checked before its query is made. */
export function prepareListRoute<L extends List>(list: L, options: PaginateOptions<RowOf<L>>) {
  checkList(list, 'listRoute()')
  const { defaultSize, maxSize, ...rest } = options
  return {
    list: resized(list, { defaultSize, maxSize }),
    page: (query: Query, request: object): Promise<object> => paginate(query, request, rest as PaginateOptions),
  }
}

/** Checks an export route's options once, and gives the function that makes a request's file. */
export function prepareExportRoute<L extends List, Request extends object>(
  list: L,
  options: ExportRouteOptions<L, Request>,
): (query: Query, request: Request, left: AbortSignal) => Promise<Response> {
  checkList(list, 'exportRoute()')
  const { filename, signal, ...rest } = options
  checkExportOptions(rest, list)
  return (query, request, left) =>
    exportList(query, request, {
      ...rest,
      list,
      filename: typeof filename === 'function' ? filename(request) : filename,
      signal: signal ? AbortSignal.any([signal, left]) : left,
    })
}

/** Not the protocol's own refusal, which may be a 200 that a browser would save as the file. */
export function refuseExport(error: RequestError, setHeader: (name: string, value: string) => void): Refused {
  setHeader('x-content-type-options', 'nosniff')
  return { ...problem(error), contentType: `${PROBLEM_TYPE}; charset=utf-8` }
}
