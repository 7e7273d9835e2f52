import { RequestError, type RequestErrorCode } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import type { ProtocolRequest } from '../core/protocol.js'
import type { ListQuery, Params } from '../core/query.js'
import { given, type ParamValues, treeOf } from '../request/param-values.js'
import { isBlank, isRecord, toArray } from '../util/values.js'
import { choices, show } from '../util/wording.js'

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

/** The page's number and size, from their own params and from `page[number]` and `page[size]`. */
export function pageParams(params: Params, list: ListSettings): Record<'number' | 'size', ParamValues> {
  const [number, size] = [given(params, list, 'page'), given(params, list, 'size')]
  const parts = { number: { ...number, values: number.values.filter((value) => !isRecord(value)) }, size }
  for (const param of list.params.page) {
    const tree = treeOf(params, param, 'invalid_page')
    for (const [key, value] of [...params.bare(param), ...toArray(tree)].filter(isRecord).flatMap(Object.entries)) {
      if (key !== 'number' && key !== 'size')
        throw new RequestError(
          'invalid_page',
          param,
          `"${param}" has no part ${show(key)}. ${choices(key, ['number', 'size'])}`,
        )
      const part = key as keyof typeof parts
      if (!isBlank(value))
        parts[part] = { param: `${param}[${part}]`, values: [...parts[part].values, ...toArray(value)] }
    }
    if (Array.isArray(tree) && tree.some(Array.isArray))
      throw new RequestError('invalid_page', param, `"${param}" must be a whole number, not ${show(tree)}.`)
  }
  return parts
}

/** The rows that a protocol's client asks for. A short block would hide rows from it, so nothing is capped. */
export function readRange({ param, offset, size }: NonNullable<ProtocolRequest['range']>, list: ListSettings) {
  if (!Number.isInteger(offset) || offset < 0)
    throw new RequestError(
      'invalid_page',
      param,
      `"${param}" starts at row ${show(offset)}, which is no whole number from 0.`,
    )
  if (size !== 'all' && !(Number.isInteger(size) && size > 0 && size <= list.maxSize))
    throw new RequestError(
      'invalid_size',
      param,
      `"${param}" asks for ${show(size)} rows, but from 1 to ${list.maxSize} are allowed.`,
    )
  checkOffset(offset, { param, values: [offset] }, list)
  return size === 'all' ? { offset, size: list.maxSize, everyRow: param } : { offset, size }
}

/** Refuses a page that is not the last, if the client will take it for every row. */
export function checkWhole(isLast: boolean, { everyRow, list }: ListQuery): void {
  if (isLast || everyRow === undefined) return
  const message = `All rows were asked for, but more than ${list.maxSize} match. Narrow the search, or ask for a page at a time.`
  throw new RequestError('limit_exceeded', everyRow, message)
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
