import type { Field, Value } from '../core/field.js'
import type { Sign } from '../core/filter.js'
import type { Dialect, Moment } from '../dialects/dialect.js'
import { connect, type Sql } from '../sql-text/tag.js'
import { type Codec, naturalOrder } from './codec.js'
import { instantOf, offsetAt, offsetMilliseconds, recentChange, storedZoneOf } from './zones.js'

const TIME =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(Z|(?: ?[+-]| )(?:[01]\d|2[0-3])(?::?[0-5]\d){0,2})?)?$/i
const BARE_DATE = /^\d{4}-\d\d-\d\d$/
// What PostgreSQL and MySQL can store beyond the days of the years 1 to 9999. It is passed on as it is.
const OFF_THE_CALENDAR = /^(-?infinity$|0000-|\d{4}-00|\d{4}-\d\d-00|[+-]\d{6}-)/
const FAR_TIME = /^(\d{4,6})(-\d\d-\d\d)(?: (\d\d:\d\d:\d\d)(?:\.(\d+))?([+-][\d:]+)?)?( BC)?$/
const DAY = 86_400_000
const EARLIEST = Date.parse('0001-01-01T00:00:00.000Z')
const LATEST = Date.parse('9999-12-31T23:59:59.999Z')

interface ClockTime {
  /** The date and time as written, in epoch milliseconds as if they were UTC. */
  readonly clock: number
  /** The three digits after the milliseconds. */
  readonly micro: string
  readonly offset?: string
}

