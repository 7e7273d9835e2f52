// Reads the nested params of a grid's request, and checks their shapes.
import { type core, type ZodType, z } from 'zod'
import { RequestError, type RequestErrorCode } from '../../core/errors.js'
import type { Params } from '../../core/query.js'
import { listIfNumbered } from '../../request/brackets.js'
import { treeOf } from '../../request/param-values.js'
import { show } from '../../util/wording.js'

/** Returns a part of a request as `shape` parses it, or throws the error that `refuse` makes of its first issue. */
export function checkShape<T>(part: unknown, shape: ZodType<T>, refuse: (issue: core.$ZodIssue) => RequestError): T {
  const { data, error } = shape.safeParse(part, { reportInput: true })
  if (error?.issues[0]) throw refuse(error.issues[0])
  return data as T
}

/** A list that is checked only as far as its first bad member. Zod alone would describe every one. */
export const listOf = <T>(member: ZodType<T>): ZodType<T[]> =>
  z.preprocess((sent) => {
    const bad = Array.isArray(sent) ? sent.findIndex((one) => !member.safeParse(one).success) : -1
    return bad < 0 ? sent : (sent as unknown[]).slice(0, bad + 1)
  }, z.array(member))

/** Reads a param that a grid posts as JSON, or returns `undefined` if it was not sent. An error names the path at fault. */
export function readState<T>(params: Params, param: string, shape: ZodType<T>, code: RequestErrorCode): T | undefined {
  const values = params.sent(param)
  const sent = values.length > 1 ? values : params.nested(param)
  if (sent === undefined) return undefined
  return checkShape(sent, shape, ({ path, input, message }) => {
    const [at, problem] = [[param, ...path].join('.'), message.replace(/^Invalid \w+: /, '')]
    return new RequestError(code, param, `"${at}" cannot be ${show(input)} in the posted JSON: ${problem}.`)
  })
}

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

/**
 * Throws a `RequestError` if any of the named params asks for groups of rows.
 * @param encoding `'any'` for a grid whose params may also come in a URL, where `false` asks for no groups.
 */
export function refuseGrouping(params: Params, names: readonly string[], encoding: 'posted' | 'any' = 'posted'): void {
  for (const param of names) {
    const refusal = (message: string) => new RequestError('invalid_value', param, message)
    if (encoding === 'any') {
      const sent = nestedParam(params, param, 'invalid_value')
      if (Array.isArray(sent) ? sent.length > 0 : sent)
        throw refusal(`This list cannot group or pivot its rows, as "${param}" asks.`)
    } else {
      const sent = params.nested(param)
      if (sent !== undefined && (typeof sent !== 'object' || Object.keys(sent ?? {}).length > 0))
        throw refusal(`"${param}" is ${show(sent)}, but this list does not group, aggregate or pivot its rows.`)
    }
  }
}

/** A sort key that treats NULL as the smallest value. A protocol that uses it sets `nullsSmallest`. */
export const gridSortKey = (name: string, direction: 'asc' | 'desc') =>
  ({ name, descending: direction === 'desc', nulls: direction === 'desc' ? 'last' : 'first' }) as const
