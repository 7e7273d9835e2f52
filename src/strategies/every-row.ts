import { QueryError, RequestError } from '../core/errors.js'
import type { ListQuery } from '../core/query.js'
import type { Batches, Row, Table, Window } from '../core/source.js'
import { stopper } from '../core/stopping.js'
import { fullOrder } from '../cursors/order.js'
import { placeOf } from './fill.js'
import type { Needs } from './types.js'

/** Where reading has got to, so that a new statement can go on from there. */
class Progress {
  count = 0
  private last?: { readonly row: Row; readonly text?: string }
  private readonly start: Window

  constructor(start: Window) {
    this.start = start
  }

  pass(rows: readonly Row[]): void {
    const row = rows.at(-1)
    this.count += rows.length
    if (row) this.last = { row, text: this.start.marked ? undefined : textOf(row) }
  }

  /** The rest of the rows. If they can only be found by number, it starts a row early, for `check` to recognise. */
  window(limit = this.start.limit): Window {
    if (!this.last) return { ...this.start, limit }
    if (this.start.marked) return { ...this.start, after: placeOf(this.last.row), limit }
    return { ...this.start, offset: this.count - 1, limit: limit + 1 }
  }

  /** The first batch of such a window, without the row that was passed already. */
  check(rows: Row[]): Row[] {
    if (this.last?.text === undefined) return rows
    if (rows[0] && textOf(rows[0]) === this.last.text) return rows.slice(1)
    throw new QueryError('query_failed', new Error('The rows moved while an export was reading them.'))
  }
}

const textOf = ({ values }: Row) =>
  JSON.stringify(values, (_, value) => (typeof value === 'bigint' ? String(value) : value))

/** One statement for the rest of the rows if the table can hold one open, else one for each batch. */
async function open(table: Table, progress: Progress, size: number): Promise<Batches<Row>> {
  const stream = await table.stream?.(progress.window(), size)
  if (!stream)
    return { next: async () => progress.check(await table.read(progress.window(size))), close: async () => {} }

  // The database works on the next batch while this one is used.
  let coming = stream.next().then((rows) => progress.check(rows))
  return {
    async next() {
      const rows = await coming
      if (rows.length > 0) coming = stream.next()
      coming.catch(() => {})
      return rows
    },
    close: () => coming.then(stream.close, stream.close),
  }
}

/** Every matching row, in batches. A reader who pauses for long has the connection given back, and loses nothing. */
export async function* everyRow(table: Table, query: ListQuery, { fields, links }: Needs): AsyncGenerator<Row[]> {
  const { list, filter } = query
  const { exportRows, exportIdle } = list.limits
  const { batch: size } = list.thresholds
  const tooMany = () =>
    new RequestError(
      'limit_exceeded',
      'filters',
      `More than ${exportRows} rows match, which is the most that can be exported. Narrow the filters.`,
    )
  const limit = Math.min(exportRows, Number.MAX_SAFE_INTEGER - 2) + 1
  const start = { filter, fields, links, order: fullOrder(query, table), offset: 0, limit }

  const total = await table.count(filter, limit)
  if (total > exportRows) throw tooMany()
  const few = total <= size && (await table.read({ ...start, limit: total + 1 }))
  if (few && few.length <= total) {
    yield few
    return
  }

  const progress = new Progress({ ...start, marked: list.key.length > 0 && table.database?.steady })
  const signals = table.database?.run.signals ?? []
  let batches: Batches<Row> | undefined
  let closed: Promise<void> | undefined
  function release(): void {
    closed = batches?.close() ?? closed
    batches = undefined
  }
  try {
    for (;;) {
      await closed
      batches ??= await open(table, progress, size)
      const rows = await batches.next()
      if (rows.length === 0) return
      progress.pass(rows)
      if (progress.count > exportRows) throw tooMany()

      const pause = stopper(signals, table.database && Math.max(1, exportIdle))
      pause.stopped.catch(release)
      try {
        yield rows
      } finally {
        pause.clear()
      }
    }
  } finally {
    release()
    await closed
  }
}
