// Builds the filters that grids share, with the meaning that they have in the browser.
import type { Field } from '../../core/field.js'
import type { Sign } from '../../core/filter.js'
import { type Column, isText } from './columns.js'

/** A condition or a group of them. An empty one is no filter. */
export type Test = readonly unknown[]

const joined = (joiner: 'and' | 'or') => (tests: readonly Test[]) =>
  tests.filter((test) => test.length > 0).flatMap((test, i): unknown[] => (i > 0 ? [joiner, test] : [test]))

export const allOf: (tests: readonly Test[]) => Test = joined('and')

export const anyOf: (tests: readonly Test[]) => Test = joined('or')

export const not = (test: Test): Test => (test.length > 0 ? [['not'], test] : test)

/** Whether a filter's input was left empty. To a grid, a space is text. */
export const isUnset = (value: unknown): boolean =>
  value === undefined || value === null || value === '' || (Array.isArray(value) && value.length === 0)

/** Matches no row. It names the column so that the whitelist still checks it. */
export const noRow = ({ name, field }: Column): Test =>
  field?.operators.includes('in')
    ? [name, 'in', []]
    : allOf([
        [name, 'is', null],
        [name, 'is not', null],
      ])

export const everyRow = (column: Column): Test => not(noRow(column))

/**
 * Matches an empty cell: NULL, text of no length, or an array with no elements.
 * @param mode `'trimmed'` also matches text that is only spaces. `'collated'` leaves that to the column's collation,
 * and matches an array only if it is NULL.
 */
export function emptyCell({ name, field }: Column, mode: 'exact' | 'trimmed' | 'collated' = 'exact'): Test {
  if (field?.type === 'array' && mode !== 'collated') return [name, 'not like', '', { orNull: true }]
  const takesText =
    field?.type === 'string' && field.operators.includes('=') && field.schema?.safeParse('').success !== false
  if (!takesText) return [name, 'is', null]
  if (mode === 'collated') return [[name, 'is', null], ['or'], [name, '=', '']]
  return [name, '=', '', { caseSensitive: true, trim: mode === 'trimmed', orNull: true }]
}

const TEXT_TESTS = {
  like: (cell: string, text: string) => cell.includes(text),
  'not like': (cell: string, text: string) => !cell.includes(text),
  'starts with': (cell: string, text: string) => cell.startsWith(text),
  'ends with': (cell: string, text: string) => cell.endsWith(text),
}

/** Looks for text in a cell, whatever its case. An empty cell passes `not like`. */
export function cellText({ name, field }: Column, operator: keyof typeof TEXT_TESTS, text: unknown): Test {
  const options = { orNull: operator === 'not like' }
  if (field?.type !== 'boolean' || typeof text !== 'string') return [name, operator, text, options]
  // The cell reads "true" or "false", where a database may hold 1 or 0.
  const passing = [true, false].filter((truth) => TEXT_TESTS[operator](String(truth), text.toLowerCase()))
  return [name, 'in', passing, options]
}

const DAY_AND_TIME = /^(\d{4}-\d\d-\d\d)[ T]((?:[01]\d|2[0-3])(?::[0-5]\d){1,2})$/

/** For a value that is finer than its field, such as 1.5 for an integer: the field's value at or below it. */
function roundedDown({ field }: Column, value: unknown): { floor: unknown; exact: boolean } {
  const type = field?.type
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

/** A number input takes 1.5 even where the column holds only integers. */
function isBetweenIntegers({ type }: Field, value: unknown): boolean {
  const number = typeof value === 'string' || typeof value === 'number' ? Number(value) : Number.NaN
  return (type === 'integer' || type === 'bigint') && Number.isFinite(number) && !Number.isInteger(number)
}

/** The cell is exactly one of the values or, for an array, holds one. `negated` lets every other row pass, NULLs too. */
export function oneOf({ name, field }: Column<Field>, values: readonly unknown[], { negated = false } = {}): Test {
  if (field.type === 'array') {
    const holds = [name, 'has any', values]
    return negated ? [['not'], holds, 'or', [name, 'is', null]] : holds
  }
  const possible = values.filter((value) => !isBetweenIntegers(field, value))
  const options = { ...(isText(field) && { caseSensitive: true }), orNull: negated }
  // Only `in` refuses a list or a null as a value, where `=` would give it a meaning.
  if (possible.length !== 1 || typeof possible[0] === 'object')
    return [name, negated ? 'not in' : 'in', possible, options]
  return [name, negated ? '!=' : '=', possible[0], options]
}
