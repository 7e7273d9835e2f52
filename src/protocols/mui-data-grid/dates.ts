import type { Field } from '../../core/field.js'
import type { Sign } from '../../core/filter.js'
import { codecs } from '../../fields/index.js'
import type { Column } from '../grid/columns.js'
import type { Test } from '../grid/filters.js'

type DateColumn = Column<Field> & { type?: string }
type DateSign = Sign | '!='

// A `date` column sends its day as midnight in UTC, whatever the browser's zone.
const DAY = /^\d{4}-\d\d-\d\d(T00:00:00(\.000)?Z)?$/

/** A `date` column compares whole days, and a `dateTime` column compares with the minute that was picked. */
export function dateTest({ name, field, type }: DateColumn, sign: DateSign, value: unknown): Test {
  const instant = codecs.datetime.read(value, field)
  // An unreadable value is passed on, so that the filter parser refuses it with its usual message.
  if (typeof instant !== 'string') return [name, sign, value]

  const sent = String(value)
  const isDay = field.type === 'date' || type === 'date' || (type !== 'dateTime' && DAY.test(sent))
  if (isDay)
    return [name, sign, (DAY.test(sent) || !/Z$|[+-]\d\d:\d\d$/.test(sent) ? sent.trim() : instant).slice(0, 10)]

  const minute = instant.slice(0, 16)
  const [from, to] = [`${minute}:00Z`, `${minute}:59.999999Z`]
  if (sign === '=') return [name, 'between', [from, to]]
  return sign === '!=' ? [name, 'not between', [from, to]] : [name, sign, from]
}
