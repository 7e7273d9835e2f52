// RFC 4180, with users' text kept as text in a spreadsheet.
import { ConfigError } from '../core/errors.js'
import type { ListQuery } from '../core/query.js'
import { isRecord, valueAt } from '../core/values.js'
import { choices, show } from '../core/wording.js'
import { isNumeric } from '../dialects/standard.js'
import { findField, offered } from '../parse/whitelist.js'

/** How a CSV file is written. */
export interface CsvOptions {
  /** Whether the file starts with a byte-order mark, by which Excel knows UTF-8. Default: `true`. */
  bom?: boolean
  /** The character between cells. Default: `','`. */
  delimiter?: string
  /** `false` leaves out the first line. An object gives titles by field: `{ issued_at: 'Date' }`. Default: the names. */
  headers?: boolean | Readonly<Record<string, string>>
}

/** A file's first text, and the line for each item. */
export interface LineWriter {
  readonly head: string
  line(item: unknown): string
}

const FORMULA = /^[=+\-@\t\r]/
const NUMERAL = /^-?(\d+(\.\d+)?|Infinity)$/

export function checkCsvOptions({ bom, delimiter, headers }: CsvOptions, list: ListQuery['list']): void {
  if (bom !== undefined && typeof bom !== 'boolean')
    throw new ConfigError(`bom must be true or false, not ${show(bom)}.`)
  if (delimiter !== undefined && (typeof delimiter !== 'string' || !/^[^"\r\n\w.:-]$/.test(delimiter)))
    throw new ConfigError(`delimiter must be one character such as "," or ";" or a tab, not ${show(delimiter)}.`)
  if (headers === undefined || typeof headers === 'boolean') return
  if (!isRecord(headers)) throw new ConfigError(`headers must be true, false or titles by field, not ${show(headers)}.`)
  const unknown = Object.keys(headers).find(
    (name) => !list.fields.has(name) && !list.relations.has(name.split('.')[0] as string),
  )
  if (unknown !== undefined)
    throw new ConfigError(
      `headers: there is no field "${unknown}". ${choices(
        unknown,
        offered('select', list).map(([path]) => path),
      )}`,
    )
}

export function csvWriter(query: ListQuery, options: CsvOptions): LineWriter {
  const { list, fieldNames } = query
  const { bom = true, delimiter = ',', headers = true } = options
  const names = fieldNames ?? [...list.fields.values()].filter((field) => !field.hidden).map((field) => field.name)
  const special = new RegExp(`["\\r\\n\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}]`)
  const quoted = (text: string) => (special.test(text) ? `"${text.replaceAll('"', '""')}"` : text)
  const asText = (text: string) => quoted(FORMULA.test(text) ? `'${text}` : text)

  function cellWriter(name: string): (item: unknown) => string {
    const type = findField(name, list)?.type
    const [isNumber, isPath] = [isNumeric(type), name.includes('.')]
    return (item) => {
      const value = isPath ? valueAt(item, name) : (item as Record<string, unknown> | undefined)?.[name]
      if (value === null || value === undefined) return ''
      if (typeof value === 'string' && type !== 'json') return isNumber && NUMERAL.test(value) ? value : asText(value)
      if (value instanceof Date) return value.toJSON() ?? ''
      return typeof value === 'object' || typeof value === 'string' ? quoted(JSON.stringify(value)) : String(value)
    }
  }

  const cells = names.map(cellWriter)
  const titleOf = (name: string) => (isRecord(headers) && Object.hasOwn(headers, name) ? String(headers[name]) : name)
  return {
    head: (bom ? '\ufeff' : '') + (headers ? `${names.map(titleOf).map(asText).join(delimiter)}\r\n` : ''),
    line(item) {
      let line = cells[0]?.(item) ?? ''
      for (let i = 1; i < cells.length; i++) line += delimiter + cells[i]?.(item)
      // Parsers skip an empty line.
      return `${line || '""'}\r\n`
    },
  }
}
