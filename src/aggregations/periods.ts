// The names of periods: `2024-03-01`, `2024-W09`, `2024-03`, `2024-Q1` and `2024`.
import type { Period } from '../core/aggregations.js'
import type { Field, Value } from '../core/field.js'
import { date, localText } from '../fields/times.js'

const DAY = 86_400_000
const PARTS = { year: 1, month: 2, day: 3 }

/** An ISO week runs from Monday, and belongs to the year of its Thursday. A day that no calendar has is in no week. */
function weekOf(day: string): string | null {
  const midnight = new Date(`${day}T00:00:00Z`)
  if (midnight.getUTCDate() !== Number(day.slice(-2))) return null
  const thursday = new Date(midnight.getTime() + (3 - ((midnight.getUTCDay() + 6) % 7)) * DAY)
  const newYear = new Date(thursday).setUTCMonth(0, 1)
  const week = Math.floor((thursday.getTime() - newYear) / (7 * DAY)) + 1
  return `${thursday.toISOString().slice(0, -20)}-W${String(week).padStart(2, '0')}`
}

/** The name of a period, from a text that starts with any date in it. PostgreSQL's `infinity` is its own period. */
export function periodOf(start: unknown, period: Period): string | null {
  if (start === null) return null
  const text = String(start)
  if (text.endsWith('infinity')) return text
  const day = text.length > 10 ? String(date.write(text, { type: 'date' } as Field) ?? text) : text
  if (period === 'week') return weekOf(day)
  const parts = day.split(/(?<=\d)-/)
  return period === 'quarter'
    ? `${parts[0]}-Q${Math.ceil(Number(parts[1]) / 3)}`
    : parts.slice(0, PARTS[period]).join('-')
}

/** The period that a field's value lies in, on the clocks of its zone. */
export const periodOfValue = (value: Value, field: Field, period: Period): string | null =>
  periodOf(field.type === 'date' ? value : localText(value, field.timeZone), period)
