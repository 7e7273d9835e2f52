// Tests of a cell as a grid makes them in the browser, where it knows nothing of the field's type.
import type { Sign } from '../core/filter.js'
import type { ListSettings } from '../core/list.js'
import { codecs } from '../fields/index.js'
import { findAllowed } from '../parse/whitelist.js'
import { allOf, blank, not, type Test, typeOf } from './grid-conditions.js'

/** A field, by the name that the client sent. */
export interface Column {
  readonly name: string
  readonly list: ListSettings
}

/** Matches no row. It names the column so that the whitelist still checks it. */
export const noRow = ({ name, list }: Column): Test =>
  findAllowed(name, list)?.operators.includes('in')
    ? [name, 'in', []]
    : allOf([
        [name, 'is', null],
        [name, 'is not', null],
      ])

export const everyRow = (column: Column): Test => not(noRow(column))

/** An empty cell. An array with no elements shows as one. */
export const emptyCell = ({ name, list }: Column, options?: { spaces: boolean }): Test =>
  typeOf(name, list) === 'array' ? [name, 'not like', '', { orNull: true }] : blank(name, list, options)

const TEXT_TESTS = {
  like: (cell: string, text: string) => cell.includes(text),
  'not like': (cell: string, text: string) => !cell.includes(text),
  'starts with': (cell: string, text: string) => cell.startsWith(text),
  'ends with': (cell: string, text: string) => cell.endsWith(text),
}

/** Looks for text in a cell, whatever its case. An empty cell passes `not like`. */
export function cellText({ name, list }: Column, operator: keyof typeof TEXT_TESTS, text: unknown): Test {
  const options = { orNull: operator === 'not like' }
  if (typeOf(name, list) !== 'boolean' || typeof text !== 'string') return [name, operator, text, options]
  // The cell reads "true" or "false", where a database may hold 1 or 0.
  const passing = [true, false].filter((truth) => TEXT_TESTS[operator](String(truth), text.toLowerCase()))
  return [name, 'in', passing, options]
}

/** Whether a value is text such as half a UUID or time. A grid finds no row equal to it, where a list would refuse it. */
export function isHalfTyped({ name, list }: Column, value: unknown): boolean {
  const field = findAllowed(name, list)
  if (typeof value !== 'string' || (field?.type !== 'uuid' && field?.type !== 'time')) return false
  return codecs[field.type].read(value, field) === undefined
}

/** The same, or text that an enum has no label for. */
export const equalsNoCell = (column: Column, value: unknown): boolean =>
  isHalfTyped(column, value) ||
  (typeof value === 'string' && findAllowed(column.name, column.list)?.values?.includes(value) === false)

const DAY_AND_TIME = /^(\d{4}-\d\d-\d\d)[ T]((?:[01]\d|2[0-3])(?::[0-5]\d){1,2})$/

/** For a value that is finer than its field, such as 1.5 for an integer: the field's value at or below it. */
function roundedDown({ name, list }: Column, value: unknown): { floor: unknown; exact: boolean } {
  const type = typeOf(name, list)
  if (typeof value === 'string' || typeof value === 'number') {
    const [, day, time] = (type === 'date' && DAY_AND_TIME.exec(String(value))) || []
    if (time) return { floor: day, exact: !/[1-9]/.test(time) }
    if ((type === 'integer' || type === 'bigint') && Math.abs(Number(value) % 1) > 0)
      return { floor: Math.floor(Number(value)), exact: false }
  }
  return { floor: value, exact: true }
}

/** Compares a cell with a value, which may lie between two whole numbers or two midnights. */
export function compareCell(column: Column, sign: Sign | '!=', value: unknown): Test {
  const { floor, exact } = roundedDown(column, value)
  if (exact) return [column.name, sign, floor]
  if (sign === '=') return noRow(column)
  if (sign === '!=') return [column.name, 'is not', null]
  return [column.name, sign.startsWith('<') ? '<=' : '>', floor]
}
