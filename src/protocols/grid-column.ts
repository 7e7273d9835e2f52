// Conditions on one column of a grid, for values that its inputs allow and its field's type might not.
import type { Field } from '../core/field.js'
import type { ListSettings } from '../core/list.js'
import { resolveField } from '../parse/whitelist.js'
import type { Column as NamedColumn } from './grid-cells.js'
import { isText, type Test } from './grid-conditions.js'

/** A column whose name has passed the whitelist. */
export interface Column extends NamedColumn {
  readonly field: Field
}

/** The column that a filter names. One that may not be filtered on is refused. */
export const filterColumn = (name: string, list: ListSettings, param: string): Column => ({
  name,
  field: resolveField(name, 'filter', { list, param }).field,
  list,
})

/** Whether an input was left empty. To a grid, a space is text. */
export const isUnset = (value: unknown): boolean => value === undefined || value === null || value === ''

export const isNumeric = ({ type }: Field): boolean => ['integer', 'bigint', 'number', 'decimal'].includes(type)

export const isDated = ({ type }: Field): boolean => type === 'date' || type === 'datetime'

/** A number input takes 1.5 even where the column holds only integers. */
function isBetweenIntegers({ type }: Field, value: unknown): boolean {
  const number = typeof value === 'string' || typeof value === 'number' ? Number(value) : Number.NaN
  return (type === 'integer' || type === 'bigint') && Number.isFinite(number) && !Number.isInteger(number)
}

/** The cell is exactly one of the values or, for an array, holds one. `negated` lets every other row pass, NULLs too. */
export function oneOf({ name, field }: Column, values: readonly unknown[], { negated = false } = {}): Test {
  if (field.type === 'array') {
    const holds = [name, 'has any', values]
    return negated ? [['not'], holds, 'or', [name, 'is', null]] : holds
  }
  const possible = values.filter((value) => !isBetweenIntegers(field, value))
  const options = { ...(isText(field.type) && { caseSensitive: true }), orNull: negated }
  // Only `in` refuses a list or a null as a value, where `=` would give it a meaning.
  if (possible.length !== 1 || typeof possible[0] === 'object')
    return [name, negated ? 'not in' : 'in', possible, options]
  return [name, negated ? '!=' : '=', possible[0], options]
}
