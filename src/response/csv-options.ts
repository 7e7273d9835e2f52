import { ConfigError } from '../core/errors.js'
import type { ListSettings } from '../core/list.js'
import { offsetAt } from '../fields/zones.js'
import { offered } from '../parse/whitelist.js'
import { isRecord } from '../util/values.js'
import { choices, show } from '../util/wording.js'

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
  /** The keys of each item to write, in order. Default: the request's `fields`, or the fields that are not hidden. */
  columns?: readonly string[]
}

/** Throws a `ConfigError` for an option that is wrong, or that names what `list` does not show. */
export function checkCsvOptions(options: CsvOptions, list: ListSettings): void {
  const { bom, delimiter, decimal, timeZone, columns } = options
  if (bom !== undefined && typeof bom !== 'boolean')
    throw new ConfigError(`bom must be true or false, not ${show(bom)}.`)
  if (delimiter !== undefined && (typeof delimiter !== 'string' || !/^[^"\r\n\w.:-]$/.test(delimiter)))
    throw new ConfigError(`delimiter must be one character such as "," or ";" or a tab, not ${show(delimiter)}.`)
  if (decimal !== undefined && decimal !== '.' && decimal !== ',')
    throw new ConfigError(`decimal must be "." or ",", not ${show(decimal)}.`)
  if (timeZone !== undefined) checkTimeZone(timeZone)
  if (columns !== undefined) checkColumns(columns, list)
  checkHeaders(options, list)
}

function checkTimeZone(timeZone: string): void {
  try {
    offsetAt(0, timeZone)
  } catch {
    throw new ConfigError(`timeZone must be an IANA time zone such as "Europe/Berlin", not ${show(timeZone)}.`)
  }
}

function checkColumns(columns: readonly string[], list: ListSettings): void {
  if (!Array.isArray(columns) || columns.length === 0 || columns.some((name) => typeof name !== 'string'))
    throw new ConfigError(`columns must be a list of one or more keys, not ${show(columns)}.`)
  const hidden = columns.find((name) => list.fields.get(name)?.hidden)
  if (hidden !== undefined)
    throw new ConfigError(`columns: "${hidden}" is a hidden field. To write it, let \`map\` give it another key.`)
}

function checkHeaders({ headers, columns }: CsvOptions, list: ListSettings): void {
  if (headers === undefined || typeof headers === 'boolean') return
  if (!isRecord(headers)) throw new ConfigError(`headers must be true, false or titles by field, not ${show(headers)}.`)
  const isKnown = (name: string) =>
    columns?.includes(name) || list.fields.has(name) || list.relations.has(name.split('.')[0] as string)
  const unknown = Object.keys(headers).find((name) => !isKnown(name))
  if (unknown === undefined) return
  const allowed = columns ?? offered('select', list).map(([path]) => path)
  throw new ConfigError(`headers: there is no field "${unknown}". ${choices(unknown, [...allowed])}`)
}
