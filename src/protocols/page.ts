import type { CursorEnvelope, PageEnvelope } from '../core/page.js'
import type { Protocol } from '../core/protocol.js'
import { inexact, maxPage } from './common.js'

/** The default protocol. With offsets it is wire-compatible with morkid/paginate. */
export const pageProtocol: Protocol<PageEnvelope | CursorEnvelope> = {
  name: 'page',
  cursors: true,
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
