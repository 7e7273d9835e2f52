// The date filter's named ranges, such as `lastMonth`, for which the grid sends no dates.
import { offsetAt, offsetMilliseconds } from '../../fields/zones.js'

/** A range's first day, and the day after its last. */
export type DayRange = readonly [first: string, after: string]

/** Each preset's days, as of now in a time zone. `weekStart` counts from 0 for Sunday. */
export function presetRanges(timeZone: string, weekStart: number): Map<string, DayRange> {
  const now = Date.now()
  const today = new Date(now + offsetMilliseconds(offsetAt(now, timeZone)))
  const [year, month, date] = [today.getUTCFullYear(), today.getUTCMonth(), today.getUTCDate()]
  const dayAt = (inMonth: number, onDate: number) =>
    new Date(Date.UTC(year, inMonth, onDate)).toISOString().slice(0, 10)
  const inDays = (days: number) => dayAt(month, date + days)

  // The first day of the period that is `n` periods from this one.
  const startOf = {
    Week: (n: number) => inDays(7 * n - ((today.getUTCDay() - weekStart + 7) % 7)),
    Month: (n: number) => dayAt(month + n, 1),
    Quarter: (n: number) => dayAt(month - (month % 3) + 3 * n, 1),
    Year: (n: number) => dayAt(12 * n, 1),
  }
  const ranges = new Map<string, DayRange>([
    ['yesterday', [inDays(-1), inDays(0)]],
    ['today', [inDays(0), inDays(1)]],
    ['tomorrow', [inDays(1), inDays(2)]],
    ['yearToDate', [startOf.Year(0), inDays(1)]],
  ])
  for (const [period, start] of Object.entries(startOf))
    for (const [which, n] of Object.entries({ last: -1, this: 0, next: 1 }))
      ranges.set(which + period, [start(n), start(n + 1)])
  for (const days of [7, 30, 90]) ranges.set(`last${days}Days`, [inDays(-days), inDays(1)])
  for (const months of [6, 12, 24]) ranges.set(`last${months}Months`, [dayAt(month - months, date), inDays(1)])
  return ranges
}
