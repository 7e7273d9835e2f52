import { checkOptionValues, type OptionRules } from '../core/check-options.js'
import { ConfigError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import { isTimeZone } from '../fields/zones.js'
import { COUNT } from '../parse/groups.js'
import { offered } from '../parse/whitelist.js'
import { isRecord } from '../util/values.js'
import { choices } from '../util/wording.js'

/** How a CSV file is written. */
export interface CsvOptions {
  /** Whether the file starts with a byte-order mark, by which Excel knows UTF-8. Default: `true`. */
  bom?: boolean
  /** The character between cells. Default: `','`. */
  delimiter?: string
  /** `false` leaves out the first line. An object gives titles by column: `{ issued_at: 'Date' }`. Default: the names. */
  headers?: boolean | Readonly<Record<string, string>>
  /** The decimal mark of numbers and of `decimal` fields. Text is never changed. Default: `'.'`. */
  decimal?: '.' | ','
  /** An IANA time zone in which to write times, as `2025-05-01 00:30:00`. Default: ISO 8601, as in JSON. */
  timeZone?: string
  /** The keys of each row to write, in order. Default: the request's `fields`, or the fields that are not hidden. */
  columns?: readonly string[]
}

const RULES: OptionRules = {
  bom: [(bom) => typeof bom === 'boolean', 'true or false'],
  delimiter: [
    (text) => typeof text === 'string' && /^[^"\r\n\w.:-]$/.test(text),
    'one character such as "," or ";" or a tab',
  ],
  decimal: [(text) => text === '.' || text === ',', '"." or ","'],
  timeZone: [isTimeZone, 'an IANA time zone such as "Europe/Berlin"'],
  columns: [
    (names) => Array.isArray(names) && names.length > 0 && names.every((name) => typeof name === 'string'),
    'a list of one or more keys',
  ],
  headers: [(headers) => typeof headers === 'boolean' || isRecord(headers), 'true, false or titles by field'],
}

/** Throws a `ConfigError` for an option that is wrong, or that names what `list` does not show. */
export function checkCsvOptions(options: CsvOptions, list: ListSettings): void {
  checkOptionValues(options, RULES)
  const { columns, headers } = options
  const hidden = columns?.find((name) => list.fields.get(name)?.hidden)
  if (hidden !== undefined)
    throw new ConfigError(`columns: "${hidden}" is a hidden field. To write it, let \`map\` give it another key.`)
  if (!isRecord(headers)) return
  const ofGroups = list.groups.size > 0 ? [...list.groups.keys(), COUNT, ...list.summary.keys()] : []
  const isKnown = (name: string) =>
    columns?.includes(name) ||
    ofGroups.includes(name) ||
    list.fields.has(name) ||
    list.relations.has(name.split('.')[0] as string)
  const unknown = Object.keys(headers).find((name) => !isKnown(name))
  if (unknown === undefined) return
  const allowed = columns ?? offered('select', list).map(([path]) => path)
  throw new ConfigError(
    `headers: there is no field "${unknown}". ${choices(unknown, [...new Set([...allowed, ...ofGroups])])}`,
  )
}
