// Each built-in filter function of TanStack Table, with the meaning that it has in the browser.
import type { Field } from '../../core/field.js'
import { toArray } from '../../util/values.js'
import { type Column, isDated, isNumeric } from '../grid/columns.js'
import { anyOf, emptyCell, isUnset, not, oneOf, type Test } from '../grid/filters.js'
import { between, bounded, inRange } from './ranges.js'

type Rule = (column: Column<Field>, value: unknown) => Test

/** The name of one of TanStack Table's built-in filter functions. */
export type TanstackFilterFn =
  | 'includesString'
  | 'includesStringSensitive'
  | 'equalsString'
  | 'equalsStringSensitive'
  | 'startsWith'
  | 'endsWith'
  | 'equals'
  | 'weakEquals'
  | 'empty'
  | 'notEmpty'
  | 'arrHas'
  | 'arrIncludes'
  | 'arrIncludesSome'
  | 'arrIncludesAll'
  | 'inNumberRange'
  | 'inDateRange'
  | 'between'
  | 'betweenInclusive'
  | 'greaterThan'
  | 'greaterThanOrEqualTo'
  | 'lessThan'
  | 'lessThanOrEqualTo'

const text =
  (operator: string, caseSensitive = false): Rule =>
  ({ name }, value) => [name, operator, value, { caseSensitive }]

const equals: Rule = (column, value) => oneOf(column, [value])

/** A checkbox that is not ticked is no filter. */
const empty: Rule = (column, value) => (value === false ? [] : emptyCell(column, 'trimmed'))

/** On text, it looks for any of the values within the cell. */
const arrIncludes: Rule = (column, value) =>
  column.field.type === 'array'
    ? oneOf(column, toArray(value))
    : anyOf(toArray(value).map((part) => text('like', true)(column, part)))

export const FILTER_FNS: Readonly<Record<TanstackFilterFn, Rule>> = {
  includesString: text('like'),
  includesStringSensitive: text('like', true),
  equalsString: text('='),
  equalsStringSensitive: equals,
  startsWith: text('starts with'),
  endsWith: text('ends with'),
  equals,
  weakEquals: equals,
  empty,
  notEmpty: (column, value) => not(empty(column, value)),
  arrHas: (column, value) => oneOf(column, toArray(value)),
  arrIncludes,
  arrIncludesSome: ({ name }, value) => [name, 'has any', toArray(value)],
  arrIncludesAll: ({ name }, value) => [name, 'has all', toArray(value)],
  inNumberRange: inRange,
  inDateRange: inRange,
  between: between('>', '<'),
  betweenInclusive: between('>=', '<='),
  greaterThan: (column, value) => bounded(column, '>', value),
  greaterThanOrEqualTo: (column, value) => bounded(column, '>=', value),
  lessThan: (column, value) => bounded(column, '<', value),
  lessThanOrEqualTo: (column, value) => bounded(column, '<=', value),
}

/** The function that the table picks for such cells or, where that cannot take the value, the one that can. */
function automatic(field: Field, value: unknown): TanstackFilterFn {
  if (field.type === 'array') return 'arrIncludes'
  const isMeasured = isNumeric(field) || isDated(field)
  if (!Array.isArray(value)) return isMeasured || field.type === 'boolean' ? 'equals' : 'includesString'
  if (value.length !== 2 || !(isMeasured || field.type === 'time')) return 'arrHas'
  return isDated(field) ? 'inDateRange' : 'inNumberRange'
}

/** The condition for one column's filter. An empty value is no filter. */
export function columnTest(column: Column<Field>, value: unknown, filterFn?: TanstackFilterFn): Test {
  if (isUnset(value)) return []
  return FILTER_FNS[filterFn ?? automatic(column.field, value)](column, value)
}
