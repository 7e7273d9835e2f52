import type { Batches, GroupedTable, Reservation, Row, Window } from '../core/source.js'
import { Progress } from './progress.js'

/** Has the database work on the next batch while this one is used. */
function readingAhead(stream: Batches<Row>, size: number): Batches<Row> {
  let coming = stream.next()
  return {
    async next() {
      const rows = await coming
      if (rows?.length === size) coming = stream.next()
      coming.catch(() => {})
      return rows
    },
    close: () => coming.then(stream.close, stream.close),
  }
}

/**
 * Reads a window in batches, and owns all that an export holds of the database: a part of the pool, and an open
 * statement. `release` gives both back at any time, and the next batch takes them anew.
 */
export class BatchReader {
  /** Whether the last batch has been read. */
  done = false
  private reservation?: Reservation
  private stream?: Batches<Row>
  private released?: Promise<void>
  private readonly progress: Progress
  private readonly table: GroupedTable
  private readonly size: number
  private readonly connections: number

  constructor(table: GroupedTable, window: Window, { size, connections }: { size: number; connections: number }) {
    this.table = table
    this.progress = new Progress(window)
    this.size = size
    this.connections = connections
  }

  /** Waits for the export's turn. Any statement of the export needs it. */
  async reserve(): Promise<void> {
    await this.released
    this.reservation ??= await this.table.reserve?.(this.connections)
  }

  async next(): Promise<Row[]> {
    await this.reserve()
    const streamed = await this.stream?.next()
    if (streamed) this.done = streamed.length < this.size
    const rows = streamed ?? (await this.fromNewStatement())
    this.progress.pass(rows)
    return rows
  }

  /** Never rejects. */
  release(): Promise<void> | undefined {
    const { stream, reservation } = this
    this.stream = this.reservation = undefined
    if (stream || reservation) this.released = Promise.resolve(stream?.close()).then(reservation?.release)
    return this.released
  }

  /** Opens one statement for the rest of the rows if the table can hold it open, and else reads one batch. */
  private async fromNewStatement(): Promise<Row[]> {
    const { table, progress, size } = this
    await this.stream?.close()
    this.stream = undefined
    const opened = this.reservation?.mayStream ? await table.stream?.(progress.window(), size) : undefined
    this.stream = opened && readingAhead(opened, size)
    const batch = progress.window(size)
    const rows = (await this.stream?.next()) ?? (await table.read(batch))
    this.done = rows.length < (opened ? size : batch.limit)
    return progress.following(rows)
  }
}
