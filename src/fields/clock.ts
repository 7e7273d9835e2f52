import type { Value } from '../core/field.js'
import { type Codec, naturalOrder } from './codec.js'

const TYPED = /^([01]?\d|2[0-3]|24(?=[:.0]+$)):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,6})\d{0,3})?)?$/
// MySQL's TIME also holds lengths of time, and PostgreSQL's may have an offset.
const STORED = /^(-?\d{1,3}):(\d\d)(?::(\d\d)(?:\.(\d+))?)?([+-][\d:]+)?$/

function spell(parts: RegExpExecArray | null): string | undefined {
  if (!parts) return undefined
  const [, hours = '', minutes, seconds = '00', fraction = '', offset = ''] = parts
  return `${hours.padStart(2, '0')}:${minutes}:${seconds}${`.${fraction}`.replace(/\.?0*$/, '')}${offset}`
}

function secondsOf(time: Value): number {
  const [hours = 0, minutes = 0, seconds = 0] = String(time).split(':').map(Number.parseFloat)
  return (String(time).startsWith('-') ? -1 : 1) * (Math.abs(hours) * 3600 + minutes * 60 + seconds)
}

/** A time of day. */
export const time: Codec = {
  expected: 'a time of day, such as 09:30 or 09:30:15',
  schema: { type: 'string', pattern: '^-?\\d+:\\d\\d' },
  example: '09:30:00',
  read: (input) => (typeof input === 'string' ? spell(TYPED.exec(input.trim())) : undefined),
  write: (stored) => (typeof stored === 'string' ? spell(STORED.exec(stored)) : undefined),
  order: (a, b) => naturalOrder(secondsOf(a), secondsOf(b)),
  select: (dialect, column, field) => dialect.values.selectTime(column, field),
  asText: (dialect, column) => dialect.text.asText(column, 'string'),
  compare: (dialect, column, sign, value) => dialect.values.compareTimeOfDay(column, sign, String(value)),
}
