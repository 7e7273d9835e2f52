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
