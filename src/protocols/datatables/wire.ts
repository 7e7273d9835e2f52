// One request comes as bracketed params or as JSON: a list may be an object with numeric keys, and a flag may be text.
import { RequestError } from '../../core/errors.js'
import { isBlank, isRecord } from '../../util/values.js'
import { show } from '../../util/wording.js'

const misshapen = (param: string, expected: string, value: unknown) =>
  new RequestError('invalid_value', param, `"${param}" must be ${expected}, not ${show(value)}.`)

export function asRecord(value: unknown, param: string): Record<string, unknown> {
  if (isRecord(value)) return value
  if (isAbsent(value) || says(value, false) || (Array.isArray(value) && value.length === 0)) return {}
  throw misshapen(param, 'an object, as DataTables sends it', value)
}

/** Each member of a list, with its index. */
export function entriesOf(value: unknown, param: string): [index: string, member: unknown][] {
  if (isAbsent(value)) return []
  if (typeof value !== 'object') throw misshapen(param, 'a list, as DataTables sends it', value)
  return Object.entries(value as object)
}

/** Plain values, sent as one or as a list. */
export const valuesOf = (value: unknown): unknown[] =>
  value === undefined ? [] : typeof value === 'object' && value !== null ? Object.values(value).flat() : [value]

/** DataTables 3 writes a missing value as the text `undefined`. */
export const isAbsent = (value: unknown): boolean => isBlank(value) || value === 'undefined'

export const says = (value: unknown, flag: boolean): boolean => value === flag || value === String(flag)
