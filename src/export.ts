// Every row that a request matches, as items or as a file.
import { Call, type CallOptions, type PaginateOptions } from './call/call.js'
import { Mount } from './call/mount.js'
import { ConfigError, RequestError } from './core/errors.js'
import type { Item, RowOf } from './core/infer.js'
import type { List } from './core/list.js'
import type { ListQuery } from './core/query.js'
import type { Query } from './core/relation.js'
import type { Row, Table } from './core/source.js'
import type { Signal } from './core/stopping.js'
import { choices, show } from './core/wording.js'
import { readQuery } from './parse/list-query.js'
import { type ListRequest, readParams, toIncoming } from './request/incoming.js'
import { type CsvOptions, checkCsvOptions, csvWriter, type LineWriter } from './response/csv.js'
import { attachment } from './response/download.js'
import type { RowIn } from './sources/index.js'
import { everyRow } from './strategies/every-row.js'
import { sift } from './strategies/fill.js'

/** What `streamItems` takes beside its list. */
export type StreamOptions<Row = Record<string, unknown>, Mapped = unknown> = Omit<
  PaginateOptions<Row, Mapped>,
  'defaultSize' | 'maxSize'
>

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

async function begin(base: unknown, request: ListRequest, options: CallOptions, cancelled?: Signal) {
  const mount = Mount.of(request)
  const call = new Call(base, options.list ?? mount?.list, options, request, mount?.signal, cancelled)
  const params = await readParams(toIncoming(request), call.list.limits)
  return { call, query: readQuery(params, call.list, options.context ?? request, true) }
}

/** `limits.includedRows` bounds a reply. An export has no page to make smaller, so it takes fewer rows at a time. */
async function* inShares(call: Call, table: Table, rows: readonly Row[], query: ListQuery): AsyncGenerator<unknown[]> {
  const items = await call.items(table, rows, query).catch((error) => {
    const includesTooMany =
      error instanceof RequestError && error.code === 'limit_exceeded' && error.param === 'includes'
    if (!includesTooMany || rows.length < 2) throw error
  })
  if (items) {
    yield items
    return
  }
  const half = rows.length >> 1
  yield* inShares(call, table, rows.slice(0, half), query)
  yield* inShares(call, table, rows.slice(half), query)
}

/** A CSV file holds its columns only, so no other column or relation need be read. */
function forCsv(query: ListQuery): ListQuery {
  const shown = query.fieldNames?.map((name) => name.split('.')[0]) ?? []
  const includes = query.includes.filter(({ relation }) => shown.includes(relation.name))
  return { ...query, includes, list: { ...query.list, output: 'declared' } }
}

async function* itemBatches(call: Call, query: ListQuery): AsyncGenerator<unknown[]> {
  const table = await call.openUncached()
  const { keep, ...needs } = call.needs(query)
  const effort = { iterations: 0, examined: 0 }
  for await (const rows of everyRow(table, query, needs)) {
    call.checkWanted()
    effort.iterations++
    effort.examined += rows.length
    yield* inShares(call, table, keep ? await sift(rows, keep, call.list) : rows, query)
  }
  call.report(effort)
}

/**
 * Every item that `request` matches, in its order, whatever its page and size. Memory stays flat.
 * @example for await (const track of streamItems(db('track'), req, { list: tracks })) await index.add(track)
 */
export function streamItems<Q extends Query, L extends List = List, Mapped = Item<L, RowIn<Q>>>(
  query: Q,
  request: ListRequest,
  options?: StreamOptions<RowOf<L, RowIn<Q>>, Mapped> & { list?: L },
): AsyncGenerator<NoInfer<Mapped>, void, undefined>
export async function* streamItems(
  base: Query,
  request: ListRequest,
  options: CallOptions = {},
): AsyncGenerator<unknown> {
  const { call, query } = await begin(base, request, options)
  for await (const items of itemBatches(call, query)) yield* items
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
