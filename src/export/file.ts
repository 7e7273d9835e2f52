// Every item that a request matches, as a file to download.
import type { CallOptions } from '../call/call.js'
import { ConfigError } from '../core/errors.js'
import type { RowOf } from '../core/infer.js'
import type { List } from '../core/list.js'
import type { ListQuery } from '../core/query.js'
import type { Query } from '../core/relation.js'
import { choices, show } from '../core/wording.js'
import type { ListRequest } from '../request/incoming.js'
import { type CsvOptions, checkCsvOptions, csvWriter, type LineWriter } from '../response/csv.js'
import { attachment } from '../response/download.js'
import type { RowIn } from '../sources/index.js'
import { begin, itemBatches, type StreamOptions } from './items.js'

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
    writer: (): LineWriter => ({ head: '', line: (item) => `${JSON.stringify(item ?? null)}\n` }),
  },
}

/** A CSV file holds its columns only, so no other column or relation need be read. */
function forCsv(query: ListQuery): ListQuery {
  const shown = query.fieldNames?.map((name) => name.split('.')[0]) ?? []
  const includes = query.includes.filter(({ relation }) => shown.includes(relation.name))
  return { ...query, includes, list: { ...query.list, output: 'declared' } }
}

/** @internal Refuses a wrong option of an export. */
export function checkExportOptions({ format = 'csv', filename, ...csv }: FileOptions, list: List): void {
  if (!Object.hasOwn(FORMATS, format))
    throw new ConfigError(`format: ${show(format)} is not allowed. ${choices(String(format), Object.keys(FORMATS))}`)
  if (filename !== undefined && typeof filename !== 'string')
    throw new ConfigError(`filename must be text, not ${show(filename)}.`)
  checkCsvOptions(csv, list)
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
  const { format = 'csv', filename, bom, delimiter, headers, ...rest } = options
  const cancelled = new AbortController()
  const { call, query } = await begin(base, request, rest, cancelled.signal)
  checkExportOptions(options, call.list)
  const { head, line } = FORMATS[format].writer(query, { bom, delimiter, headers })
  const batches = itemBatches(call, format === 'csv' && !rest.map ? forCsv(query) : query)

  /** The next lines; nothing at the end. */
  async function read(): Promise<string | undefined> {
    try {
      for (let batch = await batches.next(); !batch.done; batch = await batches.next()) {
        if (batch.value.length > 0) return batch.value.map(line).join('')
      }
      return undefined
    } catch (error) {
      await batches.return(undefined)
      throw error
    }
  }

  const first = head + ((await read()) ?? '')
  const body = new ReadableStream<Uint8Array>({
    start: (controller) => controller.enqueue(Buffer.from(first)),
    async pull(controller) {
      const lines = await read()
      if (cancelled.signal.aborted) return
      if (lines === undefined) controller.close()
      else controller.enqueue(Buffer.from(lines))
    },
    async cancel() {
      cancelled.abort()
      await batches.return(undefined)
    },
  })
  return new Response(body, {
    headers: {
      'content-type': FORMATS[format].type,
      'content-disposition': attachment(filename || `export.${format}`),
      'x-content-type-options': 'nosniff',
    },
  })
}
