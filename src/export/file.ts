// Every item that a request matches, as a file to download.
import type { CallOptions } from '../call/call.js'
import { Mount } from '../call/mount.js'
import { checkOptionValues, type OptionRules } from '../core/check-options.js'
import { ConfigError } from '../core/errors.js'
import type { RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import type { ListQuery } from '../core/query.js'
import type { Include, Query } from '../core/relation.js'
import { readShape } from '../parse/fields-and-includes.js'
import { mediaType } from '../request/body.js'
import { type ListRequest, methodOf } from '../request/incoming.js'
import { createParams } from '../request/params.js'
import { csvWriter, defaultColumns, keepingColumns, type LineWriter, rootOf } from '../response/csv.js'
import { type CsvOptions, checkCsvOptions } from '../response/csv-options.js'
import { attachment } from '../response/download.js'
import type { RowIn } from '../sources/index.js'
import { begin, itemBatches, type StreamOptions } from './items.js'
import { exposeTruncation, failLater } from './transport.js'

/** What kind of file an export is. */
export interface FileOptions extends CsvOptions {
  /** CSV, or one JSON item on each line. Default: `'csv'`. */
  format?: 'csv' | 'ndjson'
  /** The name that a browser saves it under. Default: `export.csv` or `export.ndjson`. */
  filename?: string
}

/** What `exportList` takes beside its list. */
export interface ExportOptions<Row = Record<string, unknown>> extends StreamOptions<Row>, FileOptions {}

const FORMATS = {
  csv: { type: 'text/csv; charset=utf-8', writer: csvWriter },
  ndjson: {
    type: 'application/x-ndjson',
    writer: (): LineWriter => ({
      head: '',
      lines: (items) => items.map((item) => `${JSON.stringify(item ?? null)}\n`).join(''),
    }),
  },
}

const RULES: OptionRules = {
  format: [(format) => Object.hasOwn(FORMATS, format as string), '"csv" or "ndjson"'],
  filename: [(name) => typeof name === 'string', 'text'],
}

const downloads = new WeakSet<object>()

/** @internal Whether `exportList` made this value. */
export const isDownload = (value: unknown): value is Response => downloads.has(value as object)

/** @internal The media type of an export, with no charset. */
export const fileTypeOf = ({ format = 'csv' }: Pick<FileOptions, 'format'>): string => mediaType(FORMATS[format].type)

/** Includes with every field of their relations, whichever the request chose. */
const withAllFields = (includes: readonly Include[]): Include[] =>
  includes.map(({ relation, includes }) => ({ relation, includes: withAllFields(includes) }))

/** What to read for a CSV file. With no `map` it holds its columns only, so no other relation need be read. */
function forCsv(query: ListQuery, { columns, map }: CallOptions & CsvOptions): ListQuery {
  if (query.grouping) return query
  if (map) return columns ? { ...query, fields: undefined, includes: withAllFields(query.includes) } : query
  if (columns) return { ...query, ...readShape(createParams([]), query.list, { fields: [], reads: columns }) }
  const shown = query.fieldNames?.map(rootOf) ?? []
  const includes = query.includes.filter(({ relation }) => shown.includes(relation.name))
  return { ...query, includes, list: { ...query.list, output: 'declared' } }
}

/** @internal Refuses a wrong option of an export. */
export function checkExportOptions(options: FileOptions, list: List): void {
  checkOptionValues(options, RULES)
  if (options.format === 'ndjson' && options.columns)
    throw new ConfigError('columns is for CSV. Shape the items of NDJSON with `map`.')
  checkCsvOptions(options, list)
}

/**
 * A download of every item that `request` matches. It rejects before any byte if the request is refused or the first
 * rows cannot be read. A later failure breaks the body's stream, so that it cannot pass for a whole file.
 * @example app.get('/tracks.csv', (c) => exportList(db('track'), c, { list: tracks, filename: 'tracks.csv' }))
 */
export function exportList<Q extends Query, L extends List = List>(
  query: Q,
  request: ListRequest,
  options?: ExportOptions<RowOf<L, RowIn<Q>>> & { list?: L },
): Promise<Response>
export async function exportList(
  base: Query,
  request: ListRequest,
  options: CallOptions & FileOptions = {},
): Promise<Response> {
  const { format = 'csv', filename, bom, delimiter, headers, decimal, timeZone, columns, ...rest } = options
  const mount = Mount.of(request)
  if (mount) mount.exporting = true
  if (rest.map && format === 'csv' && !columns)
    rest.map = keepingColumns(rest.map, () => defaultColumns(query).map(rootOf))
  const cancelled = new AbortController()
  const { call, query } = await begin(base, request, rest, cancelled.signal)
  checkExportOptions(options, call.list)
  const writer = FORMATS[format].writer(query, options)
  const batches = itemBatches(call, format === 'csv' ? forCsv(query, options) : query)

  /** The next lines, or `undefined` at the end. */
  async function read(): Promise<string | undefined> {
    try {
      for (let batch = await batches.next(); !batch.done; batch = await batches.next()) {
        if (batch.value.length > 0) return writer.lines(batch.value)
      }
      return undefined
    } catch (error) {
      await batches.return(undefined)
      throw error
    }
  }

  async function cancel(): Promise<void> {
    cancelled.abort()
    await batches.return(undefined)
  }

  const first = writer.head + ((await read()) ?? '')
  // Frameworks drop the body of a reply to HEAD unread, which would leave the export holding its connection.
  const isHead = methodOf(request) === 'HEAD'
  if (isHead) await cancel()
  const body = new ReadableStream<Uint8Array>({
    start: (controller) => (isHead ? controller.close() : controller.enqueue(Buffer.from(first))),
    async pull(controller) {
      const lines = await read().catch(failLater)
      if (cancelled.signal.aborted) return
      if (lines === undefined) controller.close()
      else controller.enqueue(Buffer.from(lines))
    },
    cancel,
  })
  const file = new Response(body, {
    headers: {
      'content-type': FORMATS[format].type,
      'content-disposition': attachment(filename || `export.${format}`),
      'x-content-type-options': 'nosniff',
      ...(!isHead && exposeTruncation(request)),
    },
  })
  downloads.add(file)
  return file
}
