import type { Field } from '../core/field.js'

const DAY = 86_400_000
const formats = new Map<string, Intl.DateTimeFormat>()

/** The zone of a field's stored times that name none. */
export const storedZoneOf = ({ storedTimeZone, timeZone }: Field): string => storedTimeZone ?? timeZone

/** Milliseconds in an offset such as `+01`, `-0330` or `+00:53:28`. A space stands for the `+` that a URL lost. */
export function offsetMilliseconds(offset: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = offset.match(/\d\d/g)?.map(Number) ?? []
  return (offset.includes('-') ? -1000 : 1000) * (hours * 3600 + minutes * 60 + seconds)
}

/** The zone's offset at an instant, such as `+01:00`. Throws a `RangeError` for an unknown zone. */
export function offsetAt(instant: number, timeZone: string): string {
  if (timeZone === 'UTC') return '+00:00'
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })
  formats.set(timeZone, format)
  return format.format(instant).split('GMT')[1]?.replace('−', '-') || '+00:00'
}

/** When the zone's clocks read `clock`. Of a time that occurs twice it is the first; a skipped one moves forward. */
export function instantOf(clock: number, timeZone: string): number {
  if (timeZone === 'UTC') return clock
  const shift = (instant: number) => offsetMilliseconds(offsetAt(instant, timeZone))
  const [before, after] = [shift(clock - DAY), shift(clock + DAY)]
  if (before === after || shift(clock - before) === before) return clock - before
  return shift(clock - after) === after ? clock - after : clock - before
}

/** The Unix second at which a zone's offset changes, between two seconds that have different offsets. */
function changeBetween(low: number, high: number, timeZone: string): number {
  if (high - low <= 1) return high
  const middle = Math.floor((low + high) / 2)
  return offsetAt(middle * 1000, timeZone) === offsetAt(low * 1000, timeZone)
    ? changeBetween(middle, high, timeZone)
    : changeBetween(low, middle, timeZone)
}

/**
 * For an instant in the hour after clocks change by an hour: the offset before the change, and the first instant that
 * `instantOf` reads with the offset after it. Returns `undefined` for any other instant.
 */
export function recentChange(instant: number, timeZone: string): { before: string; settled: number } | undefined {
  const [before, after] = [offsetAt(instant - DAY, timeZone), offsetAt(instant, timeZone)]
  if (before === after) return undefined
  const second = Math.floor(instant / 1000)
  const change = changeBetween(second - DAY / 1000, second, timeZone) * 1000
  const setBack = offsetMilliseconds(before) - offsetMilliseconds(after)
  return instant < change + Math.abs(setBack) ? { before, settled: change + Math.max(setBack, 0) } : undefined
}

/** A zone's offset in seconds, from an instant in Unix seconds on. */
export type Shift = readonly [from: number, offset: number]

const shifts = new Map<string, Shift[]>()

/** Each change of a zone's offset from 1900 to 2100, in order. The first holds for all earlier times too. */
export function shiftsOf(timeZone: string): readonly Shift[] {
  const known = shifts.get(timeZone)
  if (known) return known
  const offset = (second: number) => offsetMilliseconds(offsetAt(second * 1000, timeZone)) / 1000
  const [start, end, week] = [Date.UTC(1900, 0) / 1000, Date.UTC(2100, 0) / 1000, 7 * 86_400]
  const found: Shift[] = [[start, offset(start)]]
  for (let at = start + week; at < end && timeZone !== 'UTC'; at += week) {
    if (offset(at) === found.at(-1)?.[1]) continue
    const change = changeBetween(at - week, at, timeZone)
    found.push([change, offset(change)])
  }
  shifts.set(timeZone, found)
  return found
}

/** What to add to the clocks of one zone to get another's, by the seconds since 1970 on the first. It agrees with `instantOf`. */
export function shiftsBetween(from: string, to: string): readonly Shift[] {
  const key = `${from} ${to}`
  const known = shifts.get(key)
  if (known) return known
  const [own, other] = [shiftsOf(from), shiftsOf(to)]
  // Times that are skipped or occur twice are read with the earlier offset.
  const starts = own.map(([at, offset], i) => (i === 0 ? -Infinity : at + Math.max(offset, (own[i - 1] as Shift)[1])))
  const all = own.flatMap(([, offset], i): Shift[] => {
    const [start, end] = [starts[i] as number, starts[i + 1] ?? Infinity]
    const first = other.findLast(([at]) => at + offset <= start) ?? (other[0] as Shift)
    const later = other.filter(([at]) => at + offset > start && at + offset < end)
    return [[start, first[1] - offset], ...later.map(([at, then]): Shift => [at + offset, then - offset])]
  })
  const found = all.filter(([, difference], i) => difference !== all[i - 1]?.[1])
  shifts.set(key, found)
  return found
}

/** Whether the runtime knows this IANA time zone. */
export function isTimeZone(zone: unknown): boolean {
  try {
    offsetAt(0, zone as string)
    return true
  } catch {
    return false
  }
}
