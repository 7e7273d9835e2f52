// Each filter operator of the grid, with the meaning that it has in the browser.
import { RequestError } from '../../core/errors.js'
import type { Field } from '../../core/field.js'
import { codecs } from '../../fields/index.js'
import { choices, show } from '../../util/wording.js'
import { type Column, isDated, isText } from '../grid/columns.js'
import { cellText, compareCell, emptyCell, isUnset, not, oneOf, type Test } from '../grid/filters.js'
import { dateTest } from './dates.js'

export const COLUMN_TYPES = ['string', 'singleSelect', 'date', 'dateTime'] as const

/** The column types that a request does not tell apart. */
export type MuiColumnType = (typeof COLUMN_TYPES)[number]

export interface MuiColumn extends Column<Field> {
  /** As the protocol's options give it. */
  readonly type?: MuiColumnType
}

type Rule = (column: MuiColumn, value: unknown) => Test

const LOOSELY = { caseSensitive: false, ignoreAccents: true }

const trimmed = (value: unknown) => (typeof value === 'string' ? value.trim() : value)

/** A select's value may be the whole option, `{ value, label }`. */
const chosen = (value: unknown) => (typeof value === 'object' && value && 'value' in value ? value.value : value)

const matches =
  (operator: 'starts with' | 'ends with'): Rule =>
  (column, value) =>
    cellText(column, operator, trimmed(value))

const contains =
  (negated: boolean): Rule =>
  (column, value) =>
    column.field.type === 'array' && Array.isArray(value)
      ? oneOf(column, value, { negated })
      : cellText(column, negated ? 'not like' : 'like', trimmed(value))

/** A column with no `type` offers a text box for any field, and half a UUID equals no cell. */
const possible = ({ field }: Column<Field>, typed: readonly unknown[]) =>
  typed
    .map(trimmed)
    .filter(
      (text) =>
        typeof text !== 'string' || field.type === 'array' || codecs[field.type].read(text, field) !== undefined,
    )

const equals =
  (negated: boolean): Rule =>
  (column, value) => {
    const { name, field } = column
    if (isText(field)) return [name, negated ? '!=' : '=', trimmed(value), { ...LOOSELY, orNull: negated }]
    return oneOf(column, possible(column, [value]), { negated })
  }

const isDateColumn = ({ field, type }: MuiColumn) => isDated(field) && type !== 'singleSelect'

const is: Rule = (column, value) => {
  const { name, field } = column
  if (isDateColumn(column)) return dateTest(column, '=', value)
  if (field.type !== 'boolean' || column.type === 'singleSelect') return oneOf(column, [chosen(value)])
  // A boolean column shows NULL as false.
  return [name, '=', value, { orNull: codecs.boolean.read(value, field) === false }]
}

const isNot: Rule = (column, value) =>
  isDateColumn(column) ? dateTest(column, '!=', value) : oneOf(column, [chosen(value)], { negated: true })

const isAnyOf: Rule = (column, value) => {
  if (!Array.isArray(value))
    throw new RequestError('invalid_value', 'filterModel', `"isAnyOf" takes a list of values, not ${show(value)}.`)
  const { name, field, type } = column
  const isTyped = type ? type === 'string' : field.type === 'string' || field.type === 'uuid'
  if (!isTyped) return oneOf(column, value.map(chosen))
  return isText(field) ? [name, 'in', value.map(trimmed), LOOSELY] : oneOf(column, possible(column, value))
}

const ordered =
  (sign: '<' | '<=' | '>' | '>='): Rule =>
  (column, value) =>
    isDated(column.field) ? dateTest(column, sign, value) : compareCell(column, sign, value)

const RULES = new Map<string, Rule>(
  Object.entries({
    contains: contains(false),
    doesNotContain: contains(true),
    equals: equals(false),
    doesNotEqual: equals(true),
    startsWith: matches('starts with'),
    endsWith: matches('ends with'),
    '=': (column, value) => oneOf(column, [value]),
    '!=': (column, value) => oneOf(column, [value], { negated: true }),
    '>': ordered('>'),
    '>=': ordered('>='),
    '<': ordered('<'),
    '<=': ordered('<='),
    is,
    not: isNot,
    after: ordered('>'),
    onOrAfter: ordered('>='),
    before: ordered('<'),
    onOrBefore: ordered('<='),
    isAnyOf,
  } satisfies Record<string, Rule>),
)

/** The condition for one filter item. An item that still lacks its value is no filter. */
export function itemTest(column: MuiColumn, operator: string, value: unknown): Test {
  if (operator === 'isEmpty') return emptyCell(column)
  if (operator === 'isNotEmpty') return not(emptyCell(column))
  const rule = RULES.get(operator)
  if (!rule) {
    const allowed = choices(operator, [...RULES.keys(), 'isEmpty', 'isNotEmpty'])
    const message = `Cannot filter on "${column.name}" with ${show(operator)}. ${allowed}`
    throw new RequestError('invalid_operator', 'filterModel', message)
  }
  return isUnset(value) ? [] : rule(column, value)
}
