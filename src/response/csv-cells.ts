// The text of one CSV cell, such that a spreadsheet reads numbers as numbers and never runs users' text.
import type { Field } from '../core/field.js'
import { isNumeric } from '../dialects/standard.js'
import { offsetAt, offsetMilliseconds } from '../fields/zones.js'

/** How a file spells its cells. */
interface CellStyle {
  readonly delimiter: string
  readonly decimal: string
  readonly timeZone?: string
}

// Spreadsheets skip spaces and invisible characters before they look for a formula.
const FORMULA = /^(?:[\t\r]|[\s\p{Cc}\p{Cf}]*[=+\-@])/u
/** A number with any decimal mark and grouping, such as `-1.234,50` or `-1 234.5`. */
const NUMERAL = /^[-+\u2212]?(?:[.,]?\d[\d.,'’ \u00a0\u202f]*(?:e[-+]?\d+)?|Infinity)$/i
const WITH_POINT = /^-?\d+\.\d+(?:e[-+]?\d+)?$/i
const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)$/

/** What the clocks of `timeZone` show at a time, as `2025-05-01 00:30:00`; `undefined` for an invalid time. */
function wallClock(instant: number, timeZone: string): string | undefined {
  if (Number.isNaN(instant)) return undefined
  const shifted = new Date(instant + offsetMilliseconds(offsetAt(instant, timeZone)))
  return shifted.toISOString().slice(0, -5).replace('T', ' ')
}

/** Gives the function that writes a column's values. `type` is `undefined` for a column that is no declared field. */
export function cellWriter(type: Field['type'] | undefined, style: CellStyle): (value: unknown) => string {
  const { delimiter, decimal, timeZone } = style
  const special = new RegExp(`["\\r\\n\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}]`)
  const quoted = (text: string) => (special.test(text) ? `"${text.replaceAll('"', '""')}"` : text)
  const withDecimalMark = (numeral: string) =>
    decimal !== '.' && WITH_POINT.test(numeral) ? numeral.replace('.', decimal) : numeral
  const holdsNumbers = isNumeric(type)
  const holdsTimes = type === 'datetime' || type === undefined

  function fromText(text: string): string {
    if (holdsNumbers && NUMERAL.test(text)) return withDecimalMark(text)
    const clock = timeZone && holdsTimes && INSTANT.test(text) && wallClock(Date.parse(text), timeZone)
    if (clock) return clock
    return FORMULA.test(text) && !(type === undefined && NUMERAL.test(text)) ? `'${text}` : text
  }

  return (value) => {
    if (value === null || value === undefined) return ''
    if (typeof value === 'string') return quoted(type === 'json' ? JSON.stringify(value) : fromText(value))
    if (typeof value === 'number') return quoted(type === 'json' ? String(value) : withDecimalMark(String(value)))
    if (value instanceof Date) return quoted((timeZone ? wallClock(value.getTime(), timeZone) : value.toJSON()) ?? '')
    return typeof value === 'object' ? quoted(JSON.stringify(value)) : String(value)
  }
}