function parse(text: string): ClockTime | undefined {
  const parts = TIME.exec(text)
  if (!parts) return undefined
  const [, year, month, day, hour = '00', minute = '00', second = '00', fraction = '', offset] = parts
  const digits = fraction.padEnd(6, '0')
  const clock = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}.${digits.slice(0, 3)}Z`)
  // Date.parse rolls 30 February over.
  if (!(clock >= EARLIEST) || new Date(clock).getUTCDate() !== Number(day)) return undefined
  return { clock, micro: digits.slice(3, 6), offset }
}

function format(instant: number, micro = '000'): string {
  if (instant > LATEST) return format(LATEST, '999')
  const iso = new Date(Math.max(EARLIEST, instant)).toISOString()
  return micro === '000' ? iso : `${iso.slice(0, -1)}${micro}Z`
}

function readTime(input: unknown, timeZone: string): string | undefined {
  if (input instanceof Date) return Number.isNaN(input.getTime()) ? undefined : format(input.getTime())
  const time = typeof input === 'string' && parse(input.trim())
  if (!time) return undefined
  return format(
    time.offset ? time.clock - offsetMilliseconds(time.offset) : instantOf(time.clock, timeZone),
    time.micro,
  )
}

// How databases write nearly every time. In UTC it needs only respelling, which matters at many values a page.
const PLAIN_TIME = /^\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.(\d{1,6}))?(Z|\+00)?$/
const WHOLE_SECONDS = /^[1-9]\d{3}-(?!00)\d\d-(?!00)\d\d \d\d:\d\d:\d\d$/

/** A time BC or after the year 9999, with ISO 8601's longer year, in which 1 BC is the year 0. */
function writeFarTime(stored: string, timeZone: string): string | undefined {
  const [, year = '', day, time = '00:00:00', fraction = '', offset, era] = FAR_TIME.exec(stored) ?? []
  if (!era && year.length <= 4) return undefined
  const number = era ? 1 - Number(year) : Number(year)
  const digits = fraction.padEnd(6, '0')
  const clock = `${number < 0 ? '-' : '+'}${String(Math.abs(number)).padStart(6, '0')}${day}T${time}.${digits.slice(0, 3)}`
  const parsed = Date.parse(`${clock}Z`)
  // PostgreSQL's years reach a little beyond JavaScript's.
  if (!(Math.abs(parsed) < 8.6e15)) return `${clock}Z`
  const iso = new Date(offset ? parsed - offsetMilliseconds(offset) : instantOf(parsed, timeZone)).toISOString()
  return digits.endsWith('000') ? iso : `${iso.slice(0, -1)}${digits.slice(3)}Z`
}

function writeTime(stored: unknown, timeZone: string): string | undefined {
  if (timeZone === 'UTC' && typeof stored === 'string' && WHOLE_SECONDS.test(stored))
    return `${stored.slice(0, 10)}T${stored.slice(11)}.000Z`
  if (typeof stored === 'string' && OFF_THE_CALENDAR.test(stored)) return stored
  const plain = typeof stored === 'string' && PLAIN_TIME.exec(stored)
  if (plain && (plain[2] || timeZone === 'UTC')) {
    const digits = plain[1]?.padEnd(6, '0') ?? '000'
    return `${stored.slice(0, 10)}T${stored.slice(11, 19)}.${digits.endsWith('000') ? digits.slice(0, 3) : digits}Z`
  }
  if (typeof stored === 'number' || typeof stored === 'bigint') return readTime(new Date(Number(stored)), timeZone)
  // MySQL can be told to store 30 February.
  const impossible = (text: string) => (/^\d{4}-(0\d|1[0-2])-(29|3[01])( [\d:.]+)?$/.test(text) ? text : undefined)
  return (
    readTime(stored, timeZone) ??
    (typeof stored === 'string' ? (writeFarTime(stored, timeZone) ?? impossible(stored)) : undefined)
  )
}

/** MySQL's zero date stands for no date. */
export const isZeroDate = (value: unknown): boolean => typeof value === 'string' && value.startsWith('0000-00-00')

/** A time's JSON form as SQL writes it, always with six digits. */
const toSqlText = (value: Value) => String(value).slice(0, -1).replace('T', ' ').padEnd(26, '0')

function atOffset(value: Value, offset: string): Moment {
  const utc = toSqlText(value)
  const clock = Date.parse(String(value)) + offsetMilliseconds(offset)
  return { utc, offset, local: toSqlText(format(clock, utc.slice(23))) }
}

const toMoment = (value: Value, timeZone: string) => atOffset(value, offsetAt(Date.parse(String(value)), timeZone))

/**
 * Compares on the clocks of the stored zone. Just after they change, rows on either side have different offsets. In
 * Paris, from 02:30 on the second pass is `at >= '02:30' and (at < '03:00' and at >= '03:30' or at >= '03:00' and
 * at >= '02:30')`. Its first test is one range for an index. On a column of instants it all comes to the plain test.
 */
function compareTime({ values }: Dialect, column: Sql, sign: Sign, value: Value, field: Field): Sql {
  const test = (by: Sign, moment: Moment) => values.compareTime(column, by, moment, field)
  const after = toMoment(value, storedZoneOf(field))
  const change = recentChange(Date.parse(String(value)), storedZoneOf(field))
  if (!change) return test(sign, after)
  const [before, border] = [atOffset(value, change.before), atOffset(format(change.settled), after.offset)]
  const [low, high] = before.local < after.local ? [before, after] : [after, before]
  const sides = [
    connect([test('<', border), test(sign, before)], 'and'),
    connect([test('>=', border), test(sign, after)], 'and'),
  ]
  const range = [...(sign[0] === '<' ? [] : [test('>=', low)]), ...(sign[0] === '>' ? [] : [test('<=', high)])]
  return connect([...range, connect(sides, 'or')], 'and')
}

/** A time as the clocks of the zone show it, which is the text that `like` looks in. */
export const localText = (value: Value, timeZone: string): string =>
  OFF_THE_CALENDAR.test(String(value)) ? String(value) : toMoment(value, timeZone).local

export const datetime: Codec = {
  expected: 'an ISO 8601 time or date, such as 2024-03-01T10:00:00Z or 2024-03-01',
  schema: { type: 'string', format: 'date-time' },
  example: '2024-03-01T10:00:00Z',
  read: (input, { timeZone }) => readTime(input, timeZone),
  span(input, { timeZone }) {
    const day = typeof input === 'string' && BARE_DATE.test(input.trim()) && parse(input.trim())
    if (!day) return undefined
    return { from: format(instantOf(day.clock, timeZone)), to: format(instantOf(day.clock + DAY, timeZone) - 1, '999') }
  },
  write: (stored, field) => writeTime(stored, storedZoneOf(field)),
  order: (a, b) => naturalOrder(toSqlText(a), toSqlText(b)),
  select: (dialect, column, field) => dialect.values.selectTime(column, field),
  compare: compareTime,
}

export const date: Codec = {
  expected: 'an ISO 8601 date, such as 2024-03-01',
  schema: { type: 'string', format: 'date' },
  example: '2024-03-01',
  read(input) {
    const isDate = input instanceof Date || (typeof input === 'string' && BARE_DATE.test(input.trim()))
    return isDate ? readTime(input, 'UTC')?.slice(0, 10) : undefined
  },
  write(stored) {
    const day = typeof stored === 'string' ? stored.replace(/(?<=-\d\d)[T ]\d.*?(?=( BC)?$)/, '') : stored
    return writeTime(day, 'UTC')?.split('T')[0]
  },
  order: naturalOrder,
  select: datetime.select,
  compare: (dialect, column, sign, value, field) => dialect.values.compareDate(column, sign, String(value), field),
}
