import { RequestError, type RequestErrorCode } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import { show } from '../core/wording.js'
import type { ParamValues } from '../request/param-values.js'

/** A whole number, which may come as text. One too large for a double to hold exactly comes out rounded. */
export function readWhole({ param, values }: ParamValues, code: RequestErrorCode): number | undefined {
  const numbers = new Set(
    values.map((value) => {
      if (Number.isInteger(value) || typeof value === 'bigint') return Number(value)
      if (typeof value === 'string' && /^[+-]?\d+$/.test(value.trim())) return Number(value)
      throw new RequestError(code, param, `"${param}" must be a whole number, not ${show(value)}.`)
    }),
  )
  if (numbers.size > 1) throw new RequestError(code, param, `"${param}" has several values, ${show(values)}. Send one.`)
  return [...numbers][0]
}

export function readSize(given: ParamValues, list: ListSettings): number {
  const size = readWhole(given, 'invalid_size') || list.defaultSize
  if (size > list.maxSize && list.oversize === 'reject') {
    const message = `"${given.param}" is ${show(given.values[0])}, but at most ${list.maxSize} is allowed.`
    throw new RequestError('invalid_size', given.param, message)
  }
  return size < 0 ? list.maxSize : Math.min(size, list.maxSize)
}

/** The rows that a page number skips. */
export function readOffset(given: ParamValues, size: number, list: ListSettings): number {
  const page = readWhole(given, 'invalid_page') ?? list.firstPage
  return checkOffset(Math.max(0, page - list.firstPage) * size, given, list)
}

/** The rows to skip, given as such. */
export function readSkip(given: ParamValues, list: ListSettings): number {
  return checkOffset(Math.max(0, readWhole(given, 'invalid_page') ?? 0), given, list)
}

export function checkOffset(offset: number, { param, values }: ParamValues, { limits, maxSize }: ListSettings): number {
  if (!Number.isSafeInteger(offset + maxSize + 1)) {
    throw new RequestError('invalid_page', param, `"${param}" is ${show(values[0])}, which is too large for any list.`)
  }
  if (offset <= limits.offset) return offset
  const message = `"${param}" is ${show(values[0])}, which skips ${offset} rows; at most ${limits.offset} may be skipped. Narrow the filters or turn the sort round.`
  throw new RequestError('limit_exceeded', param, message)
}
