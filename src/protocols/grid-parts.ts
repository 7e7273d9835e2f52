// The nested parts of a grid's request, and the total in its reply.
import { RequestError, type RequestErrorCode } from '../core/errors.js'
import type { Page } from '../core/page.js'
import type { ListQuery, Params } from '../core/query.js'
import { listIfNumbered } from '../request/brackets.js'
import { treeOf } from '../request/param-values.js'
import { show } from '../util/wording.js'

/** The refusal of a part that has the wrong shape. */
export const misshapen = (code: RequestErrorCode, param: string, part: unknown, expected: string): RequestError =>
  new RequestError(code, param, `"${param}" holds ${show(part)} where it needs ${expected}.`)

/** A param that holds lists and objects, whether it came in a JSON body, in brackets, or as JSON text. */
export function nestedParam(params: Params, param: string, code: RequestErrorCode): unknown {
  const sent = [...params.bare(param), treeOf(params, param, code)].filter((value) => value !== undefined)
  if (sent.length > 1) throw new RequestError(code, param, `"${param}" came more than once. Send it once.`)
  const [value] = sent
  if (typeof value !== 'string') return value
  try {
    return JSON.parse(value)
  } catch {
    throw misshapen(code, param, value, 'JSON')
  }
}

/** The members of a part that must be a list if it is there. */
export function membersOf(part: unknown, param: string, code: RequestErrorCode): readonly unknown[] {
  const members = listIfNumbered(part ?? [])
  if (Array.isArray(members)) return members
  throw misshapen(code, param, part, 'a list')
}

/** Grids put empty cells first in a rising sort, and last in a falling one. */
export const gridSortKey = (name: string, direction: 'asc' | 'desc') =>
  ({ name, descending: direction === 'desc', nulls: direction === 'desc' ? 'last' : 'first' }) as const

/** How many rows match, if that is known exactly: from the count, or from having reached the end. */
export function knownTotal(page: Page, { offset }: ListQuery): number | undefined {
  const seen = offset + page.items.length
  if (page.last && (page.items.length > 0 || offset === 0)) return seen
  // A cached total may have fallen behind, and would then hide the rows beyond it.
  return page.exact && page.total !== null && (page.last || page.total > seen) ? page.total : undefined
}
