import type { Schema } from '../core/description.js'
import type { CursorEnvelope, PageEnvelope } from '../core/page.js'
import type { Protocol } from '../core/protocol.js'
import { arrayOf, BOOLEAN, INEXACT, INTEGER, objectOf, orNull, STRING } from '../response/schemas.js'
import { inexact, maxPage } from './common.js'

/** The default protocol. With offsets it is wire-compatible with morkid/paginate. */
export const pageProtocol: Protocol<PageEnvelope | CursorEnvelope> = {
  name: 'page',
  cursors: true,
  groups: true,
  describe(item, list) {
    const shared = { items: arrayOf(item), size: INTEGER, visible: INTEGER, first: BOOLEAN, last: BOOLEAN }
    const count = list.count === 'none' ? orNull(INTEGER) : INTEGER
    const position: Record<string, Schema> =
      list.strategy === 'cursor'
        ? { next_cursor: orNull(STRING), prev_cursor: orNull(STRING), ...(list.count !== 'none' && { total: INTEGER }) }
        : { page: INTEGER, max_page: count, total_pages: count, total: count }
    return { reply: objectOf({ ...shared, ...position }, INEXACT) }
  },
  write(page, query) {
    const { items, total, first, last, cursors } = page
    const { size } = query
    const visible = items.length
    if (!cursors) {
      return {
        items,
        page: query.page,
        size,
        max_page: maxPage(page, query.list),
        total_pages: page.pages,
        total,
        ...inexact(page),
        visible,
        first,
        last,
      }
    }
    return {
      items,
      size,
      visible,
      first,
      last,
      next_cursor: cursors.next,
      prev_cursor: cursors.prev,
      ...(total !== null && { total }),
      ...inexact(page),
    }
  },
}
