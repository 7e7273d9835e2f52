// What SearchBuilder and ColumnControl share: both name a condition and give its values.
import { RequestError } from '../../core/errors.js'
import type { Operator } from '../../core/filter.js'
import type { ListSettings } from '../../core/list.js'
import type { ProtocolRequest } from '../../core/protocol.js'
import { findAllowed } from '../../parse/whitelist.js'
import { isBlank } from '../../util/values.js'
import { choices, show } from '../../util/wording.js'
import { findColumn } from '../grid/columns.js'
import { emptyCell, type Test } from '../grid/filters.js'

/** Filters, with the param that they came from. */
export type ParamFilters = NonNullable<ProtocolRequest['filters']>[number]

/** A widget's names for conditions. A leading `!` negates what has no operator of its own for that. */
export type OperatorTable = Readonly<Record<string, Operator | '!starts with' | '!ends with' | 'empty' | '!empty'>>

const FOR_ARRAYS: Readonly<Record<string, string>> = { '=': 'has', like: 'has', '!=': '!has', 'not like': '!has' }

/** What a column's search box asks of it: to contain the text, or on an array, to have it as an element. */
export const contains = (name: string, text: unknown, list: ListSettings): Test => [
  name,
  findAllowed(name, list)?.type === 'array' ? 'has' : 'like',
  text,
]

/** One row of a widget's form. */
export interface Criterion {
  readonly param: string
  readonly name: string
  readonly condition: unknown
  readonly values: readonly unknown[]
  /** Whether the picker shows no time of day. */
  readonly datesOnly: boolean
}

// An offset's + arrives as a space if it was not escaped.
const MIDNIGHT = /[T ]00:00(:00(\.0+)?)?(Z|[+ -]\d\d(:?\d\d)?)?$/

/** Matches NULL, or text that the column's collation finds equal to `''`. */
export const isEmpty = (name: string, list: ListSettings): Test => emptyCell(findColumn(name, list), 'collated')

/** The filter for a criterion; an empty one while its values are still being typed. */
export function toFilter(
  { param, name, condition, values, datesOnly }: Criterion,
  operators: OperatorTable,
  list: ListSettings,
): Test {
  const word = typeof condition === 'string' && Object.hasOwn(operators, condition) ? operators[condition] : undefined
  if (!word) {
    const message = `"${param}" has the condition ${show(condition)}. ${choices(show(condition), Object.keys(operators))}`
    throw new RequestError('invalid_operator', param, message)
  }
  const field = findAllowed(name, list)
  const meaning = field?.type === 'array' ? (FOR_ARRAYS[word] ?? word) : word
  const negated = meaning[0] === '!' && meaning !== '!='
  const operator = negated ? meaning.slice(1) : meaning
  const signed = (filter: Test) => (negated ? [['not'], filter] : filter)
  if (operator === 'empty') return signed(isEmpty(name, list))

  const type = field?.type
  const unfinished = (value: unknown) => isBlank(value) || (type !== 'string' && (value === '-' || value === '.'))
  const isPair = operator.endsWith('between')
  if (values.length < (isPair ? 2 : 1) || values.slice(0, isPair ? 2 : 1).some(unfinished)) return []

  // A picker of days sends midnight, in UTC or in the browser's zone. Either way, the day is the one written.
  const wholeDays = type === 'date' || (type === 'datetime' && datesOnly)
  const [first, ...rest] = values.map((value) =>
    wholeDays && typeof value === 'string' ? value.replace(MIDNIGHT, '') : value,
  )
  return signed([name, operator, isPair ? [first, ...rest] : first])
}
