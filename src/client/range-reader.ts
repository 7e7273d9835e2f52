// Reads a grid's rows by their position, from a list that is paged by number or by cursor.
import { createPoster, type SourceOptions } from './post-source.js'

/** How many pages of a cursor list are read to reach one whose cursor is not known. */
const LONGEST_WALK = 20
const REMEMBERED_CURSORS = 1000

interface RangeReply {
  rows: unknown[]
  nextCursor?: string
}

interface RangeRequest {
  /** The sort and filters. */
  state: object
  offset: number
  size: number
  /** The params that ask for the rows from an offset, in the grid's own words. */
  paramsAt(offset: number): object
  /** Set for groups, which are paged by number even on a cursor list. */
  byNumber?: boolean
}

export interface RangeReader<Reply> {
  read(request: RangeRequest): Promise<Reply>
  /** Reads every row, in as many requests as the server needs. */
  readAll(state: object, hasMore: (reply: Reply) => boolean): Promise<Reply>
  abort(): void
}

export function createRangeReader<Reply extends RangeReply>(url: string, options: SourceOptions): RangeReader<Reply> {
  // The extra params are added here, because a cursor holds only for those that it was made with.
  const { params, ...http } = options
  const { post, abort } = createPoster(url, http)
  const cursors = new Map<string, string>()

  function remember(key: string, cursor: string) {
    cursors.delete(key)
    cursors.set(key, cursor)
    const [oldest = ''] = cursors.keys()
    if (cursors.size > REMEMBERED_CURSORS) cursors.delete(oldest)
  }

  const queryOf = (state: object) => ({ ...(typeof params === 'function' ? params() : params), ...state })

  async function read({ state, offset, size, paramsAt, byNumber }: RangeRequest): Promise<Reply> {
    const query = queryOf(state)
    const keyAt = (position: number) => JSON.stringify([query, position])

    // A new filter or page size can leave a grid on a page that it never came to by cursor.
    const steps = cursors.size > 0 && size > 0 && !byNumber ? LONGEST_WALK : 0
    const earlier = Array.from({ length: steps }, (_, step) => offset - step * size)
    let position = earlier.find((start) => start === 0 || cursors.has(keyAt(start))) ?? offset
    for (;;) {
      const reply = (await post({ ...query, ...paramsAt(position), after: cursors.get(keyAt(position)) })) as Reply
      if (reply.nextCursor) remember(keyAt(position + size), reply.nextCursor)
      if (position === offset) return reply
      if (!reply.nextCursor) return { ...reply, rows: [] }
      position += size
    }
  }

  async function readAll(state: object, hasMore: (reply: Reply) => boolean): Promise<Reply> {
    const query = queryOf(state)
    let reply: Reply | undefined
    let rows: unknown[] = []
    do {
      reply = (await post({ ...query, start: rows.length, after: reply?.nextCursor })) as Reply
      rows = rows.concat(reply.rows)
    } while (hasMore(reply))
    return { ...reply, rows }
  }

  return { read, readAll, abort }
}
