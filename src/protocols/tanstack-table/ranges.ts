// The filter functions that take `[min, max]`. An end that is null or empty is open.
import { RequestError } from '../../core/errors.js'
import type { Field } from '../../core/field.js'
import { codecs } from '../../fields/index.js'
import { localText } from '../../fields/times.js'
import { isBlank } from '../../util/values.js'
import { show } from '../../util/wording.js'
import { type Column, isDated } from '../grid/columns.js'
import { allOf, compareCell, type Test } from '../grid/filters.js'

type Sign = '<' | '<=' | '>' | '>='

/** Compares a cell with one end. A date may come as a day, as an instant, or in milliseconds. */
export function bounded(column: Column<Field>, sign: Sign, end: unknown): Test {
  const { name, field } = column
  if (isBlank(end)) return []
  if (!isDated(field)) return compareCell(column, sign, end)
  const sent = typeof end === 'number' ? new Date(end) : end
  const instant = codecs.datetime.read(sent, field)
  if (field.type === 'datetime' || typeof instant !== 'string') return [name, sign, sent]

  // `new Date('2024-03-01')` is midnight in UTC, and means that day in any zone.
  const isUtcDay = instant.endsWith('T00:00:00.000Z') && !codecs.datetime.span?.(sent, field)
  const clock = isUtcDay ? instant : localText(instant, field.timeZone)
  const day = clock.slice(0, 10)
  const isMidnight = !/[1-9]/.test(clock.slice(10))
  // A day's cell is its midnight, which lies before any other instant of that day.
  return [name, isMidnight ? sign : sign.startsWith('>') ? '>' : '<=', day]
}

function endsOf({ name }: Column<Field>, value: unknown): readonly [unknown, unknown] {
  if (Array.isArray(value) && value.length <= 2) return [value[0], value[1]]
  throw new RequestError('invalid_value', 'columnFilters', `"${name}" takes [min, max], not ${show(value)}.`)
}

function isReversed({ field }: Column<Field>, min: unknown, max: unknown): boolean {
  const codec = isDated(field) ? codecs.datetime : field.type === 'time' ? codecs.time : codecs.decimal
  const read = (end: unknown) => codec.read(isDated(field) && typeof end === 'number' ? new Date(end) : end, field)
  const [low, high] = [read(min), codec.span?.(max, field)?.to ?? read(max)]
  return low !== undefined && high !== undefined && codec.order(low, high) > 0
}

/** `inNumberRange` and `inDateRange` include both ends, and swap them if they are the wrong way round. */
export function inRange(column: Column<Field>, value: unknown): Test {
  const [first, second] = endsOf(column, value)
  const [min, max] = isReversed(column, first, second) ? [second, first] : [first, second]
  return allOf([bounded(column, '>=', min), bounded(column, '<=', max)])
}

/** `between` and `betweenInclusive` drop a maximum that is below the minimum. */
export const between =
  (above: Sign, below: Sign) =>
  (column: Column<Field>, value: unknown): Test => {
    const [min, max] = endsOf(column, value)
    return allOf([bounded(column, above, min), isReversed(column, min, max) ? [] : bounded(column, below, max)])
  }
