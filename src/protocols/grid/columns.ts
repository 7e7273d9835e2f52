// A grid's column, and what its field's type allows.
import { RequestError } from '../../core/errors.js'
import { type Field, NUMBERS } from '../../core/field.js'
import type { ListSettings } from '../../core/list.js'
import { codecs } from '../../fields/index.js'
import { findAllowed, resolveField } from '../../parse/whitelist.js'
import { choices, show } from '../../util/wording.js'

/** A grid's column: the name that the client sent, and the field that it stands for. */
export interface Column<F extends Field | undefined = Field | undefined> {
  readonly name: string
  readonly field: F
}

/** Looks a column up. If it may not be filtered on, `field` is `undefined`, and the whitelist refuses its filter later. */
export const findColumn = (name: string, list: ListSettings): Column => ({ name, field: findAllowed(name, list) })

/** Looks a column up, and throws a `RequestError` if it may not be filtered on. */
export const requireColumn = (name: string, list: ListSettings, param: string): Column<Field> => ({
  name,
  field: resolveField(name, 'filter', { list, param }).field,
})

/** The error for an operator that is not in a grid's table of `known` ones. */
export function unknownOperator({ name }: Column, operator: unknown, known: string[], param: string): RequestError {
  const advice = choices(typeof operator === 'string' ? operator : '', known)
  return new RequestError('invalid_operator', param, `Cannot filter on ${show(name)} with ${show(operator)}. ${advice}`)
}

export const isText = ({ type }: Field): boolean => type === 'string' || type === 'enum'

export const isNumeric = ({ type }: Field): boolean => NUMBERS.includes(type)

export const isDated = ({ type }: Field): boolean => type === 'date' || type === 'datetime'

/** The operator that matches a cell against a list of values. */
export const inOperator = ({ field }: Column): string => (field?.type === 'array' ? 'has any' : 'in')

/** Whether a value is text such as half a UUID or time. A grid finds no row equal to it, where a list would refuse it. */
export function isHalfTyped({ field }: Column, value: unknown): boolean {
  if (typeof value !== 'string' || (field?.type !== 'uuid' && field?.type !== 'time')) return false
  return codecs[field.type].read(value, field) === undefined
}

/** Whether no cell can equal a value: half a UUID or time, or text that an enum has no label for. */
export const equalsNoCell = (column: Column, value: unknown): boolean =>
  isHalfTyped(column, value) || (typeof value === 'string' && column.field?.values?.includes(value) === false)
