// One condition of a text, number, date or set filter, with the meaning that AG Grid gives it.
import { RequestError } from '../../core/errors.js'
import type { ListSettings } from '../../core/list.js'
import { show } from '../../util/wording.js'
import { type Column, inOperator, isHalfTyped, unknownOperator } from '../grid/columns.js'
import { allOf, anyOf, cellText, compareCell, emptyCell, everyRow, noRow, not, type Test } from '../grid/filters.js'
import { membersOf } from '../grid/request.js'
import { presetRanges } from './presets.js'

/** The options of `agGrid()`: grid settings that its requests leave out. */
export interface AgGridOptions {
  /** Set it if your columns' `filterParams` do. Default: `false`, so that `inRange` leaves out both ends. */
  inRangeInclusive?: boolean
  /** The first day of the week in presets such as `thisWeek`, from 0 for Sunday to 6 for Saturday. Default: 1. */
  weekStart?: number
}

export const PARAM = 'filterModel'

type Model = Record<string, unknown>
type Operators = Record<string, () => Test>

const blankTests = (column: Column): Operators => ({
  blank: () => emptyCell(column, 'trimmed'),
  notBlank: () => not(emptyCell(column, 'trimmed')),
})

function apply(operators: Operators, type: unknown, column: Column): Test {
  const build = typeof type === 'string' && Object.hasOwn(operators, type) && operators[type]
  if (build) return build()
  throw unknownOperator(column, type, Object.keys(operators), PARAM)
}

/** A missing value must not turn `equals` into a test for NULL. */
function required(value: unknown, { type }: Model, { name }: Column): unknown {
  if (value !== null && value !== undefined) return value
  throw new RequestError('invalid_value', PARAM, `The ${show(type)} filter on ${show(name)} lacks a value.`)
}

export function textCondition(model: Model, column: Column): Test {
  const { name } = column
  const text = () => required(model.filter, model, column)
  const operators: Operators = {
    contains: () => cellText(column, 'like', text()),
    notContains: () => cellText(column, 'not like', text()),
    equals: () => (isHalfTyped(column, text()) ? noRow(column) : [name, '=', text(), { caseSensitive: false }]),
    notEqual: () =>
      isHalfTyped(column, text()) ? everyRow(column) : [name, '!=', text(), { caseSensitive: false, orNull: true }],
    startsWith: () => cellText(column, 'starts with', text()),
    endsWith: () => cellText(column, 'ends with', text()),
    true: () => [name, '=', true],
    false: () => [name, '=', false],
    ...blankTests(column),
  }
  return apply(operators, model.type, column)
}

function comparisons(model: Model, column: Column, { inRangeInclusive }: AgGridOptions): Operators {
  const from = () => required(model.dateFrom ?? model.filter, model, column)
  const to = () => required(model.dateTo ?? model.filterTo, model, column)
  return {
    equals: () => compareCell(column, '=', from()),
    notEqual: () => compareCell(column, '!=', from()),
    lessThan: () => compareCell(column, '<', from()),
    lessThanOrEqual: () => compareCell(column, '<=', from()),
    greaterThan: () => compareCell(column, '>', from()),
    greaterThanOrEqual: () => compareCell(column, '>=', from()),
    inRange: () =>
      allOf([
        compareCell(column, inRangeInclusive ? '>=' : '>', from()),
        compareCell(column, inRangeInclusive ? '<=' : '<', to()),
      ]),
    ...blankTests(column),
  }
}

export const numberCondition = (model: Model, column: Column, options: AgGridOptions): Test =>
  apply(comparisons(model, column, options), model.type, column)

export function dateCondition(model: Model, column: Column, options: AgGridOptions, list: ListSettings): Test {
  const operators = comparisons(model, column, options)
  for (const [preset, [first, after]] of presetRanges(list.timeZone, options.weekStart ?? 1))
    operators[preset] = () => allOf([compareCell(column, '>=', first), compareCell(column, '<', after)])
  return apply(operators, model.type, column)
}

/** The ticked values, of which `null` is "(Blanks)". With none ticked, no row passes. */
export function setCondition(model: Model, column: Column): Test {
  const ticked = membersOf(required(model.values, { type: 'set' }, column), PARAM, 'invalid_value')
  const values = ticked.filter((value) => value !== null)
  return anyOf([
    [column.name, inOperator(column), values, { caseSensitive: false }],
    ticked.includes(null) ? emptyCell(column) : [],
  ])
}
