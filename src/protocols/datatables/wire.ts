// One request comes as bracketed params or as JSON: a list may be an object with numeric keys, and a flag may be text.
import { z } from 'zod'
import { RequestError } from '../../core/errors.js'
import { isBlank, isRecord } from '../../util/values.js'
import { show } from '../../util/wording.js'
import { checkShape } from '../grid/request.js'

const RECORD = z.custom<Record<string, unknown>>(isRecord)
const LIST = z.custom<object>((value) => typeof value === 'object')

const needs = (param: string, expected: string, value: unknown) => () =>
  new RequestError(
    'invalid_value',
    param,
    `"${param}" must be ${expected}, as DataTables sends it, not ${show(value)}.`,
  )

export function asRecord(value: unknown, param: string): Record<string, unknown> {
  if (isAbsent(value) || isFlag(value, false) || (Array.isArray(value) && value.length === 0)) return {}
  return checkShape(value, RECORD, needs(param, 'an object', value))
}

/** Each member of a list, with its index. */
export const entriesOf = (value: unknown, param: string): [index: string, member: unknown][] =>
  isAbsent(value) ? [] : Object.entries(checkShape(value, LIST, needs(param, 'a list', value)))

/** Plain values, sent as one or as a list. */
export const valuesOf = (value: unknown): unknown[] =>
  value === undefined ? [] : typeof value === 'object' && value !== null ? Object.values(value).flat() : [value]

/** DataTables 3 writes a missing value as the text `undefined`. */
export const isAbsent = (value: unknown): boolean => isBlank(value) || value === 'undefined'

export const isFlag = (value: unknown, flag: boolean): boolean => value === flag || value === String(flag)
