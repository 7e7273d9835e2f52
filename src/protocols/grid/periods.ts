import type { Period } from '../../core/aggregations.js'

/** Midnight in UTC. A month or a day beyond its range carries over. */
function dayOf(year: number, month: number, day: number): Date {
  const date = new Date(0)
  date.setUTCFullYear(year, month - 1, day)
  return date
}

const months = (year: number, first: number, count: number) => [dayOf(year, first, 1), dayOf(year, first + count, 0)]

/** An ISO week starts on a Monday, and week 1 holds 4 January. */
function week(year: number, number: number): Date[] {
  const monday = 4 - ((dayOf(year, 1, 4).getUTCDay() + 6) % 7) + 7 * (number - 1)
  return [dayOf(year, 1, monday), dayOf(year, 1, monday + 6)]
}

const SPANS: Readonly<Record<Exclude<Period, 'day'>, [RegExp, typeof week]>> = {
  week: [/^(\d{4})-W(0[1-9]|[1-4]\d|5[0-3])$/, week],
  month: [/^(\d{4})-(0[1-9]|1[0-2])$/, (year, month) => months(year, month, 1)],
  quarter: [/^(\d{4})-Q([1-4])$/, (year, quarter) => months(year, 3 * quarter - 2, 3)],
  year: [/^(\d{4})$/, (year) => months(year, 1, 12)],
}

/** `2024-02` gives `['2024-02-01', '2024-02-29']`: a period's first and last days. Other text gives `undefined`. */
export function daysOfPeriod(name: string, period: Period): string[] | undefined {
  if (period === 'day') return /^\d{4}-\d\d-\d\d$/.test(name) ? [name, name] : undefined
  const [pattern, span] = SPANS[period]
  const [, year, number] = pattern.exec(name) ?? []
  return year ? span(Number(year), Number(number)).map((day) => day.toISOString().slice(0, 10)) : undefined
}
