const DAY = 86_400_000
const formats = new Map<string, Intl.DateTimeFormat>()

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
    const before = found.at(-1)?.[1]
    if (offset(at) === before) continue
    let [low, high] = [at - week, at]
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2)
      if (offset(middle) === before) low = middle
      else high = middle
    }
    found.push([high, offset(high)])
  }
  shifts.set(timeZone, found)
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
